import numpy as np
from numpy.typing import NDArray

from gapsmt.support.arrays import Int32s, Int64s

class Spellings:
    def __init__(self, text: NDArray[np.uint8], starts: Int64s, alphabetical: Int32s) -> None: ...
    def rank(self, spelling: bytes, /) -> int:
        """How many of the words come before it in the order of their bytes."""
    def find(self, spelling: bytes, /) -> int:
        """Its id, or UNKNOWN."""
