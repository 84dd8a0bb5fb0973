from collections.abc import Sequence
from typing import TypeAlias

from gapsmt.decoder.batch import Arrays, Batch
from gapsmt.decoder.decoder import Pruning
from gapsmt.decoder.stream import Stream
from gapsmt.support.arrays import Float32s, Float64s, Int32s, UInt32s

# The fields of the struct of the same name in model.hpp.
_Bank: TypeAlias = tuple[
    UInt32s, UInt32s, UInt32s, Int32s, Float32s, Float32s, Float32s, UInt32s, int
]

class Model: ...

class Decoder:
    def __init__(
        self,
        bank: _Bank,
        streams: tuple[Stream, ...],
        weights: Sequence[float],
        distortion_limit: int,
        max_gaps: int,
        max_options: int,
    ) -> None: ...
    def model(self) -> Model: ...
    def decode(self, batch: Batch, pruning: Pruning, nbest: int) -> Arrays: ...
    def force(self, batch: Batch, target: Int32s) -> Arrays: ...
    def graph(self, batch: Batch, pruning: Pruning) -> tuple[UInt32s, Float64s, Int32s]: ...
    def options(self, batch: Batch) -> UInt32s: ...
