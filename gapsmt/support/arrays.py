"""Array types, and the index arithmetic of ragged arrays."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Bools = NDArray[np.bool_]
Int16s = NDArray[np.int16]
Int32s = NDArray[np.int32]
Int64s = NDArray[np.int64]
UInt32s = NDArray[np.uint32]
Float32s = NDArray[np.float32]
Float64s = NDArray[np.float64]
Integers = NDArray[np.integer]


Number = TypeVar("Number", bound=np.number)


def distinct(values: NDArray[Number]) -> NDArray[Number]:
    """In rising order. Unless asked for counts, NumPy hashes integers, which is far slower."""
    return np.unique(values, return_counts=True)[0]


def starts_of(lengths: Integers) -> Int64s:
    """Where rows of these lengths start when laid end to end, followed by their total."""
    starts = np.zeros(len(lengths) + 1, dtype=np.int64)
    np.cumsum(lengths, out=starts[1:])
    return starts


def concatenated_ranges(firsts: Integers, lengths: Integers) -> Int64s:
    """`range(first, first + length)` for each row, laid end to end."""
    starts = starts_of(lengths)
    return np.repeat(firsts - starts[:-1], lengths) + np.arange(starts[-1])
