"""The BFGS method with a backtracking line search (Nocedal and Wright 2006, sections 6.1 and 7.2).

Importing SciPy's takes longer than all the optimising of a training run. Nothing here calls BLAS,
whose sums depend on the processor and on its threads.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gapsmt.support.arrays import Float64s

Loss = Callable[[Float64s], tuple[float, Float64s]]
"""The value at a point, and the gradient."""


class _Update(NamedTuple):
    step: Float64s
    change: Float64s
    """In the gradient."""
    curvature: float


_SUFFICIENT = 1e-4  # the share of the fall that the slope predicts which a step must bring


def minimise(
    loss: Loss, point: Float64s, *, first_step: float, least_gain: float, most_evaluations: int = 60
) -> Float64s:
    """Descend from `point` until a step gains less than `least_gain`."""
    value, gradient = loss(point)
    if not gradient.any():
        return point
    history: list[_Update] = []
    step = -first_step * gradient / np.sqrt(_dot(gradient, gradient))
    for _ in range(most_evaluations):
        new_value, new_gradient = loss(point + step)
        gain, predicted = value - new_value, -_dot(gradient, step)
        if predicted < least_gain and gain < least_gain:
            return point + step if gain > 0 else point
        if not gain >= _SUFFICIENT * predicted:
            step = step / 3
            continue
        change = new_gradient - gradient
        point, value, gradient = point + step, new_value, new_gradient
        if (curvature := _dot(step, change)) > 0:
            history.append(_Update(step, change, curvature))
        if history:
            step = -_times_inverse_hessian(gradient, history)
        else:
            step = -gradient * np.sqrt(_dot(step, step) / (_dot(gradient, gradient) or 1))
    return point


def _times_inverse_hessian(vector: Float64s, history: list[_Update]) -> Float64s:
    """By the two-loop recursion, which needs no matrix."""
    shares = []
    for step, change, curvature in reversed(history):
        shares.append(_dot(step, vector) / curvature)
        vector = vector - shares[-1] * change
    vector = vector * (history[-1].curvature / _dot(history[-1].change, history[-1].change))
    for step, change, curvature in history:
        vector = vector + (shares.pop() - _dot(change, vector) / curvature) * step
    return vector


def _dot(one: Float64s, other: Float64s) -> float:
    return float((one * other).sum())
