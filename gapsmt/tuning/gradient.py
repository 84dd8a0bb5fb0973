"""Climbing the smoothed metric with a quasi-Newton method."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from gapsmt.support.arrays import Float64s
from gapsmt.support.bfgs import minimise
from gapsmt.tuning.settings import TuningSettings
from gapsmt.tuning.smoothed import length_bias, log_smoothed
from gapsmt.tuning.space import Space, norm, unit

_FIRST_STEP = 0.1
_LEAST_GAIN = 5e-6


@dataclass(frozen=True, eq=False)
class GradientAscent:
    """Maximises the log of the smoothed metric, less the costs of moving, over directions."""

    space: Space
    settings: TuningSettings
    current: Float64s
    """The direction that this round starts from."""
    initial: Float64s
    """The direction that the first round started from."""

    def __call__(self, start: Float64s) -> Float64s:
        for alpha in self.settings.alphas:
            loss = partial(self.loss, alpha=alpha, bias=length_bias(self.space, start, alpha))
            start = unit(minimise(loss, start, first_step=_FIRST_STEP, least_gain=_LEAST_GAIN))
        return start

    def loss(self, point: Float64s, alpha: float, bias: float) -> tuple[float, Float64s]:
        """What is minimised, and its gradient. The norm of `point` has no effect on it."""
        direction = unit(point)
        value, gradient = log_smoothed(self.space, direction, alpha, bias)
        settings, sentences = self.settings, len(self.space.pool.starts) - 1
        for cost, slope in (
            _pull(direction - self.current, settings.damping, 0),
            _pull(
                direction - self.initial, settings.regularisation / sentences, settings.relenting
            ),
        ):
            value, gradient = value - cost, gradient - slope
        tangent = gradient - direction * np.sum(gradient * direction)
        return -value, -tangent / norm(point)


def _pull(offset: Float64s, strength: float, relenting: float) -> tuple[float, Float64s]:
    """The cost of an offset, and its gradient: Student's t prior, or a normal one."""
    square = norm(offset) ** 2
    cost = math.log1p(relenting * square) / relenting if relenting else square
    return strength / 2 * cost, strength / (1 + relenting * square) * offset
