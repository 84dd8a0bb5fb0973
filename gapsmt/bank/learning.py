"""How much the pairs that were learnt after training count in a bank."""

from dataclasses import dataclass

import numpy as np

from gapsmt.support.arrays import Float32s, Float64s, Int64s

_STEPS_PER_NAT = 16

LEARNT_WEIGHTS = np.arange(0, -32, -1 / _STEPS_PER_NAT, dtype=np.float32)
"""The log lexical weights that a learnt word may have."""


@dataclass(frozen=True, kw_only=True)
class Recency:
    """A learnt pair counts as `least + extra` pairs of the corpus, and later as `least`."""

    least: float = 2.0
    extra: float = 8.0
    half_life: float = 30.0
    """After this many more pairs, half of `extra` is left."""
    sample: int = 80
    """A source counts in at most this many places among the learnt pairs: the latest."""

    def weights(self, pairs: int) -> Float64s:
        """Oldest first."""
        return self.least + self.extra * np.exp2(np.arange(1 - pairs, 1) / self.half_life)


def weight_numbers(weights: Float32s) -> Int64s:
    """The nearest of LEARNT_WEIGHTS."""
    return np.rint(-_STEPS_PER_NAT * weights).astype(np.int64).clip(0, len(LEARNT_WEIGHTS) - 1)
