"""Reading the manual's Markdown."""

import re
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(DOCS.rglob("*.md"))]

_FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)


class Block(NamedTuple):
    language: str
    code: str


def read(page):
    return page.read_text(encoding="utf-8")


def blocks(text):
    return [Block(*found) for found in _FENCED.findall(text)]


def prose(text):
    return _FENCED.sub("", text)


def sections(text):
    """The text under each heading of the second level, by that heading."""
    _, *parts = re.split(r"^## (.*)\n", text, flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def first_cells(text):
    """What stands in backquotes in the first column of the tables."""
    cells = re.findall(r"^\| (.*?) \|", text, re.MULTILINE)
    return [code for cell in cells for code in re.findall(r"`(.*?)`", cell)]
