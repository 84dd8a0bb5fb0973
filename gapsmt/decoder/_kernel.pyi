from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from gapsmt.support.arrays import Float32s, Float64s, Int32s, Int64s, UInt32s

# The fields of the structs of the same names in model.hpp, decoder.hpp and stack.hpp.
_Bank: TypeAlias = tuple[
    UInt32s, UInt32s, UInt32s, Int32s, Float32s, Float32s, Float32s, UInt32s, int
]
_Stream: TypeAlias = tuple[UInt32s, UInt32s, UInt32s, int, Int32s, Int32s]
_Batch: TypeAlias = tuple[Int64s, Int32s, Int32s, NDArray[np.uint8], UInt32s, Int32s]
_Pruning: TypeAlias = tuple[int, int, int, float, float]

class Model: ...

class Decoder:
    def __init__(
        self,
        bank: _Bank,
        streams: Sequence[_Stream],
        weights: Sequence[float],
        distortion_limit: int,
        max_gaps: int,
        max_options: int,
        /,
    ) -> None: ...
    def model(self) -> Model: ...
    def decode(
        self, batch: _Batch, pruning: _Pruning, nbest: int, /
    ) -> tuple[Int64s, Int32s, Int64s, UInt32s, Int64s, Float64s]: ...
    def graph(self, batch: _Batch, pruning: _Pruning, /) -> tuple[UInt32s, Float64s, Int32s]: ...
    def options(self, batch: _Batch, /) -> UInt32s: ...
