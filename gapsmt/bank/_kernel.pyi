from typing import Any

from gapsmt.bank.lexicon import Lexicon
from gapsmt.bank.scored import ScoredBank
from gapsmt.bank.settings import BankSettings
from gapsmt.support.arrays import Float32s, Int32s, UInt32s

class Bank:
    @property
    def node_count(self) -> int: ...
    def look_up(self, source: Int32s) -> dict[str, Any]: ...
    def list(self, after: Int32s, enough: int) -> dict[str, Any]: ...

def open_scored(bank: ScoredBank) -> Bank: ...
def count_bisegments(
    source: UInt32s, target: UInt32s, settings: BankSettings, firsts: UInt32s
) -> tuple[UInt32s, UInt32s, UInt32s]: ...
def count_targets(
    source: UInt32s, target: UInt32s, settings: BankSettings, segments: UInt32s, firsts: UInt32s
) -> UInt32s: ...
def sum_words(tokens: UInt32s, segments: UInt32s) -> Float32s: ...
def compositional(
    lexicon: Lexicon,
    given_tokens: UInt32s,
    given_segments: UInt32s,
    tokens: UInt32s,
    segments: UInt32s,
) -> Float32s: ...
