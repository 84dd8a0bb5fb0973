"""What became of each source word of a linked corpus: its translation, and its template."""

from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple, Self

import numpy as np

from gapsmt.align.cepts import UNLINKED, Cepts
from gapsmt.context.classifier import NO_OUTCOME, OUTCOMES, Int8s
from gapsmt.corpus.sentences import Sentences
from gapsmt.support.arrays import Int32s, Int64s

OTHER_WORD, NO_WORD = OUTCOMES - 2, OUTCOMES - 1
"""The lower outcomes of word choice are the ranks of a word's most frequent translations."""

_BLOCK_PAIRS = 50_000
_LEAST_SHARE = 0.001
"""A template with a word of its own must be this share of all."""


class Order(IntEnum):
    """Of the translations of two neighbours, A and B.

    The higher outcomes are templates with a word of their own, such as "B de A".
    """

    KEPT = 0
    SWAPPED = 1


class _Block(NamedTuple):
    """Some pairs. An index counts the words of all of them, and is -1 for none."""

    source: Sentences
    target: Int32s
    partners: Int64s
    """For each source word, the first target word of its cept."""
    firsts: Int64s
    """The same for each target word."""

    @classmethod
    def all_of(cls, source: Sentences, target: Sentences, cepts: Cepts) -> Iterator[Self]:
        for first in range(0, len(source), _BLOCK_PAIRS):
            last = min(first + _BLOCK_PAIRS, len(source))
            here, there = source.slice(first, last), target.slice(first, last)
            labels = (
                cepts.source[source.starts[first] : source.starts[last]],
                cepts.target[target.starts[first] : target.starts[last]],
            )
            numbers = [  # of the cepts, through all the pairs
                np.where(each == UNLINKED, -1, np.repeat(here.starts[:-1], side.lengths) + each)
                for each, side in zip(labels, (here, there), strict=True)
            ]
            starts = np.full(len(here.words) + 1, len(there.words))
            np.minimum.at(starts, numbers[1], np.arange(len(there.words)))
            starts[-1] = -1
            yield cls(here, there.words, starts[numbers[0]], starts[numbers[1]])

    def translations(self) -> Int32s:
        """0 for a word without a link."""
        return np.append(self.target, np.int32(0))[self.partners]

    def templates(self) -> tuple[Int8s, Int32s]:
        """Each word's order with the next, and the one unlinked word between theirs, or 0.

        A source word without a link goes with the next that has one.
        """
        count, partners = len(self.partners), self.partners
        places = np.where(partners >= 0, np.arange(count), count)
        nexts = np.append(np.minimum.accumulate(places[::-1])[::-1], count)
        ends = np.repeat(self.source.starts[1:], self.source.lengths)
        a, b = (np.append(partners, -1)[each] for each in (nexts[:-1], nexts[1:]))
        orders = (b < a).astype(np.int8)
        orders[nexts[1:] >= ends] = NO_OUTCOME
        earlier, between = np.minimum(a, b), np.maximum(a, b) - 1
        is_joined = (orders != NO_OUTCOME) & (a != b) & (nexts[1:] - places == 1)
        is_joined &= self.firsts[between] < 0
        is_joined &= self.firsts.take(between - 1, mode="clip") == earlier
        return orders, np.where(is_joined, self.target[between], 0)


def choices_of(source: Sentences, target: Sentences, cepts: Cepts) -> Int8s:
    """The outcome of word choice at each source word."""
    translations = np.concatenate([b.translations() for b in _Block.all_of(source, target, cepts)])
    keys = source.words.astype(np.int64) << 32 | translations
    pairs, counts = np.unique(keys[translations > 0], return_counts=True)
    pairs = pairs[np.lexsort((-counts, pairs >> 32))]
    ranks = np.arange(len(pairs)) - np.searchsorted(pairs >> 32, pairs >> 32)
    outcomes = np.where(translations > 0, np.int8(OTHER_WORD), np.int8(NO_WORD))
    for rank in range(OTHER_WORD):
        ranked = np.full(source.words.max() + 1, -1, np.int32)
        ranked[pairs[ranks == rank] >> 32] = pairs[ranks == rank] & 0xFFFFFFFF
        outcomes[ranked[source.words] == translations] = rank
    return outcomes


def templates_of(source: Sentences, target: Sentences, cepts: Cepts) -> tuple[Int8s, Int32s]:
    """The template of each source word with the next, and the most frequent that have a word.

    Those are rows of (Order, target word).
    """
    blocks = (block.templates() for block in _Block.all_of(source, target, cepts))
    outcomes, words = map(np.concatenate, zip(*blocks, strict=True))
    places = np.flatnonzero(words)
    keys = words[places].astype(np.int64) * len(Order) + outcomes[places]
    distinct, counts = np.unique(keys, return_counts=True)
    best = np.argsort(-counts, kind="stable")[: OUTCOMES - len(Order)]
    kept = distinct[best[counts[best] >= _LEAST_SHARE * len(outcomes)]]
    for outcome, key in enumerate(kept.tolist(), len(Order)):
        outcomes[places[keys == key]] = outcome
    return outcomes, np.column_stack(np.divmod(kept, len(Order))[::-1]).astype(np.int32)
