"""The files that a folder or a pattern such as `po/*.po` stands for."""

import glob
import os
import re
from collections.abc import Collection
from pathlib import Path

from gapsmt.files.blocks import StrPath
from gapsmt.support.errors import GapsmtError


def is_pattern(path: StrPath) -> bool:
    """The name of an existing file is no pattern."""
    return not os.path.lexists(path) and bool(re.search(r"[*?]|\[.+\]", os.fspath(path)))


def matches_of(path: StrPath) -> list[StrPath]:
    """What a pattern matches, in order of name."""
    if not is_pattern(path):
        return [path]
    name = os.fspath(path)
    if found := sorted(glob.glob(os.path.expanduser(name), recursive=True)):  # noqa: PTH111, PTH207
        return list(found)
    raise GapsmtError(f"No file matches {name}. Check the path.")


def files_of(path: StrPath, suffixes: Collection[str]) -> list[StrPath]:
    """A file; the matches of a pattern; or the files with these suffixes anywhere in a folder."""
    files: list[StrPath] = []
    for match in matches_of(path):
        is_folder = match != "-" and os.path.isdir(match)  # noqa: PTH112
        files += _files_in(Path(match), suffixes) if is_folder else [match]
    if not files:
        raise GapsmtError(f"{path} has no file that ends in {', '.join(suffixes)}. Name the files.")
    return list(dict.fromkeys(files))


def _files_in(folder: Path, suffixes: Collection[str]) -> list[str]:
    """Without hidden files and folders, and the lock files of Word and Excel."""
    found = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        for name in names:
            unpacked = re.sub(r"\.(gz|bz2|xz)$", "", name.lower())
            if unpacked.endswith(tuple(suffixes)) and not name.startswith((".", "~$")):
                found.append(str(Path(parent, name)))
    return sorted(found)
