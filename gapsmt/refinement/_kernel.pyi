from collections.abc import Sequence

from gapsmt.decoder._kernel import Model
from gapsmt.decoder.batch import Arrays, Batch
from gapsmt.refinement.climber import Oracle, Pivots, WordScores
from gapsmt.support.arrays import UInt32s

class Climber:
    def __init__(
        self, model: Model, operations: int, pivots: Pivots, paraphrase_weight: float
    ) -> None: ...
    def climb(
        self,
        batch: Batch,
        segments: UInt32s,
        frozen: Sequence[int],
        oracle: Oracle | None,
        extra_models: WordScores | None,
    ) -> tuple[Arrays, float, list[int]]: ...

def pivot_keys(model: Model, first: int, last: int, /) -> Pivots: ...
