"""Arrays on disk: NumPy's own format, memory-mapped when read, never pickled."""

import mmap
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import RLock
from typing import Any, BinaryIO, Self

import numpy as np
from numpy.typing import DTypeLike, NDArray

from gapsmt.support.errors import GapsmtError

_PARSING = RLock()
"""NumPy reads a header with Python's parser, which fails in 3.11 if two threads are in it."""
_HEADER = re.compile(
    rb"\x93NUMPY\x01\x00..\{'descr': '(?P<type>[<>|][biuf]\d)', 'fortran_order': False, "
    rb"'shape': \((?P<shape>[\d, ]*)\), \} *\n",
    re.DOTALL,
)


def save_arrays(folder: Path, **arrays: NDArray[Any]) -> None:
    """Write each array to `<name>.npy` in the folder."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, array in arrays.items():
        np.save(folder / f"{name}.npy", np.ascontiguousarray(array), allow_pickle=False)


class ArrayWriter:
    """Writes `<name>.npy` a block of rows at a time, for arrays too large to hold in memory."""

    def __init__(self, folder: Path, name: str, dtype: DTypeLike, *row_shape: int) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.rows = 0
        self._dtype, self._row_shape = np.dtype(dtype), row_shape
        self._file = (folder / f"{name}.npy").open("wb")
        self._write_header()

    def append(self, rows: NDArray[Any]) -> None:
        self._file.write(np.ascontiguousarray(rows, dtype=self._dtype).reshape(-1).data)
        self.rows += len(rows)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        with self._file:
            self._file.seek(0)
            self._write_header()

    def _write_header(self) -> None:
        # NumPy pads the header so that the number of rows can grow in place.
        shape = (self.rows, *self._row_shape)
        header = {"descr": self._dtype.str, "fortran_order": False, "shape": shape}
        np.lib.format.write_array_header_1_0(self._file, header)


def load_array(
    folder: Path, name: str, dtype: DTypeLike, ndim: int = 1, *, mapped: bool = True
) -> NDArray[Any]:
    """Map an array read-only, in a time that does not depend on its size; or else read it."""
    path = folder / f"{name}.npy"
    try:
        with path.open("rb") as file:
            array = _mapped(file) if mapped else read_array(file)
    except FileNotFoundError:
        raise damaged(path, "is missing") from None
    except (ValueError, TypeError, EOFError, OverflowError):
        raise damaged(path, "is cut off or damaged") from None
    if array.dtype != dtype or array.ndim != ndim or not array.flags.c_contiguous:
        raise damaged(path, "holds the wrong kind of array")
    return array


def _mapped(file: BinaryIO) -> NDArray[Any]:
    """What `np.load` gives in several times as long. A model has over a hundred files."""
    data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    if not (header := _HEADER.match(data)):
        return read_array(file)
    shape = tuple(map(int, header["shape"].replace(b",", b" ").split()))
    return np.ndarray(shape, header["type"].decode(), data, header.end())


def read_array(file: BinaryIO) -> NDArray[Any]:
    """The next of the arrays that `np.save` wrote to a file."""
    with _PARSING:
        return np.lib.format.read_array(file)


def damaged(path: Path | str, fault: str) -> GapsmtError:
    """The error for a file of a model that cannot be used."""
    return GapsmtError(f"{path} {fault}. Copy the model again, or train it again.")


@contextmanager
def damage_reported(what: str = "The model") -> Iterator[None]:
    """A kernel raises IndexError where one array of a model points outside another."""
    try:
        yield
    except IndexError as error:
        raise damaged(what, f"is damaged: {error}") from None
