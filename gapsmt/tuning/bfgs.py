"""The BFGS method with a backtracking line search (Nocedal and Wright 2006, section 6.1).

Importing SciPy's takes longer than all the optimising of a tuning run. Nothing here calls BLAS,
whose sums depend on the processor and on its threads.
"""

from collections.abc import Callable

import numpy as np

from gapsmt.support.arrays import Float64s

Loss = Callable[[Float64s], tuple[float, Float64s]]
"""The value at a point, and the gradient."""

_SUFFICIENT = 1e-4  # the share of the fall that the slope predicts which a step must bring
_MAX_EVALUATIONS = 60


def minimise(loss: Loss, point: Float64s, *, first_step: float, least_gain: float) -> Float64s:
    """Descend from `point` until a step gains less than `least_gain`."""
    value, gradient = loss(point)
    if not gradient.any():
        return point
    identity, inverse_hessian = np.eye(len(point)), None
    step = -first_step * gradient / np.sqrt(_dot(gradient, gradient))
    for _ in range(_MAX_EVALUATIONS):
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
            if inverse_hessian is None:
                inverse_hessian = identity * curvature / _dot(change, change)
            left = identity - np.outer(step, change) / curvature
            inverse_hessian = np.einsum("ij,kj", np.einsum("ij,jk", left, inverse_hessian), left)
            inverse_hessian += np.outer(step, step) / curvature
        if inverse_hessian is None:
            step = -gradient * np.sqrt(_dot(step, step) / (_dot(gradient, gradient) or 1))
        else:
            step = -np.einsum("ij,j", inverse_hessian, gradient)
    return point


def _dot(one: Float64s, other: Float64s) -> float:
    return float((one * other).sum())
