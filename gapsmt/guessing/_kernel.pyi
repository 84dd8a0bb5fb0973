from collections.abc import Sequence

from gapsmt.corpus.sentences import Sentences
from gapsmt.lm._kernel import Automaton
from gapsmt.support.arrays import Float32s, Float64s, Int32s, UInt32s
from gapsmt.support.packed import Packed

class WordIndex:
    def __init__(
        self, words: Packed, letters: Packed, bucket_starts: Packed, postings: Packed
    ) -> None: ...
    def relatives(
        self, word: Sequence[int], is_capitalised: bool, left_out: int
    ) -> tuple[Int32s, Float32s, UInt32s]:
        """The words, features and keys of `Relatives` in relatives.hpp."""

def trigrams(words: Sentences, buckets: int) -> UInt32s:
    """Rows of (bucket, word), by rising word."""

def expect(
    source: Sentences, target: Sentences, table: Float64s, rivals: Float64s
) -> tuple[Float64s, Float64s]:
    """The share of each pair of words that the edits explain, against a rival's probability for
    it; and the expected counts of the edits, flattened.
    """

def align(source: Sentences, target: Sentences, table: Float64s) -> Int32s:
    """For each source letter, the number of target letters that it gives."""

def best_paths(
    model: Automaton, places: Sequence[tuple[int, int]], beam: int, threshold: float
) -> list[tuple[float, list[int]]]:
    """Scores and tokens. Each place takes one token of a range."""
