"""A part of a model: a subfolder that is named after all that went into it, and never changes."""

import hashlib
import json
import os
import zlib
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from gapsmt.support.storage import damaged

_CHECKSUMS = "checksums.json"
_BLOCK = 1 << 16
_SAMPLED_BLOCKS = 64


def part_name(kind: str, *inputs: object) -> str:
    """Equal inputs, as `repr` shows them, give equal names."""
    return f"{kind}-{hashlib.sha256(ascii(inputs).encode()).hexdigest()[:12]}"


def content_digest(folder: Path) -> str:
    summary = hashlib.sha256()
    for name, path in _files(folder):
        with path.open("rb") as file:
            summary.update(name.encode() + hashlib.file_digest(file, "sha256").digest())
    return summary.hexdigest()


def seal(folder: Path) -> None:
    """List the files with their sizes and checksums, and see that they have reached the disk."""
    listing = {}
    for name, path in _files(folder):
        with path.open("r+b") as file:
            os.fsync(file.fileno())
            listing[name] = _describe(file, whole=True)
    with (folder / _CHECKSUMS).open("wb") as file:
        file.write(json.dumps(listing, indent=1).encode())
        file.flush()
        os.fsync(file.fileno())
    for inner in {folder, *(path.parent for _, path in _files(folder))}:
        sync_folder(inner)


def sync_folder(folder: Path) -> None:
    """See that the names in a folder have reached the disk, where the system lets us ask."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def verify(folder: Path, *, whole: bool = False) -> None:
    """Check the files against their listing.

    Unless `whole`, no more than 4 MiB of a file is read, so that a model of any size opens at
    once. The kernels check what they read, so damage that escapes here cannot crash them.
    """
    path = folder / _CHECKSUMS
    try:
        for name, listed in json.loads(path.read_bytes()).items():
            path = folder / name
            with path.open("rb") as file:
                found = _describe(file, whole=whole)
            if any(listed[key] != value for key, value in found.items()):
                raise damaged(path, "is cut off or damaged")
    except FileNotFoundError:
        raise damaged(path, "is missing") from None
    except OSError as error:
        raise damaged(path, f"cannot be read ({error.strerror})") from None
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise damaged(folder / _CHECKSUMS, "is cut off or damaged") from None


def _files(folder: Path) -> list[tuple[str, Path]]:
    paths = (path for path in folder.rglob("*") if path.is_file())
    return sorted((path.relative_to(folder).as_posix(), path) for path in paths)


def _describe(file: BinaryIO, *, whole: bool) -> dict[str, int]:
    size = os.fstat(file.fileno()).st_size
    offsets = range(0, size, _BLOCK)
    stride = -(-len(offsets) // _SAMPLED_BLOCKS) or 1
    description = {"bytes": size, "sample_crc32": _crc32(file, offsets[::stride])}
    if whole:
        description["crc32"] = _crc32(file, offsets)
    return description


def _crc32(file: BinaryIO, offsets: range) -> int:
    crc = 0
    for offset in offsets:
        file.seek(offset)
        crc = zlib.crc32(file.read(_BLOCK), crc)
    return crc
