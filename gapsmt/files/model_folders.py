"""The names of what a model's folder holds, so that no output takes the place of any of it."""

import os
import re
from contextlib import suppress
from pathlib import Path

from gapsmt.files.blocks import StrPath
from gapsmt.support.errors import GapsmtError

MANIFEST, WORD_BASED_MANIFEST, LOCK = "manifest.json", "word-based.json", ".lock"
JOURNAL, JOURNAL_LOCK = "learnt.jsonl", ".learnt.lock"
FORMAT_KEY = "gapsmt_format"
PART_NAME = re.compile(r"[a-z_]+-[0-9a-f]{12}")


def check_not_in_model(path: StrPath) -> None:
    """Refuse a model's own files, even those that it lacks so far. Others may lie beside them."""
    for whole in Path(path).absolute(), Path(os.path.realpath(path)):
        for each in whole, *whole.parents:
            if _is_reserved(each.name.lower()) and _is_model(each.parent):
                raise GapsmtError(
                    f"Cannot write {path}: that would damage the model in {each.parent}. "
                    "Choose a path outside that folder."
                )


def _is_reserved(name: str) -> bool:
    names = MANIFEST, WORD_BASED_MANIFEST, LOCK, JOURNAL, JOURNAL_LOCK
    return name in names or bool(PART_NAME.fullmatch(name))


def _is_model(folder: Path) -> bool:
    for path in folder / MANIFEST, folder / WORD_BASED_MANIFEST:
        with suppress(OSError):
            if path.is_file() and FORMAT_KEY.encode() in path.read_bytes():
                return True
    return False
