"""Minimum Bayes risk choice from n-best lists, in time linear in their length.

Each translation gets its sentence BLEU against the expected n-gram counts and length of its list:
the consensus decoding of DeNero, Chiang and Knight (2009).
"""

from itertools import pairwise

import numpy as np

from gapsmt.arrays import Float32s, Float64s, Int64s
from gapsmt.metrics.ngrams import number_ngrams
from gapsmt.metrics.statistics import BLEU_ORDER
from gapsmt.text.sentences import Sentences

_BLOCK = 2048  # rows at a time, in whole lists, so that the work stays in the processor's cache
_TIE = 1e-9


def choose(
    translations: Sentences, starts: Int64s, scores: Float32s | Float64s, scale: float
) -> Int64s:
    """The chosen row of each list, as an index into `translations`; in a tie, the first.

    List `i` is rows `starts[i]:starts[i + 1]`, never empty. A row's probability is the softmax of
    `scale * scores` in its list.
    """
    chosen = np.zeros(len(starts) - 1, dtype=np.int64)
    cuts = np.flatnonzero(np.diff(starts[:-1] // _BLOCK, prepend=-1))
    for first, last in pairwise([*cuts.tolist(), len(chosen)]):
        begin, end = int(starts[first]), int(starts[last])
        chosen[first:last] = begin + _choose_in_block(
            translations.slice(begin, end),
            starts[first : last + 1] - begin,
            scale * scores[begin:end].astype(np.float64),
        )
    return chosen


def _choose_in_block(translations: Sentences, starts: Int64s, scores: Float64s) -> Int64s:
    firsts = starts[:-1]
    lists = np.repeat(np.arange(len(firsts)), np.diff(starts))
    masses = np.exp(scores - np.maximum.reduceat(scores, firsts)[lists])
    gains = _log_bleu(translations, lists, masses / np.bincount(lists, masses)[lists])
    winners = np.flatnonzero(gains >= np.maximum.reduceat(gains, firsts)[lists] - _TIE)
    return winners[np.searchsorted(winners, firsts)]


def _log_bleu(translations: Sentences, lists: Int64s, probabilities: Float64s) -> Float64s:
    """With one added to every count, so that a short sentence keeps a score."""
    lengths = translations.lengths
    expected_lengths = np.bincount(lists, probabilities * lengths)[lists]
    gains: Float64s = np.minimum(1 - (expected_lengths + 1) / (lengths + 1), 0)
    for n, occurrences in enumerate(number_ngrams(translations, lists, BLEU_ORDER)):
        rows, ngrams, counts = occurrences.counts()
        expected = np.bincount(ngrams, probabilities[rows] * counts)
        matches = np.bincount(rows, np.minimum(counts, expected[ngrams]), len(lengths))
        gains += np.log((matches + 1) / (np.maximum(lengths - n, 0) + 1)) / BLEU_ORDER
    return gains
