from collections.abc import Sequence

from gapsmt.bank.bank import Bank
from gapsmt.context.model import ContextModel
from gapsmt.decoder.batch import Arrays, Batch
from gapsmt.decoder.decoder import Pruning
from gapsmt.decoder.prefix import Prefix
from gapsmt.decoder.stream import Stream
from gapsmt.support.arrays import Float64s, Int32s, Int64s, UInt32s

class PlacedOption:
    start: int
    gaps: int
    mask: int
    entry: int
    cells: list[list[int]]
    scores: list[float]
    orientations: list[float]
    word_choice: float
    template_order: float
    swap_odds: float

class Model: ...

class Decoder:
    def __init__(
        self,
        bank: Bank,
        streams: tuple[Stream, ...],
        context: ContextModel | None,
        weights: Sequence[float],
        distortion_limit: int,
        max_gaps: int,
        max_options: int,
    ) -> None: ...
    def model(self) -> Model: ...
    def decode(self, batch: Batch, pruning: Pruning, nbest: Int64s) -> Arrays: ...
    def force(self, batch: Batch, target: Int32s) -> Arrays: ...
    def complete(
        self, batch: Batch, prefix: Prefix, prefix_pruning: Pruning, pruning: Pruning, count: int
    ) -> Arrays: ...
    def graph(self, batch: Batch, pruning: Pruning) -> tuple[UInt32s, Float64s, Int32s]: ...
    def options(self, batch: Batch) -> list[PlacedOption]: ...
