"""The space that the optimisers search.

Only differences within a list matter, and only the direction of the weights. So each feature is
measured from the first row of its list, in units of its spread within lists, and weights become a
direction: a vector of norm 1. Features that never vary within a list are left out.
"""

import numpy as np

from gapsmt.metrics.line_scores import mean_score
from gapsmt.metrics.statistics import bleu, nist
from gapsmt.support.arrays import Float32s, Float64s, Int64s
from gapsmt.tuning import _kernel
from gapsmt.tuning.pool import Pool
from gapsmt.tuning.settings import Metric

METRICS = {"nist": nist, "bleu": bleu, "accuracy": mean_score, "chrf": mean_score}

_ROUNDING = 1e-5  # a feature that varies by less than this share of its size is constant


class Space:
    """A pool with standardised features, and the maps between weights and directions."""

    def __init__(self, pool: Pool, metric: Metric) -> None:
        self.metric = metric
        firsts = pool.features[pool.starts[:-1]]
        differences = pool.features - np.repeat(firsts, np.diff(pool.starts), axis=0)
        spreads = _spreads(differences, firsts, pool.starts)
        self._free = np.flatnonzero(spreads)
        self._spreads = spreads[self._free]
        self.dimensions = len(self._free)
        width = (max(self.dimensions - 1, 0) // _kernel.BLOCK + 1) * _kernel.BLOCK
        features = np.zeros((len(pool), width), dtype=np.float32)
        scales = (1 / self._spreads).astype(np.float32)
        np.multiply(differences.take(self._free, axis=1), scales, features[:, : self.dimensions])
        self.pool = Pool(features, pool.statistics, pool.starts)

    def direction(self, weights: Float64s) -> Float64s:
        return unit(weights[self._free] * self._spreads)

    def weights(self, direction: Float64s, like: Float64s) -> Float64s:
        """Weights in this direction. Their norm, and those left out, come from `like`."""
        size = norm(like[self._free] * self._spreads) or 1.0
        weights = like.copy()
        weights[self._free] = size * direction / self._spreads
        return weights

    def padded(self, vector: Float64s) -> Float32s:
        """A vector in the form that the kernel takes."""
        padded = np.zeros(self.pool.features.shape[1], dtype=np.float32)
        padded[: self.dimensions] = vector
        return padded

    def model_scores(self, direction: Float64s) -> Float32s:
        return _kernel.model_scores(self.pool.features, self.padded(direction))

    def best_rows(self, direction: Float64s) -> Int64s:
        """The row that wins each list; of several, the first."""
        scores, starts = self.model_scores(direction), self.pool.starts
        best = np.repeat(np.maximum.reduceat(scores, starts[:-1]), np.diff(starts))
        winners = np.flatnonzero(scores == best)
        return winners[np.searchsorted(winners, starts[:-1])]

    def true_score(self, direction: Float64s) -> float:
        """The metric of the rows that win."""
        return float(METRICS[self.metric](self.pool.totals(self.best_rows(direction))))


def norm(vector: Float64s) -> float:
    return float(np.sqrt(np.square(vector).sum()))


def unit(vector: Float64s) -> Float64s:
    """The vector scaled to norm 1. Zero has no direction, so any will do."""
    return vector / norm(vector) if vector.any() else np.ones(len(vector)) / np.sqrt(len(vector))


def _spreads(differences: Float32s, firsts: Float32s, starts: Int64s) -> Float64s:
    """Each feature's standard deviation within the lists where it varies, or 0.

    Counting the other lists would give a rare feature a tiny unit, and so a huge weight for free.
    """
    sizes = np.diff(starts)[:, None]
    means, squares = (
        np.add.reduceat(x, starts[:-1]) / sizes for x in (differences, differences**2)
    )
    variances = np.maximum(squares - means**2, 0)
    varies = np.sqrt(variances) > _ROUNDING * np.maximum(np.abs(firsts), 1e-6)
    spreads: Float64s = np.sqrt(
        (variances * varies).sum(axis=0) / np.maximum(varies.sum(axis=0), 1)
    )
    return spreads
