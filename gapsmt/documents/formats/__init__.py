"""The formats of documents, and how to tell them. Each module is imported when it is needed."""

import re
from collections.abc import Callable, Iterable, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from gapsmt.corpus.languages import unpacked_name
from gapsmt.files.blocks import name_of
from gapsmt.support.progress import log

if TYPE_CHECKING:
    from gapsmt.documents.containers import Syntax
    from gapsmt.documents.passages import Part, Passage


class Format(NamedTuple):
    name: str
    suffixes: str
    reader: str
    """A module of this package, and its function from a `Part` to the passages in it."""
    start: str | None = None
    """A pattern that only the start of such a file matches."""
    syntax: "Syntax" = "text"
    has_messages: bool = False
    """Whether a segment is a program's message, rather than a paragraph."""

    def read(self, part: "Part") -> Iterable["Passage"]:
        module, function = self.reader.split(".")
        read: Callable[[Part], Iterable[Passage]] = getattr(
            import_module(f"{__name__}.{module}"), function
        )
        return read(part)


_PROLOGUE = r"(?:\s++|<\?[^>]*+>|<!--.*?-->|<!DOCTYPE (?!html)[^>]*+>)*+"
_PO = r'(?:\s++|#[^\r\n]*+)*+(?:msgid|msgctxt)\s*"'
_XLIFF = _PROLOGUE + r"<(?:\w+:)?xliff\s"
DOCX = Format("DOCX", ".docx .dotx", "docx.read", r"PK\x03\x04.*(?:word/|\[Content_Types\])")
PLAIN = Format("plain text", ".txt .text", "plain.read")
FORMATS = (
    Format("PO", ".po .pot", "po.read", _PO, "po", has_messages=True),
    Format("XLIFF", ".xlf .xliff .sdlxliff .mqxliff .mxliff", "xliff.read", _XLIFF, "xml", True),
    Format("HTML", ".html .htm .xhtml", "html.read", _PROLOGUE + "<(?:!DOCTYPE )?html[ >]", "html"),
    Format("Markdown", ".md .markdown", "markdown.read"),
    Format("SRT", ".srt", "subtitles.read_srt", r"\s*[0-9]+\s+[0-9]+:[0-9:,.]+ *-->"),
    Format("WebVTT", ".vtt", "subtitles.read_webvtt", r"WEBVTT\s"),
    DOCX,
    Format("JSON", ".json .arb", "json_messages.read", r'\{\s*\n\s*"[^"\n]*"\s*:', "text", True),
    PLAIN,
)
SUFFIXES = tuple(suffix for each in FORMATS for suffix in each.suffixes.split())


def format_of(name: str, start: str) -> Format | None:
    """By the file's name; or by the start of its text, if the name says nothing or only .txt."""
    suffix = unpacked_name(name).suffix.lower()
    named = next((each for each in FORMATS if suffix in each.suffixes.split()), None)
    if named and named is not PLAIN:
        return named
    flags = re.DOTALL | re.IGNORECASE
    return next((x for x in FORMATS if x.start and re.match(x.start, start, flags)), named)


def warn_if_document(path: str, first_lines: Sequence[str]) -> None:
    """For a command that translates each line, markup and all."""
    kind = format_of(path, "\n".join(first_lines[:200])[:4096] + "\n")
    if kind and kind is not PLAIN:
        log.warning(
            "%s looks like %s, which translating line by line will damage. "
            "Use `gapsmt translate-file` to keep its format.",
            *(name_of(path), kind.name),
        )
