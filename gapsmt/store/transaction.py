"""Changing a model folder so that the old model stays whole until the new one is.

New parts are built beside the old ones, and replacing the manifest switches from one model to the
other in a single step. A part that an interrupted run finished is found by its name and used again.
"""

import gc
import os
import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Protocol

from filelock import FileLock, Timeout

from gapsmt.files.model_folders import FORMAT_KEY, LOCK, PART_NAME
from gapsmt.files.output import write_text
from gapsmt.store.manifest import FILE, WORD_BASED_FILE
from gapsmt.store.parts import content_digest, part_name, seal, sync_folder, verify
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import log

_KINDS = {FILE: "gapsmt model", WORD_BASED_FILE: "word-based model"}
"""Each kind of model, by the name of its manifest. A model never replaces one of another kind."""
_DRAFT = re.compile(rf"({PART_NAME.pattern}|\.({'|'.join(_KINDS)})\.\w+)\.part")


class AnyManifest(Protocol):
    @property
    def parts(self) -> list[str]: ...
    def to_json(self) -> str: ...


class Transaction:
    """The changes to one folder, while `changing` holds its lock."""

    def __init__(self, folder: Path, manifest_file: str = FILE) -> None:
        self.folder, self._manifest_file = folder, manifest_file
        self._ready: set[str] = set()

    def part(self, name: str, build: Callable[[Path], object]) -> Path:
        """The folder of a part, which `build` fills unless it is there already."""
        if name not in self._ready:
            if self._has_whole(name):
                kind = name.partition("-")[0].replace("_", " ")
                log.info("Using the %s from an earlier run.", kind)
            else:
                draft = self.folder / f"{name}.part"
                draft.mkdir()
                build(draft)
                self._finish(draft, name)
            self._ready.add(name)
        return self.folder / name

    def part_named_by_content(self, kind: str, build: Callable[[Path], object]) -> Path:
        """As `part`, for a part that is quick to build and has no simpler description."""
        draft = self.folder / f"{part_name(kind)}.part"
        draft.mkdir()
        build(draft)
        name = part_name(kind, content_digest(draft))
        if self._has_whole(name):
            shutil.rmtree(draft)
        else:
            self._finish(draft, name)
        return self.folder / name

    def witness(self) -> Path:
        """A new file of random bytes, by which another machine can show that it sees the folder."""
        path = self.folder / f"{part_name('witness', os.urandom(8))}.part"
        path.write_bytes(os.urandom(16))
        return path

    def commit(self, manifest: AnyManifest) -> None:
        """Make this the folder's model, and remove the parts that it does not use."""
        sync_folder(self.folder)
        with write_text(self.folder / self._manifest_file, in_model=True) as file:
            file.write(manifest.to_json())
        sync_folder(self.folder)
        for entry in self.folder.iterdir():
            if PART_NAME.fullmatch(entry.name) and entry.name not in manifest.parts:
                shutil.rmtree(entry, ignore_errors=True)
                if entry.exists():  # Windows cannot remove what is mapped, and caches form cycles
                    gc.collect()
                    shutil.rmtree(entry, ignore_errors=True)

    def _has_whole(self, name: str) -> bool:
        try:
            verify(self.folder / name, whole=True)
        except GapsmtError:
            return False
        return True

    def _finish(self, draft: Path, name: str) -> None:
        seal(draft)
        if (path := self.folder / name).exists():  # and is damaged
            shutil.rmtree(path)
        draft.rename(path)

    def _remove_drafts(self) -> None:
        for entry in self.folder.iterdir():
            if _DRAFT.fullmatch(entry.name):
                shutil.rmtree(entry, ignore_errors=True) if entry.is_dir() else entry.unlink()


def check_destination(folder: Path, manifest_file: str = FILE) -> None:
    """Refuse a path that holds anything but a model, finished or not."""
    try:
        names = {entry.name for entry in folder.iterdir()}
        with suppress(FileNotFoundError):
            if FORMAT_KEY.encode() in (folder / manifest_file).read_bytes():
                return
    except FileNotFoundError:
        return
    except OSError as error:
        raise GapsmtError(
            f"Cannot use {folder}: {error.strerror}. Choose another --model."
        ) from None
    ours = {name for name in names if PART_NAME.fullmatch(name) or _DRAFT.fullmatch(name)}
    if names - ours - {LOCK, ".DS_Store"} - ({manifest_file} if ours else set()):
        raise GapsmtError(
            f"{folder} holds files and is not a {_KINDS[manifest_file]}, so it is left alone. "
            "Give --model a new or empty folder."
        )


@contextmanager
def changing(folder: Path, manifest_file: str = FILE) -> Iterator[Transaction]:
    """Sole use of a model folder, which is made if need be, and removed if it stays empty."""
    check_destination(folder, manifest_file)
    transaction, is_new = Transaction(folder, manifest_file), not folder.exists()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / LOCK, timeout=0):
            transaction._remove_drafts()
            try:
                yield transaction
            finally:
                transaction._remove_drafts()
                if is_new and {entry.name for entry in folder.iterdir()} <= {LOCK}:
                    shutil.rmtree(folder, ignore_errors=True)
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
