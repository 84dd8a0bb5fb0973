"""Writing text so that a failure leaves the old file whole."""

import io
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any, BinaryIO, TextIO

from gapsmt.files.blocks import StrPath
from gapsmt.files.model_folders import check_not_in_model
from gapsmt.support.errors import GapsmtError


@contextmanager
def write_text(path: StrPath, *, in_model: bool = False) -> Iterator[TextIO]:
    """Open a UTF-8 file that takes its name only once it is whole. `-` is standard output.

    A name that ends in .gz, .bz2 or .xz is compressed. Pipes and devices are written in place.
    A model's own files are refused, unless `in_model` says that one is meant.
    """
    if not in_model and path != "-":
        check_not_in_model(path)
    with _reporting(path), _standard_output() if path == "-" else _text_file(Path(path)) as stream:
        yield stream


@contextmanager
def write_bytes(path: StrPath) -> Iterator[BinaryIO]:
    """The same for bytes."""
    if path == "-":
        with write_text(path) as stream:
            yield stream.buffer
    else:
        check_not_in_model(path)
        with _reporting(path), _binary_file(Path(path)) as binary:
            yield binary


@contextmanager
def _reporting(path: StrPath) -> Iterator[None]:
    if os.fspath(path).endswith(("/", os.sep)):
        raise GapsmtError(f"Cannot write {path}: that is the name of a folder. Name a file.")
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        if error.filename is not None:  # about some other file that the caller used
            raise
        raise _cannot_write("standard output" if path == "-" else path, error) from None


def _cannot_write(path: StrPath, error: OSError) -> GapsmtError:
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        fix = "Create its folder first."
    elif error.filename is not None:
        fix = "Choose another path."
    else:
        fix = "Free some space, or write to another disk."
    return GapsmtError(f"Cannot write {path}: {error.strerror or error}. {fix}")


@contextmanager
def _standard_output() -> Iterator[TextIO]:
    if sys.stdout is None:
        raise GapsmtError("Standard output is closed. Name a file to write.")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace", newline="\n")
    yield sys.stdout
    sys.stdout.flush()


@contextmanager
def _binary_file(path: Path) -> Iterator[BinaryIO]:
    with (
        _in_place(path) if _is_stream(path) else _replacing(path) as raw,
        _compressing(raw, path.suffix.lower()) as packed,
    ):
        yield packed


@contextmanager
def _text_file(path: Path) -> Iterator[TextIO]:
    with _binary_file(path) as binary:
        text = io.TextIOWrapper(binary, encoding="utf-8", errors="replace", newline="\n")
        yield text
        text.detach()


@contextmanager
def _errors_naming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise _cannot_write(path, error) from None


def _is_stream(path: Path) -> bool:
    """Whether this is a pipe, a device, or a file that the shell holds open for us."""
    try:
        status = path.stat()
    except OSError:
        return False
    name = path.readlink() if path.is_symlink() else path
    descriptors = ("/dev/fd/", "/dev/stdout", "/dev/stderr", "/proc/")
    return not stat.S_ISREG(status.st_mode) or any(
        os.fspath(spelling).startswith(descriptors) for spelling in (path, name)
    )


def _in_place(path: Path) -> BinaryIO:
    with _errors_naming(path):
        return path.open("ab")  # appending keeps what `>>` would keep


@contextmanager
def _replacing(path: Path) -> Iterator[BinaryIO]:
    final = Path(os.path.realpath(path))  # a symbolic link stays a link
    draft = final.with_name(f".{final.name[:40]}.{os.urandom(4).hex()}.part")
    with _errors_naming(path):
        if final.exists():
            final.open("ab").close()  # a rename would pay no heed to a read-only file
        stream = draft.open("xb")
    try:
        with stream:
            with suppress(OSError):
                draft.chmod(stat.S_IMODE(final.stat().st_mode))
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        with _errors_naming(path):
            draft.replace(final)
    finally:
        draft.unlink(missing_ok=True)


def _compressing(raw: BinaryIO, suffix: str) -> AbstractContextManager[Any]:
    if suffix == ".gz":
        import gzip

        return gzip.GzipFile("", "wb", 6, raw, mtime=0)  # no name or time: same text, same bytes
    if suffix == ".bz2":
        import bz2

        return bz2.BZ2File(raw, "wb")
    if suffix == ".xz":
        import lzma

        return lzma.LZMAFile(raw, "wb")
    return nullcontext(raw)
