from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from gapsmt.decoder._kernel import Model
from gapsmt.support.arrays import Float64s, Int32s, UInt32s

_Words: TypeAlias = Sequence[int]
_Sentence: TypeAlias = tuple[Int32s, Int32s, NDArray[np.uint8]]
_Written: TypeAlias = tuple[list[int], UInt32s, Float64s, float]

class Climber:
    def __init__(
        self, model: Model, operations: int, pivots: NDArray[np.uint64], paraphrase_weight: float, /
    ) -> None: ...
    def climb(
        self,
        sentence: _Sentence,
        segments: UInt32s,
        frozen: _Words,
        oracle: tuple[_Words, _Words, _Words] | None,
        extra_models: Callable[[_Words], list[float]] | None,
        /,
    ) -> tuple[_Written, list[int]]: ...
    def force(self, sentence: _Sentence, target: Int32s, /) -> list[_Written]: ...

def pivot_keys(model: Model, first: int, last: int, /) -> NDArray[np.uint64]: ...
