"""Tuning while some weights keep their values, as Moses's `tuneable=false` asks."""

from dataclasses import dataclass, replace

import numpy as np

from gapsmt.support.arrays import Bools, Float64s
from gapsmt.tuning.pool import NBestLists

_LEAST_WEIGHT = 0.01  # of the fixed features' sum, so that the others grow at most a hundredfold


@dataclass(frozen=True, eq=False)
class FixedWeights:
    """The tuner sees the weighted sum of the fixed features as one feature, before the free ones.

    Only the direction of the weights matters, so its result can be scaled until that sum has the
    weight 1 again.
    """

    weights: Float64s
    is_fixed: Bools

    def start(self) -> Float64s:
        return np.append(1.0, self.weights[~self.is_fixed])

    def lists(self, lists: NBestLists) -> NBestLists:
        total = (lists.features * (self.weights * self.is_fixed)).sum(axis=1)
        features = np.column_stack([total, lists.features[:, ~self.is_fixed]])
        return replace(lists, features=features.astype(np.float32))

    def expanded(self, tuned: Float64s) -> Float64s:
        """The model's weights, from the tuner's."""
        weights = self.weights.copy()
        weights[~self.is_fixed] = tuned[1:] / max(tuned[0], _LEAST_WEIGHT)
        return weights
