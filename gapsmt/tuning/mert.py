"""Minimum error rate training (Och 2003): exact line searches on the true metric."""

from dataclasses import dataclass

import numpy as np

from gapsmt.support.arrays import Float32s, Float64s
from gapsmt.tuning import _kernel
from gapsmt.tuning.space import METRICS, Space, unit

_NARROWEST = 1e-5  # a narrower interval of steps may be nothing but rounding error
_BEYOND = 0.1  # how far to go into an interval that has no end
_LEAST_GAIN = 1e-4  # the share of the score that a sweep must add to earn another
_MAX_SWEEPS = 20


@dataclass(frozen=True, eq=False)
class CoordinateAscent:
    """Searches along each feature in turn, until a sweep over all of them stops helping."""

    space: Space

    def __call__(self, start: Float64s) -> Float64s:
        direction, score = start.copy(), self.space.true_score(start)
        for _ in range(_MAX_SWEEPS):
            before = score
            intercepts = self.space.model_scores(direction).astype(np.float64)
            for feature in range(self.space.dimensions):
                slopes = np.ascontiguousarray(self.space.pool.features[:, feature])
                step, reached = line_search(self.space, intercepts, slopes)
                if reached > score * (1 + 1e-9):
                    direction[feature] += step
                    intercepts += np.float64(step) * slopes
                    score = reached
            direction = unit(direction)
            if score <= before * (1 + _LEAST_GAIN):
                break
        return direction


def line_search(space: Space, intercepts: Float64s, slopes: Float32s) -> tuple[float, float]:
    """The best step when rows score `intercepts + step * slopes`, and the metric there.

    The metric is constant between the steps at which some list changes its winner. This gives the
    middle of the best interval; of several, the nearest.
    """
    pool = space.pool
    rows, steps = _kernel.envelopes(intercepts, slopes, pool.starts)
    leftmost = np.isneginf(steps)
    changes = np.flatnonzero(~leftmost)
    changes = changes[np.argsort(steps[changes], kind="stable")]
    differences = np.subtract(
        pool.statistics[rows[changes]], pool.statistics[rows[changes - 1]], dtype=np.float64
    )
    totals = np.vstack([pool.totals(rows[leftmost]), differences]).cumsum(axis=0)
    edges = steps[changes]
    if len(edges) == 0:
        return 0.0, float(METRICS[space.metric](totals[0]))
    edges = np.concatenate([edges[:1] - 2 * _BEYOND, edges, edges[-1:] + 2 * _BEYOND])
    middles = (edges[:-1] + edges[1:]) / 2
    wide = np.diff(edges) > _NARROWEST * np.maximum(np.abs(middles), 1)
    scores = np.where(wide, METRICS[space.metric](totals), -np.inf)
    best = np.flatnonzero(scores == scores.max())
    nearest = best[np.abs(middles[best]).argmin()]
    return float(middles[nearest]), float(scores[nearest])
