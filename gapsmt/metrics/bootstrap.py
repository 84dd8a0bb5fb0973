"""Confidence intervals and significance by paired bootstrap resampling (Koehn 2004)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gapsmt.metrics.results import Comparison
from gapsmt.support.arrays import Float64s

SAMPLES = 1000
SEED = 0


@dataclass(frozen=True, eq=False)
class Resampled:
    """A score, and its values on corpora drawn with replacement from the test set."""

    value: float
    samples: Float64s

    def interval(self) -> tuple[float, float]:
        low, high = np.percentile(self.samples, [2.5, 97.5])
        return float(low), float(high)

    def against(self, baseline: "Resampled") -> Comparison:
        gain = Resampled(self.value - baseline.value, self.samples - baseline.samples)
        # Centred on 0, the differences show what chance alone would do.
        as_large = int((np.abs(gain.samples - gain.value) >= abs(gain.value)).sum())
        return Comparison(
            difference=gain.value, interval=gain.interval(), p_value=(as_large + 1) / (SAMPLES + 1)
        )


def resample(statistics: Float64s, metric: Callable[[Float64s], Float64s]) -> Resampled:
    """`statistics` has a row for each sentence. All outputs of one length get the same draws."""
    random, size = np.random.default_rng(SEED), len(statistics)
    totals = [
        np.einsum(
            "s,sc->c", np.bincount(random.integers(size, size=size), minlength=size), statistics
        )
        for _ in range(SAMPLES)
    ]
    return Resampled(float(metric(statistics.sum(axis=0))), metric(np.array(totals)))
