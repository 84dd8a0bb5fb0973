"""Tables of unsigned integers, in which each column takes only the bits that it needs.

A table is one array of bytes: the rows end to end, lowest bit first, and then a trailer. That holds
the width of each column and the number of columns, a byte each, and the number of rows in 8 bytes.
A width is from 0 to 57 bits. Kernels read a table through packed.hpp.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from gapsmt.support.arrays import Int64s, Integers

Packed = NDArray[np.uint8]

_GROUP = 8
"""This many rows fill a whole number of bytes: as many as a row has bits."""


class Packer:
    """Makes a table a block of rows at a time. The table is what the methods return, joined."""

    def __init__(self, widths: Sequence[int]) -> None:
        self._widths, self._rows = widths, 0
        self._waiting: Integers = np.zeros((0, len(widths)), dtype=np.uint8)

    def add(self, rows: Integers) -> Packed:
        self._rows += len(rows)
        rows = np.concatenate([self._waiting, rows])
        whole = len(rows) - len(rows) % _GROUP
        self._waiting = rows[whole:].copy()
        return _pack_groups(rows[:whole], self._widths)

    def finish(self) -> Packed:
        count, widths = len(self._waiting), self._widths
        last = _pack_groups(np.pad(self._waiting, [(0, _GROUP - count), (0, 0)]), widths)
        trailer = bytes([*widths, len(widths)]) + self._rows.to_bytes(8, "little")
        return np.append(last[: (count * sum(widths) + 7) // 8], np.frombuffer(trailer, np.uint8))


def pack(rows: Integers) -> Packed:
    """The table of a matrix, with the narrowest columns that hold it."""
    packer = Packer([int(most).bit_length() for most in rows.max(axis=0, initial=0)])
    return np.append(packer.add(rows), packer.finish())


def unpack(table: Packed) -> Int64s:
    """The whole matrix of an undamaged table."""
    count, widths = int.from_bytes(table[-8:].tobytes(), "little"), widths_of(table)
    groups, stride = count // _GROUP + 1, sum(widths)
    padded = np.append(table, np.zeros(stride + 8, dtype=np.uint8))
    rows = np.empty((groups * _GROUP, len(widths)), dtype=np.int64)
    for row, column, byte, shift in _fields(widths):
        words = np.ndarray(groups, np.dtype("<i8"), padded.data, byte, (stride,))
        rows[row::_GROUP, column] = words >> shift & (1 << widths[column]) - 1
    return rows[:count]


def widths_of(table: Packed) -> list[int]:
    return list(table[-9 - int(table[-9]) : -9].tobytes())


def _pack_groups(rows: Integers, widths: Sequence[int]) -> Packed:
    stride = sum(widths)
    groups = np.zeros((len(rows) // _GROUP, stride + 8), dtype=np.uint8)
    for row, column, byte, shift in _fields(widths):
        values = rows[row::_GROUP, column].astype(np.uint64)
        if int(values.max(initial=0)) >> widths[column]:
            raise ValueError(f"column {column} does not fit in {widths[column]} bits")
        groups[:, byte : byte + 8].view("<u8")[:, 0] |= values << np.uint64(shift)
    return groups[:, :stride].ravel()


def _fields(widths: Sequence[int]) -> Iterator[tuple[int, int, int, int]]:
    """The row and column of each field of a group, and the byte and bit at which it starts."""
    for row in range(_GROUP):
        for column, bit in enumerate(accumulate(widths[:-1], initial=row * sum(widths))):
            yield row, column, *divmod(bit, 8)
