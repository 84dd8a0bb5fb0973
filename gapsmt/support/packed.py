"""Tables of unsigned integers, in which each column takes only the bits that it needs.

A table is one array of bytes: the rows end to end, lowest bit first, and then a trailer. That holds
the width of each column and the number of columns, a byte each, and the number of rows in 8 bytes.
A width is from 0 to 57 bits. Kernels read a table through packed.hpp.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gapsmt.support.arrays import Int64s, Integers
from gapsmt.support.storage import ArrayWriter

Packed = NDArray[np.uint8]

_GROUP = 8
"""This many rows fill a whole number of bytes: as many as a row has bits."""
_BLOCK_ROWS = 1 << 16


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
        return np.append(last[: (count * sum(widths) + 7) // 8], _trailer(widths, self._rows))


def pack(rows: Integers) -> Packed:
    """The table of a matrix, with the narrowest columns that hold it."""
    packer = Packer([int(most).bit_length() for most in rows.max(axis=0, initial=0)])
    return np.append(packer.add(rows), packer.finish())


def pack_columns(*columns: Integers) -> Packed:
    """The same from its columns, of which no copy is made."""
    packer = Packer([int(column.max(initial=0)).bit_length() for column in columns])
    firsts = range(0, len(columns[0]), _BLOCK_ROWS)
    blocks = (np.column_stack([each[at : at + _BLOCK_ROWS] for each in columns]) for at in firsts)
    return np.concatenate([*map(packer.add, blocks), packer.finish()])


def write_packed(folder: Path, name: str, most: Sequence[int], blocks: Iterable[Integers]) -> None:
    """Store a table a block of rows at a time. No value exceeds its column's `most`."""
    packer = Packer([int(value).bit_length() for value in most])
    with ArrayWriter(folder, name, np.uint8) as file:
        for block in blocks:
            file.append(packer.add(block))
        file.append(packer.finish())


def extended(table: Packed, rows: Integers) -> Packed:
    """A copy with more rows, of a table whose columns have 8, 16 or 32 bits."""
    widths, count = widths_of(table), row_count(table)
    old, total = table[: count * sum(widths) // 8], count + len(rows)
    return np.concatenate([old, _pack_groups(rows, widths), _trailer(widths, total)])


def cells(table: Packed, column: int, rows: Integers) -> Int64s:
    """The values of one column in some rows."""
    rows, widths = np.asarray(rows, dtype=np.int64), widths_of(table)
    if rows.size and not 0 <= rows.min() <= rows.max() < row_count(table):
        raise IndexError("an index points outside its array")
    bits = rows * sum(widths) + sum(widths[:column])
    words = np.ndarray(len(table) - 7, np.dtype("<i8"), table.data, 0, (1,))
    values: Int64s = words[bits >> 3] >> (bits & 7) & (1 << widths[column]) - 1
    return values


def unpack(table: Packed) -> Int64s:
    """The whole matrix of an undamaged table."""
    count, widths = row_count(table), widths_of(table)
    groups, stride = count // _GROUP + 1, sum(widths)
    padded = np.append(table, np.zeros(stride + 8, dtype=np.uint8))
    rows = np.empty((groups * _GROUP, len(widths)), dtype=np.int64)
    for row, column, byte, shift in _fields(widths):
        words = np.ndarray(groups, np.dtype("<i8"), padded.data, byte, (stride,))
        rows[row::_GROUP, column] = words >> shift & (1 << widths[column]) - 1
    return rows[:count]


def row_count(table: Packed) -> int:
    return int.from_bytes(table[-8:].tobytes(), "little")


def widths_of(table: Packed) -> list[int]:
    return list(table[-9 - int(table[-9]) : -9].tobytes())


def _trailer(widths: Sequence[int], rows: int) -> Packed:
    return np.frombuffer(bytes([*widths, len(widths)]) + rows.to_bytes(8, "little"), np.uint8)


def _pack_groups(rows: Integers, widths: Sequence[int]) -> Packed:
    if not len(rows):
        return np.zeros(0, dtype=np.uint8)
    for column, width in enumerate(widths):
        if rows[:, column].min() < 0 or int(rows[:, column].max()) >> width:
            raise ValueError(f"column {column} does not fit in {width} bits")
    if {*widths} <= {8, 16, 32}:  # far quicker, for the small tables that learning makes anew
        parts = [rows[:, [at]].astype(f"<u{width // 8}") for at, width in enumerate(widths)]
        return np.hstack([part.view(np.uint8) for part in parts]).ravel()
    stride = sum(widths)
    groups = np.zeros((len(rows) // _GROUP, stride + 8), dtype=np.uint8)
    for row, column, byte, shift in _fields(widths):
        values = rows[row::_GROUP, column].astype(np.uint64)
        groups[:, byte : byte + 8].view("<u8")[:, 0] |= values << np.uint64(shift)
    return groups[:, :stride].ravel()


def _fields(widths: Sequence[int]) -> Iterator[tuple[int, int, int, int]]:
    """The row and column of each field of a group, and the byte and bit at which it starts."""
    for row in range(_GROUP):
        for column, bit in enumerate(accumulate(widths[:-1], initial=row * sum(widths))):
            yield row, column, *divmod(bit, 8)
