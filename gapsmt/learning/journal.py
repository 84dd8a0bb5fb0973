"""learnt.jsonl: the pairs that a model has learnt, oldest first.

The first line is a header, and each other line holds the pairs of one `learn`. A line counts once
it is whole, so readers need no lock, and a writer that was killed leaves nothing half learnt.
Writers take turns. They append, or else replace the whole file under a new header.
"""

import json
import os
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple, Self

from gapsmt.files.model_folders import JOURNAL, JOURNAL_LOCK
from gapsmt.files.output import write_text
from gapsmt.store.parts import sync_folder
from gapsmt.support.errors import GapsmtError
from gapsmt.support.limits import TRAINING_SENTENCE

FILE = JOURNAL
_CHECKSUM_BYTES = len('{"crc32": "01234567", ')

Languages = tuple[str | None, str | None]


class Entry(NamedTuple):
    """A pair, with the tokens and links that spare each reader the work of aligning it."""

    number: int
    time: str
    source: str
    target: str
    text_part: str = ""
    """The name of the part of the model that made the tokens."""
    source_tokens: Sequence[str] = ()
    target_tokens: Sequence[str] = ()
    links: Sequence[int] = ()
    """Source and target positions in turn."""

    @property
    def fault(self) -> str | None:
        """Why a pair with these tokens cannot be learnt, if it cannot."""
        for side, tokens in ("source", self.source_tokens), ("target", self.target_tokens):
            if not tokens:
                return f"its {side} has no words"
            if len(tokens) > TRAINING_SENTENCE.most:
                return f"its {side} has over {TRAINING_SENTENCE.most:,} tokens"
        return None


@dataclass(frozen=True)
class Journal:
    """The file as it was when it was last read. Methods that write need `writing` around them."""

    folder: Path
    entries: tuple[Entry, ...] = ()
    last_number: int = 0
    """Numbers are never used again, even after an undo."""
    languages: Languages = (None, None)
    _header: bytes = b""
    _last_line: bytes = b""
    _size: int = 0
    _lines: int = 0

    @property
    def path(self) -> Path:
        return self.folder / FILE

    def stamp(self) -> tuple[int, int, int] | None:
        """Something that changes whenever the file does; None if there is no file."""
        try:
            status = self.path.stat()
        except OSError:
            return None
        return status.st_ino, status.st_size, status.st_mtime_ns

    def caught_up(self) -> Self:
        """The file as it is now. If it has only grown, only the new lines are read."""
        try:
            with self.path.open("rb") as file:
                known = self if self._is_start_of(file) else type(self)(self.folder)
                file.seek(known._size)
                return known._with_lines(file)
        except FileNotFoundError:
            return type(self)(self.folder)
        except OSError as error:
            raise GapsmtError(
                f"Cannot read {self.path}: {error.strerror}. Check its permissions."
            ) from None

    def appended(self, entries: Sequence[Entry], languages: Languages) -> Self:
        """Add entries, and return once they are on the disk. If that fails, none is added."""
        if not self._size:
            return self.rewritten((), languages).appended(entries, languages)
        line = _line(pairs=entries)
        with self.path.open("r+b", buffering=0) as file:
            try:
                file.truncate(file.seek(self._size))  # a killed writer may have left part of a line
                written = 0
                while written < len(line):
                    written += file.write(line[written:])
                os.fsync(file.fileno())
            except BaseException:
                with suppress(OSError):
                    file.truncate(self._size)
                raise
        return self._grown(entries, line, len(line), 1)

    def rewritten(self, entries: Iterable[Entry], languages: Languages) -> Self:
        """Replace the file, in one step, by one with these entries."""
        for draft in self.folder.glob(f".{FILE}.*.part"):
            draft.unlink()
        header = _line(id=os.urandom(8).hex(), last_number=self.last_number, languages=languages)
        with write_text(self.path, in_model=True) as file:
            file.write(header.decode())
            for _, together in groupby(entries, lambda entry: entry.time):
                file.write(_line(pairs=list(together)).decode())
        sync_folder(self.folder)
        return self.caught_up()

    def _is_start_of(self, file: BinaryIO) -> bool:
        """The last line that was read may be gone again, if its writer could not flush it."""
        if file.readline() != self._header:
            return False
        file.seek(self._size - len(self._last_line))
        return file.read(_CHECKSUM_BYTES) == self._last_line[:_CHECKSUM_BYTES]

    def _with_lines(self, lines: Iterable[bytes]) -> Self:
        journal, last_line, size, count = self, self._last_line, 0, 0
        entries: list[Entry] = []
        for line in lines:
            if not line.endswith(b"\n"):
                break
            last_line, size, count = line, size + len(line), count + 1
            fields = self._fields(line, self._lines + count)
            if "id" in fields:
                source, target = fields["languages"]
                journal = replace(
                    journal,
                    last_number=fields["last_number"],
                    languages=(source, target),
                    _header=line,
                )
            else:
                entries += (Entry(*row) for row in fields["pairs"])
        return journal._grown(entries, last_line, size, count)

    def _fields(self, line: bytes, number: int) -> dict[str, Any]:
        if line[:_CHECKSUM_BYTES] != _checksum(line[_CHECKSUM_BYTES:].rstrip()):
            raise GapsmtError(
                f"{self.path}, line {number}: it is damaged. Copy the file again, or delete that "
                "line to go on without the pairs in it."
            )
        fields: dict[str, Any] = json.loads(line)
        return fields

    def _grown(self, entries: Sequence[Entry], last_line: bytes, size: int, lines: int) -> Self:
        return replace(
            self,
            entries=(*self.entries, *entries),
            last_number=max([self.last_number, *(entry.number for entry in entries)]),
            _last_line=last_line,
            _size=self._size + size,
            _lines=self._lines + lines,
        )


@contextmanager
def writing(folder: Path) -> Iterator[None]:
    """Wait until no other thread or process is writing to the folder's journal."""
    from filelock import FileLock  # slow to import, and translating does not need it

    try:
        with FileLock(folder / JOURNAL_LOCK).acquire(poll_interval=0.005):
            yield
    except OSError as error:
        raise GapsmtError(
            f"Cannot write to {folder}: {error.strerror or error}. The model is as it was. "
            "Free some space or check the permissions, then try again."
        ) from None


def _line(**fields: object) -> bytes:
    text = json.dumps(fields, ensure_ascii=False, separators=(",", ":"))
    rest = text[1:].encode("utf-8", "backslashreplace")  # which spells a surrogate as JSON does
    return _checksum(rest) + rest + b"\n"


def _checksum(rest: bytes) -> bytes:
    return b'{"crc32": "%08x", ' % zlib.crc32(rest)
