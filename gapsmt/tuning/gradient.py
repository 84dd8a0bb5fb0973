"""Climbing the smoothed metric with a quasi-Newton method."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from gapsmt.support.arrays import Float64s
from gapsmt.tuning.settings import TuningSettings
from gapsmt.tuning.smoothed import log_smoothed
from gapsmt.tuning.space import Space, norm, unit

_FIRST_STEP = 0.1  # L-BFGS begins with a step of length 1, so points lie 1 / this from the origin
_LEAST_GAIN = 2e-6
_MAX_EVALUATIONS = 60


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
            found = minimize(
                self.loss,
                start / _FIRST_STEP,
                args=(alpha,),
                jac=True,
                method="L-BFGS-B",
                options={"ftol": _LEAST_GAIN, "gtol": 1e-7, "maxfun": _MAX_EVALUATIONS},
            )
            start = unit(found.x)
        return start

    def loss(self, point: Float64s, alpha: float) -> tuple[float, Float64s]:
        """What is minimised, and its gradient. The norm of `point` has no effect on it."""
        direction = unit(point)
        value, gradient = log_smoothed(self.space, direction, alpha)
        prior = self.settings.regularisation / (len(self.space.pool.starts) - 1)
        for cost, centre in (self.settings.damping, self.current), (prior, self.initial):
            value -= cost / 2 * norm(direction - centre) ** 2
            gradient -= cost * (direction - centre)
        tangent = gradient - direction * np.sum(gradient * direction)
        return -value, -tangent / norm(point)
