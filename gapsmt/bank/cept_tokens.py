"""The target text as a sequence of cepts, for an n-gram model to read.

Each target word becomes one token, made of the word and the source words of its cept, as in the
bilingual language model of Niehues et al. (2011). A bi-segment holds whole cepts, so its tokens are
known before the search, and they wait beyond a gap just as its words do.
"""

import numpy as np
from numpy.typing import NDArray

from gapsmt.align.cepts import UNLINKED, Cepts
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import FIRST_WORD
from gapsmt.support.arrays import Int16s, Int32s, Int64s

_BLOCK_PAIRS = 50_000


def cept_tokens(source: Sentences, target: Sentences, cepts: Cepts) -> Int32s:
    """A token for each of `target.words`, numbered from FIRST_WORD, the most frequent first."""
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
    distinct, counts = np.unique(keys, return_counts=True)
    ranks = np.empty(len(distinct), dtype=np.int32)
    ranks[np.argsort(-counts, kind="stable")] = np.arange(len(distinct)) + FIRST_WORD
    return ranks[np.searchsorted(distinct, keys)]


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


def _scramble(words: Int32s) -> NDArray[np.uint64]:
    hashes: NDArray[np.uint64] = words.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    hashes ^= hashes >> np.uint64(32)
    hashes *= np.uint64(0x9E3779B97F4A7C15)
    return hashes
