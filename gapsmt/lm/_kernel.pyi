from gapsmt.lm.classes import Neighbours
from gapsmt.support.arrays import Float32s, Int32s, Int64s, Integers, UInt32s
from gapsmt.support.packed import Packed

class Automaton:
    """A view of a model's arrays, which the caller keeps alive. Other kernels take it too."""

    def __init__(self, unigrams: UInt32s, states: Packed, arcs: Packed) -> None: ...
    def start(self) -> int: ...
    def with_sentences(self, words: Int32s, starts: Int64s, lightly: bool) -> Automaton: ...
    def gain(self) -> float: ...
    def steps(self, states: UInt32s, words: Int32s) -> tuple[Float32s, UInt32s]: ...
    def score(self, words: Int32s, starts: Int64s, markers: bool) -> Float32s: ...

def open_format1(
    contexts: Integers, unigrams: Integers, arcs: Integers, start: int
) -> Automaton: ...
def hash_arcs(
    starts: Int64s, owners: UInt32s, first_states: UInt32s, nexts: UInt32s, scores: UInt32s
) -> UInt32s:
    """Rows of (next, score): each arc in the hash table that begins at `starts[owner]`."""

def take_numbers(cursors: Int64s, words: Int32s) -> Int64s:
    """For each word in turn, the value of its cursor, which then goes up by one."""

def exchange(
    classes: Int32s,
    before: Neighbours,
    after: Neighbours,
    words: Int32s,
    first_class: int,
    class_count: int,
) -> None:
    """Move each of `words` in turn to its best class from `first_class` to `class_count - 1`."""
