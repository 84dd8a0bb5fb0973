import numpy as np
from numpy.typing import NDArray

from gapsmt.support.arrays import Float32s, Int32s, Int64s

_Uint32s = NDArray[np.uint32]
_Tables = tuple[_Uint32s, _Uint32s, _Uint32s]  # contexts, unigrams, arcs
_Neighbours = tuple[Int64s, Int32s, Int64s]  # starts, words, counts

def steps(tables: _Tables, states: _Uint32s, words: Int32s, /) -> tuple[Float32s, _Uint32s]:
    """The score of each word after its state, and the state that follows."""

def score(tables: _Tables, start: int, words: Int32s, starts: Int64s, ends: bool, /) -> Float32s:
    """The score of each word of each sentence and, if `ends`, of the sentence's end."""

def home_slots(arcs: _Uint32s, slots: int, /) -> _Uint32s:
    """Where the search for each arc begins in a table of this many slots."""

def insert_arcs(table: _Uint32s, arcs: _Uint32s) -> None:
    """Add arcs to a hash table that began as zeros."""

def count_filter_rows(followers: Int64s, /) -> int:
    """The rows that wide Bloom filters take, for contexts with these numbers of followers."""

def make_filters(contexts: _Uint32s, first_state: int, arcs: _Uint32s, first_row: int) -> _Uint32s:
    """Give `contexts`, which begins with `first_state`, the Bloom filters of their sorted arcs.

    Returns the wide filters, which belong in the table of contexts from `first_row` on.
    """

def take_numbers(cursors: Int64s, words: Int32s) -> Int64s:
    """For each word in turn, the value of its cursor, which then goes up by one."""

def exchange(
    classes: Int32s,
    before: _Neighbours,
    after: _Neighbours,
    words: Int32s,
    first_class: int,
    class_count: int,
) -> None:
    """Move each of `words` in turn to its best class from `first_class` to `class_count - 1`."""
