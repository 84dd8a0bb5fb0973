"""Counting n-grams, one partition of the text at a time.

N-grams are partitioned by the last word of their context. That keeps together all that smoothing
relates: the n-grams of one context, and each n-gram with its suffixes down to the bigram.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import SENTENCE_END, SENTENCE_START
from gapsmt.support.arrays import Bools, Int32s, Int64s, Integers, starts_of
from gapsmt.support.storage import read_array

_PARTITIONS = 128
_MIN_PARTITION_WORDS = 1 << 16
_BLOCK_WORDS = 1 << 20


class Level(NamedTuple):
    """A partition's n-grams of one order, sorted by their context read backwards, then by word."""

    starts_context: Bools
    """Whether each is the first of its context."""
    suffixes: Int32s
    """Where its suffix stands in the level below. For a bigram, that is the id of its last word."""
    counts: Int32s
    """Its adjusted count (Heafield et al. 2013, equation 1)."""
    kept: Bools
    """Whether it survives pruning."""


Partition = list[Level]
"""The levels from the bigrams up."""


def marked_text(sentences: Sentences) -> Int32s:
    """The sentences end to end, each between SENTENCE_START and SENTENCE_END."""
    starts = starts_of(sentences.lengths + 2)
    text = np.empty(starts[-1], dtype=np.int32)
    is_word = np.ones(len(text), dtype=np.bool_)
    for positions, marker in ((starts[:-1], SENTENCE_START), (starts[1:] - 1, SENTENCE_END)):
        text[positions], is_word[positions] = marker, False
    text[is_word] = sentences.words
    return text


def word_frequencies(text: Int32s, vocabulary_size: int) -> Int64s:
    frequencies = np.zeros(vocabulary_size, dtype=np.int64)
    for first in range(0, len(text), _BLOCK_WORDS):
        np.add.at(frequencies, text[first : first + _BLOCK_WORDS], 1)
    return frequencies


def partitioned_positions(text: Int32s, frequencies: Int64s) -> Iterator[Int64s]:
    """The positions that a word follows, for one range of word ids after another."""
    size = max(_MIN_PARTITION_WORDS, len(text) // _PARTITIONS + 1)
    of_word = (starts_of(frequencies)[:-1] // size).astype(np.uint8)
    of_word[SENTENCE_END] = no_partition = _PARTITIONS + 1
    of_position = of_word[text]
    for number in np.setdiff1d(of_word[frequencies > 0], [no_partition]).tolist():
        yield np.flatnonzero(of_position == number)


def count_partition(
    text: Int32s,
    positions: Int64s,
    vocabulary_size: int,
    min_counts: Sequence[int],
    *,
    compact: bool,
) -> Partition:
    """Count the n-grams whose contexts end at `positions`: a level for each of `min_counts`.

    `compact` also prunes each context whose suffix occurs only once. It has the same one follower
    as its suffix, so it says next to nothing more.
    """
    lower, by_word = _stable_sort(text[positions + 1])
    positions = positions[by_word]
    context = np.zeros(len(positions), dtype=np.int64)
    may_grow = np.ones(1, dtype=np.bool_)  # for each context of the level below
    levels = []
    for min_count in min_counts:
        # Lengthen each context by a word to its left. Its followers stay in order.
        leftmost = text[positions]
        keys, by_context = _stable_sort(context * vocabulary_size + leftmost)
        lower = lower[by_context]
        new_context = _changes(keys)
        new_ngram = new_context | _changes(lower)
        firsts = np.flatnonzero(new_ngram)
        counts = np.diff(firsts, append=len(keys)).astype(np.int32)
        suffixes = lower[firsts].astype(np.int32)
        kept = counts >= min_count
        if compact:
            kept &= may_grow[keys[firsts] // vocabulary_size]
            may_grow = np.diff(np.flatnonzero(new_context), append=len(keys)) > 1
        levels.append(Level(new_context[firsts], suffixes, counts, kept))
        if len(levels) < len(min_counts):
            extends = (leftmost != SENTENCE_START)[by_context]
            context, lower = np.cumsum(new_context)[extends] - 1, np.cumsum(new_ngram)[extends] - 1
            positions = positions[by_context[extends]] - 1
    for level, above in pairwise(levels):
        # Only an n-gram that starts a sentence has no word to its left, and keeps its raw count.
        left_words = np.bincount(above.suffixes, minlength=len(level.counts))
        np.copyto(level.counts, left_words, where=left_words > 0, casting="unsafe")
    return levels


def _stable_sort(keys: Integers) -> tuple[Int64s, Int64s]:
    """The keys in order, and where each came from."""
    shift = len(keys).bit_length()
    packed = keys.astype(np.int64)
    if int(keys.max(initial=0)).bit_length() + shift > 63:
        origins = np.argsort(keys, kind="stable")
        return packed[origins], origins
    packed <<= shift  # NumPy sorts values several times faster than it sorts indices
    packed |= np.arange(len(keys))
    packed.sort()
    return packed >> shift, packed & ((1 << shift) - 1)


def _changes(values: Int64s) -> Bools:
    changes = np.ones(len(values), dtype=np.bool_)
    np.not_equal(values[1:], values[:-1], out=changes[1:])
    return changes


class PartitionQueue:
    """Partitions that wait for their second pass: in memory up to a budget, then in files."""

    def __init__(self, memory: float, folder: Path) -> None:
        self._bytes_held = 0
        self._memory, self._folder = memory, folder
        self._waiting: list[Partition | tuple[Path, int]] = []

    def __len__(self) -> int:
        return len(self._waiting)

    def append(self, partition: Partition) -> None:
        arrays = [array for level in partition for array in level]
        size = sum(array.nbytes for array in arrays)
        if self._bytes_held + size <= self._memory:
            self._bytes_held += size
            self._waiting.append(partition)
            return
        path = self._folder / f"{len(self._waiting)}.counts"
        with path.open("wb") as file:
            for array in arrays:
                np.save(file, array)
        self._waiting.append((path, len(partition)))

    def pop(self) -> Partition:
        """The oldest partition."""
        waiting = self._waiting.pop(0)
        if isinstance(waiting, list):
            return waiting
        path, levels = waiting
        with path.open("rb") as file:
            partition = [Level(*(read_array(file) for _ in Level._fields)) for _ in range(levels)]
        path.unlink()
        return partition
