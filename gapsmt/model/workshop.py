"""Changing a model folder so that the old model stays whole until the new one is.

New parts are built beside the old ones, and replacing the manifest switches from one model to the
other in a single step. A part that an interrupted run finished is found by its name and used again.
"""

import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from filelock import FileLock, Timeout

from gapsmt.errors import GapsmtError
from gapsmt.model import manifest as manifests
from gapsmt.model.parts import PART_NAME, content_digest, part_name, seal, verify
from gapsmt.progress import log
from gapsmt.text.files import write_text

_LOCK = ".lock"
_DRAFT = re.compile(rf"({PART_NAME.pattern}|\.{manifests.FILE}\.\w+)\.part")


class Workshop:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def part(self, name: str, build: Callable[[Path], object]) -> Path:
        """The folder of a part, which `build` fills unless it is there already."""
        path = self.folder / name
        if path.exists():
            with suppress(GapsmtError):
                verify(path, whole=True)
                log.debug("Using %s again.", name)
                return path
            shutil.rmtree(path)
        draft = self.folder / f"{name}.part"
        draft.mkdir()
        build(draft)
        seal(draft)
        return draft.rename(path)

    def part_named_by_content(self, kind: str, build: Callable[[Path], object]) -> Path:
        """The same, for a part that is quick to build and has no simpler description."""
        draft = self.folder / f"{part_name(kind)}.part"
        draft.mkdir()
        build(draft)
        name = part_name(kind, content_digest(draft))
        return self.part(name, partial(shutil.copytree, draft, dirs_exist_ok=True))

    def commit(self, manifest: manifests.Manifest) -> None:
        """Make this the folder's model, and remove the parts that it does not use."""
        with write_text(self.folder / manifests.FILE) as file:
            file.write(manifest.to_json())
        for entry in self.folder.iterdir():
            if PART_NAME.fullmatch(entry.name) and entry.name not in manifest.parts:
                shutil.rmtree(entry, ignore_errors=True)

    def _remove_drafts(self) -> None:
        for entry in self.folder.iterdir():
            if _DRAFT.fullmatch(entry.name):
                shutil.rmtree(entry, ignore_errors=True) if entry.is_dir() else entry.unlink()


def check_destination(folder: Path) -> None:
    """Refuse a path that holds anything but a model, finished or not."""
    try:
        names = {entry.name for entry in folder.iterdir()}
        with suppress(FileNotFoundError):
            if manifests.FORMAT_KEY.encode() in (folder / manifests.FILE).read_bytes():
                return
    except FileNotFoundError:
        return
    except OSError as error:
        raise GapsmtError(
            f"Cannot use {folder}: {error.strerror}. Choose another --model."
        ) from None
    ours = {name for name in names if PART_NAME.fullmatch(name) or _DRAFT.fullmatch(name)}
    if names - ours - {_LOCK, ".DS_Store"} - ({manifests.FILE} if ours else set()):
        raise GapsmtError(
            f"{folder} holds files and is not a gapsmt model, so it is left alone. "
            "Give --model a new or empty folder."
        )


@contextmanager
def workshop(folder: Path) -> Iterator[Workshop]:
    """Sole use of a model folder, which is made if need be."""
    check_destination(folder)
    shop = Workshop(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / _LOCK, timeout=0):
            shop._remove_drafts()
            try:
                yield shop
            finally:
                shop._remove_drafts()
    except Timeout:
        raise GapsmtError(
            f"Another gapsmt is writing to {folder}. Wait for it, or choose another --model."
        ) from None
    except BrokenPipeError:
        raise
    except OSError as error:
        raise GapsmtError(
            f"Cannot write to {folder}: {error.strerror or error}. Any model there is unchanged. "
            "Free some space or check the permissions, then run the command again."
        ) from None
