"""The target text as a sequence of cepts, for an n-gram model to read.

Each target word becomes one token, made of the word and the source words of its cept, as in the
bilingual language model of Niehues et al. (2011). A bi-segment holds whole cepts, so its tokens are
known before the search, and they wait beyond a gap just as its words do.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from gapsmt.align.cepts import UNLINKED, Cepts
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import FIRST_WORD, SENTENCE_END, UNKNOWN
from gapsmt.support.arrays import Int16s, Int32s, Int64s, Integers
from gapsmt.support.packed import Packed, pack_columns
from gapsmt.support.storage import load_array, save_arrays

_BLOCK_PAIRS = 50_000
_TOKEN_BITS = np.uint64(28)


@dataclass(frozen=True, eq=False)
class CeptTokens:
    by_position: Packed
    """The token at each position of the corpus's target text."""
    known: NDArray[np.uint64]
    """Each token, below the high bits of the hash of its words. Sorted."""
    source_classes: Int32s
    target_classes: Int32s
    """If these are not empty, they stand for the words."""

    @classmethod
    def of(
        cls, source: Sentences, target: Sentences, cepts: Cepts, classes: tuple[Int32s, Int32s]
    ) -> tuple[Self, Sentences]:
        """Also the target as tokens, numbered from FIRST_WORD, the most frequent first."""
        keys = _all_keys(_mapped(source, classes[0]), _mapped(target, classes[1]), cepts)
        distinct, counts = np.unique(keys, return_counts=True)
        ranks = np.empty(len(distinct), dtype=np.int32)
        ranks[np.argsort(-counts, kind="stable")] = np.arange(len(distinct)) + FIRST_WORD
        tokens = ranks[np.searchsorted(distinct, keys)]
        fits = ranks < 1 << int(_TOKEN_BITS)
        known = np.sort(_high_bits(distinct[fits]) | ranks[fits].astype(np.uint64))
        by_position = pack_columns(np.insert(tokens, target.starts, SENTENCE_END))
        return cls(by_position, known, *classes), Sentences(tokens, target.starts)

    @classmethod
    def load(cls, folder: Path) -> Self:
        return cls(
            load_array(folder, "by_position", np.uint8),
            load_array(folder, "known", np.uint64),
            load_array(folder, "source_classes", np.int32),
            load_array(folder, "target_classes", np.int32),
        )

    def save(self, folder: Path) -> None:
        save_arrays(folder, **vars(self))

    def of_new_pairs(self, source: Sentences, target: Sentences, cepts: Cepts) -> Int32s:
        """The token of each target word, or UNKNOWN, with SENTENCE_END after each sentence."""
        mapped = _mapped(source, self.source_classes), _mapped(target, self.target_classes)
        keys = _high_bits(_all_keys(*mapped, cepts))
        found = self.known.take(np.searchsorted(self.known, keys), mode="clip") ^ keys
        tokens = np.where(found >> _TOKEN_BITS == 0, found, UNKNOWN).astype(np.int32)
        return np.insert(tokens, target.starts[1:], SENTENCE_END)


def _mapped(sentences: Sentences, classes: Int32s) -> Sentences:
    if not len(classes):
        return sentences
    words = np.where(sentences.words < len(classes), sentences.words, UNKNOWN)
    return Sentences(classes[words], sentences.starts)


def _high_bits(keys: NDArray[np.uint64]) -> NDArray[np.uint64]:
    return _scramble(keys) >> _TOKEN_BITS << _TOKEN_BITS


def _all_keys(source: Sentences, target: Sentences, cepts: Cepts) -> NDArray[np.uint64]:
    keys = np.empty(len(target.words), dtype=np.uint64)
    for first in range(0, len(source), _BLOCK_PAIRS):
        last = min(first + _BLOCK_PAIRS, len(source))
        here = slice(source.starts[first], source.starts[last])
        there = slice(target.starts[first], target.starts[last])
        keys[there] = _keys(
            source.slice(first, last),
            target.slice(first, last),
            Cepts(cepts.source[here], cepts.target[there]),
        )
    return keys


def _keys(source: Sentences, target: Sentences, cepts: Cepts) -> NDArray[np.uint64]:
    """A 64-bit hash of each target word with the source words of its cept."""

    def numbers(sentences: Sentences, labels: Int16s) -> Int64s:
        """Cepts numbered through all the sentences; 0 is no cept."""
        firsts = np.repeat(source.starts[:-1] + 1, sentences.lengths)
        return np.where(labels == UNLINKED, 0, firsts + labels)

    sums = np.zeros(len(source.words) + 1, dtype=np.uint64)
    np.add.at(sums, numbers(source, cepts.source), _scramble(source.words))
    sums[0] = 0
    return sums[numbers(target, cepts.target)] + target.words.astype(np.uint64)


def _scramble(words: Integers) -> NDArray[np.uint64]:
    hashes: NDArray[np.uint64] = words.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    hashes ^= hashes >> np.uint64(32)
    hashes *= np.uint64(0x9E3779B97F4A7C15)
    return hashes
