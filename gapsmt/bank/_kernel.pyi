from typing import Any

import numpy as np
from numpy.typing import NDArray

from gapsmt.bank.indexed import IndexedBank
from gapsmt.bank.lexicon import Lexicon
from gapsmt.bank.scored import ScoredBank
from gapsmt.bank.settings import BankSettings
from gapsmt.memory.indexed import IndexedCorpus
from gapsmt.support.arrays import Float32s, Int32s, UInt32s

class Bank:
    @property
    def node_count(self) -> int: ...
    def look_up(self, source: Int32s) -> dict[str, Any]: ...
    def list(self, after: Int32s, enough: int) -> dict[str, Any]: ...

def open_scored(bank: ScoredBank) -> Bank: ...
def open_indexed(bank: IndexedBank) -> Bank: ...
def unpack_pairs(
    corpus: IndexedCorpus, weights: Float32s, first: int, last: int
) -> tuple[UInt32s, UInt32s]: ...
def count_bisegments(
    source: UInt32s, target: UInt32s, settings: BankSettings, lexicon: Lexicon, firsts: UInt32s
) -> dict[str, Any]: ...
def count_targets(
    source: UInt32s,
    target: UInt32s,
    settings: BankSettings,
    segments: UInt32s,
    stored: int,
    firsts: UInt32s,
) -> tuple[UInt32s, NDArray[np.uint64], UInt32s]: ...
