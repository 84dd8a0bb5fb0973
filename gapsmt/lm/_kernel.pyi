from gapsmt.lm.classes import Neighbours
from gapsmt.support.arrays import Float32s, Int32s, Int64s, UInt32s

class Automaton:
    """A view of a model's arrays, which the caller keeps alive. Other kernels take it too."""

    def __init__(self, contexts: UInt32s, unigrams: UInt32s, arcs: UInt32s, start: int) -> None: ...
    def steps(self, states: UInt32s, words: Int32s) -> tuple[Float32s, UInt32s]: ...
    def score(self, words: Int32s, starts: Int64s, markers: bool) -> Float32s: ...

def home_slots(arcs: UInt32s, slots: int) -> UInt32s:
    """Where the search for each arc begins in a table of this many slots."""

def insert_arcs(table: UInt32s, arcs: UInt32s) -> None:
    """Add arcs to a hash table that began as zeros."""

def count_filter_rows(followers: Int64s, /) -> int:
    """The rows that wide Bloom filters take, for contexts with these numbers of followers."""

def make_filters(contexts: UInt32s, first_state: int, arcs: UInt32s, first_row: int) -> UInt32s:
    """Give `contexts`, which begins with `first_state`, the Bloom filters of their sorted arcs.

    Returns the wide filters, which belong in the table of contexts from `first_row` on.
    """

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
