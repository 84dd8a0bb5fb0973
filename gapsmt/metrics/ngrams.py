"""The n-grams of many sentences as integers, one order at a time.

Sentences belong to groups, and equal n-grams share a number within a group only. An n-gram's key
joins the number of its first n - 1 words (for a unigram, its group) to its last word.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from gapsmt.corpus.sentences import Sentences
from gapsmt.support.arrays import Bools, Int64s

_SHIFT = 31
_LOW = (1 << _SHIFT) - 1


@dataclass(frozen=True, eq=False)
class Occurrences:
    """The n-grams of one order, in the order of the text."""

    keys: Int64s
    """The sorted keys of the distinct n-grams; an n-gram's number is its index here."""
    ngrams: Int64s
    """The number of the n-gram at each occurrence."""
    sentences: Int64s
    """The sentence of each occurrence."""

    @property
    def prefixes(self) -> Int64s:
        """For each distinct n-gram, the number of its first n - 1 words."""
        return self.keys >> _SHIFT

    def counts(self) -> tuple[Int64s, Int64s, Int64s]:
        """Each (sentence, n-gram) pair that occurs, and how often."""
        pairs, counts = np.unique(self.sentences << _SHIFT | self.ngrams, return_counts=True)
        return pairs >> _SHIFT, pairs & _LOW, counts


def number_ngrams(text: Sentences, groups: Int64s, max_order: int) -> Iterator[Occurrences]:
    """All n-grams of orders 1 to `max_order`."""
    frontier = _Frontier(text, groups)
    for _ in range(max_order):
        keys, ngrams = np.unique(frontier.keys(), return_inverse=True)
        yield Occurrences(keys, ngrams, frontier.sentences)
        frontier.advance(ngrams)


def find_ngrams(text: Sentences, groups: Int64s, known: Sequence[Int64s]) -> Iterator[Occurrences]:
    """Only the n-grams that `number_ngrams` found in another text, given its keys by order."""
    frontier = _Frontier(text, groups)
    for keys in known:
        wanted = frontier.keys()
        ngrams = np.searchsorted(keys, wanted)
        found = np.append(keys, -1)[ngrams] == wanted
        yield Occurrences(keys, ngrams[found], frontier.sentences[found])
        frontier.advance(ngrams, found)


class _Frontier:
    """The occurrences that can still grow by a word."""

    def __init__(self, text: Sentences, groups: Int64s) -> None:
        self._text = text
        self._positions = np.arange(len(text.words))
        self._prefixes = np.repeat(groups, text.lengths)
        self.sentences = np.repeat(np.arange(len(text)), text.lengths)

    def keys(self) -> Int64s:
        return self._prefixes << _SHIFT | self._text.words[self._positions]

    def advance(self, ngrams: Int64s, wanted: Bools | bool = True) -> None:
        following = self._positions + 1
        kept = np.flatnonzero(wanted & (following < self._text.starts[1:][self.sentences]))
        self._positions, self._prefixes = following[kept], ngrams[kept]
        self.sentences = self.sentences[kept]
