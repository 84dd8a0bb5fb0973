"""The score of a bead: its log prior, and the log odds that its sides translate each other."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from gapsmt.align.sentences.documents import Document
from gapsmt.align.sentences.lexicon import Lexicon
from gapsmt.support.arrays import Float32s, Float64s, starts_of

PRIORS = {
    (1, 1): 0.8,
    **dict.fromkeys([(1, 2), (2, 1)], 0.06),
    (2, 2): 0.01,
    **dict.fromkeys([(1, 3), (3, 1)], 0.008),
    **dict.fromkeys([(2, 3), (3, 2), (1, 4), (4, 1)], 0.002),
}
"""By the number of source and target sentences."""
LARGEST = 4

_VARIANCE = 4.0
"""Gale and Church's s², for each character."""
_LEAST_LOG_DENSITY = -9.0
"""A floor, so that two very unusual lengths do not by themselves make a bead likely."""
_TRANSLATED = 0.3
"""How often a word gives one of its translations, and not any word by its frequency."""
_WORD_WEIGHT = 0.5
"""The two directions tell much the same, so they are averaged."""


@dataclass(frozen=True, eq=False)
class Scorer:
    source: Document
    target: Document
    lexicon: Lexicon
    ratio: float
    """Target characters for each source character."""

    def scores(self, rows: range, columns: range) -> Float32s:
        """For each shape in PRIORS, the beads that end just before each row and column.

        A bead that would start before the first row or column gets a meaningless score.
        """
        source, target = self.source, self.target
        forward = _word_odds(source, rows, target, columns, self.lexicon.forward)
        backward = _word_odds(target, columns, source, rows, self.lexicon.backward)
        # Lengths are counted in the characters of the wordier script.
        left = _Lengths(source.lengths * max(self.ratio, 1), rows)
        right = _Lengths(target.lengths / min(self.ratio, 1), columns)
        scores = np.empty((len(PRIORS), len(rows), len(columns)), dtype=np.float32)
        for index, ((height, width), prior) in enumerate(PRIORS.items()):
            words = _sums(forward[height - 1], width).T + _sums(backward[width - 1], height)
            lengths = left.odds(height, right, width)
            scores[index] = math.log(prior) + lengths + _WORD_WEIGHT * words
        return scores


class _Lengths:
    def __init__(self, lengths: Float64s, ends: range) -> None:
        self._mean = float(lengths.mean())
        self._variance = max(float(lengths.var()), self._mean**2 / 4)
        self._last = lengths[np.maximum(np.array(ends) - 1, 0)].astype(np.float32)

    def odds(self, count: int, other: "_Lengths", other_count: int) -> Float32s:
        """Gale and Church's δ, but with Laplace's heavier tails, against unrelated lengths."""
        left, right = _sums(self._last, count)[:, None], _sums(other._last, other_count)
        spread = np.sqrt(_VARIANCE / 4 * (left + right))
        related = -np.abs(left - right) / spread - np.log(2 * spread)
        odds: Float32s = (
            related - (self._log_density(left, count) + other._log_density(right, other_count)) / 2
        )
        return odds

    def _log_density(self, lengths: Float32s, count: int) -> Float32s:
        """The log density of the length of any `count` sentences, as a gamma distribution."""
        shape, scale = count * self._mean**2 / self._variance, self._variance / self._mean
        density = (shape - 1) * np.log(lengths / scale) - lengths / scale
        normalised: Float32s = density - math.lgamma(shape) - math.log(scale)
        return normalised.clip(min=_LEAST_LOG_DENSITY)


def _word_odds(
    given: Document, given_ends: range, other: Document, ends: range, lexicon: csr_array
) -> list[Float32s]:
    """IBM model 1 against word frequencies, for each sentence of `other` and 1 to LARGEST given.

    Sentences are named by their ends, so the first row and column are left at 0.
    """
    first, last = given_ends[0], given_ends[-1]
    stems = other.stems.slice(ends[0], ends[-1])
    distinct, places = np.unique(stems.words, return_inverse=True)
    expected = given.counts[first:last] @ lexicon
    # A given word that the lexicon lacks generates words by their frequency, so it adds no odds.
    support = expected[:, distinct].toarray() / other.frequencies[distinct]
    support = _TRANSLATED * (support - expected.sum(axis=1)[:, None])
    sizes = np.diff(given.stems.starts[first : last + 1]).astype(np.float32)[:, None]
    arrays = np.ones(len(places), np.float32), places, starts_of(np.r_[0, stems.lengths])
    counts = csr_array(arrays, shape=(len(ends), len(distinct)))
    odds = []
    for count in range(1, LARGEST + 1):
        by_stem = np.log(1 + _sums(support, count) / _sums(sizes, count))
        odds.append(np.pad(counts @ by_stem.T, ((0, 0), (1, 0))))
    return odds


def _sums(values: Float32s, count: int) -> Float32s:
    """Each row plus the `count - 1` before it."""
    sums = values.copy()
    for shift in range(1, count):
        sums[shift:] += values[:-shift]
    return sums
