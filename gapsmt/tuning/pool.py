"""N-best lists, and the pool that gathers them over the rounds."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from gapsmt.corpus.sentences import Sentences
from gapsmt.metrics.line_scores import LineScores
from gapsmt.metrics.statistics import References
from gapsmt.support.arrays import Float32s, Float64s, Int64s, starts_of
from gapsmt.support.errors import GapsmtError


@dataclass(frozen=True, eq=False)
class NBestLists:
    """The list of sentence `i` is rows `starts[i]:starts[i + 1]`: best first, never empty."""

    features: Float32s
    translations: Sentences
    starts: Int64s

    def ranked(self, weights: Float64s) -> Self:
        """The same lists, in the order that these weights give."""
        rows = np.lexsort((-(self.features * weights).sum(axis=1), _sentences(self.starts)))
        return type(self)(self.features[rows], self.translations.select(rows), self.starts)


@dataclass(frozen=True, eq=False)
class Pool:
    """Lists in which each translation has given way to its statistics for the metric."""

    features: Float32s
    statistics: Float32s
    starts: Int64s

    @classmethod
    def of(cls, lists: NBestLists, references: References | LineScores) -> Self:
        if len(lists.starts) != len(references) + 1 or (np.diff(lists.starts) < 1).any():
            raise ValueError("each tuning sentence needs a list of at least one translation")
        features = np.asarray(lists.features, dtype=np.float32)
        sentences = _sentences(lists.starts)
        if len(faults := np.argwhere(~np.isfinite(features))):
            row, feature = faults[0]
            raise GapsmtError(
                f"Feature {feature + 1} is {features[row, feature]} for a translation of tuning "
                f"sentence {sentences[row] + 1}. Give every feature a finite value."
            )
        statistics = references.statistics(lists.translations, sentences)
        return cls(features, statistics.astype(np.float32), lists.starts)

    def __len__(self) -> int:
        return len(self.features)

    def totals(self, rows: Int64s) -> Float64s:
        """The statistics of the corpus made of these rows."""
        totals: Float64s = self.statistics[rows].sum(axis=0, dtype=np.float64)
        return totals

    def merged(self, *others: Self) -> Self:
        """These lists followed by the others', without the rows that repeat an earlier one.

        Two derivations of one translation both stay if their features differ: either may be the
        one that some weights prefer.
        """
        pools = (self, *others)
        features = np.concatenate([pool.features for pool in pools])
        statistics = np.concatenate([pool.statistics for pool in pools])
        sentences = np.concatenate([_sentences(pool.starts) for pool in pools])
        _, kept = np.unique(_fingerprints(sentences, features, statistics), return_index=True)
        kept.sort()
        kept = kept[np.argsort(sentences[kept], kind="stable")]
        return type(self)(features[kept], statistics[kept], starts_of(np.bincount(sentences[kept])))


def _sentences(starts: Int64s) -> Int64s:
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))


def _fingerprints(sentences: Int64s, *matrices: Float32s) -> NDArray[np.uint64]:
    """A 64-bit hash of each row and its sentence."""
    multiplier, block = np.uint64(0x9E3779B97F4A7C15), 4096
    hashes = sentences.astype(np.uint64) * multiplier
    for first in range(0, len(hashes), block):
        part = hashes[first : first + block]
        for matrix in matrices:
            for column in matrix[first : first + block].view(np.uint32).T:
                part ^= column
                part *= multiplier
                part ^= part >> np.uint64(32)
    return hashes
