"""Smoothed NIST (Simard et al. 2005, section 3) and smoothed BLEU, with their gradients.

Each row counts for softmax(α λ·h) of its list, so the statistics of the corpus become expectations,
and the metric of those is a smooth function of λ. We take its logarithm, which puts both metrics on
one scale. As α grows, the smoothed metric tends to the true one.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from gapsmt.metrics.line_scores import GAIN, WEIGHT
from gapsmt.metrics.statistics import (
    BLEU_ORDER,
    CLOSEST_LENGTH,
    COLUMNS,
    COUNTS,
    INFORMATION,
    LENGTH,
    MATCHES,
    MEAN_LENGTH,
    NIST_BETA,
)
from gapsmt.support.arrays import Float64s
from gapsmt.tuning import _kernel
from gapsmt.tuning.space import Space

_CORNER = 0.04  # over α, the range of length ratios in which BLEU's brevity penalty sets in

_LogMetric = Callable[[Float64s, float], tuple[float, Float64s]]


def length_bias(space: Space, weights: Float64s, alpha: float) -> float:
    """By how many words the expected translations are longer than those that win.

    A brevity penalty that ignored this would leave the decoder's output too short.
    """
    pool = space.pool
    _, totals = _kernel.expect(
        pool.features, pool.statistics, pool.starts, space.padded(alpha * weights)
    )
    return float(totals[LENGTH] - pool.totals(space.best_rows(weights))[LENGTH])


def log_smoothed(
    space: Space, weights: Float64s, alpha: float, bias: float = 0.0
) -> tuple[float, Float64s]:
    """The logarithm of the smoothed metric, and its gradient with respect to the weights.

    BLEU's brevity penalty takes the expected length less `bias`.
    """
    lists = space.pool.features, space.pool.statistics, space.pool.starts
    probabilities, totals = _kernel.expect(*lists, space.padded(alpha * weights))
    log_metrics: dict[str, _LogMetric] = {"nist": _log_nist, "bleu": partial(_log_bleu, bias=bias)}
    value, gains = log_metrics.get(space.metric, _log_mean)(totals, 1 / alpha)
    gradient = _kernel.gradient(*lists, probabilities, gains.astype(np.float32))
    return value, alpha * gradient[: space.dimensions]


def _log_mean(totals: Float64s, softness: float) -> tuple[float, Float64s]:
    """The log odds of accuracy or chrF, and its derivatives. A list's rows share their WEIGHT.

    Near 100, the log of the score itself would hardly move, and the prior would outweigh it.
    """
    right, wrong = totals[GAIN] + softness, max(totals[WEIGHT] - totals[GAIN], 0) + softness
    gains = np.zeros(COLUMNS)
    gains[GAIN] = 1 / right + 1 / wrong
    return math.log(right / wrong), gains


def _log_nist(totals: Float64s, softness: float) -> tuple[float, Float64s]:
    """Log NIST and its derivatives. `softness` is added to what might be 0."""
    information, counts = totals[INFORMATION] + softness, totals[COUNTS] + softness
    counts, counted = np.maximum(counts, 1), counts > 1
    precision = float((information / counts).sum())
    length, reference = totals[LENGTH] + softness, totals[MEAN_LENGTH] + softness
    shortfall = max(math.log(reference / length), 0)
    gains = np.zeros(COLUMNS)
    gains[INFORMATION] = 1 / (counts * precision)
    gains[COUNTS] = -information / (counts**2 * precision) * counted
    gains[LENGTH] += 2 * NIST_BETA * shortfall / length
    return math.log(precision) - NIST_BETA * shortfall**2, gains


def _log_bleu(totals: Float64s, softness: float, bias: float) -> tuple[float, Float64s]:
    """Log BLEU and its derivatives, with the corner of the brevity penalty rounded off.

    The corner is where the optimum lies. It would stall a quasi-Newton method, and on new text it
    falls elsewhere.
    """
    matches, counts = totals[MATCHES] + softness, totals[COUNTS][:BLEU_ORDER] + softness
    length, reference = max(counts[0] - bias, softness), totals[CLOSEST_LENGTH] + softness
    width = _CORNER * softness
    excess = (reference / length - 1) / width
    softplus = float(np.logaddexp(0, excess))
    slope = math.exp(excess - softplus)
    gains = np.zeros(COLUMNS)
    gains[MATCHES] = 1 / (BLEU_ORDER * matches)
    gains[COUNTS][:BLEU_ORDER] = -1 / (BLEU_ORDER * counts)
    gains[LENGTH] += slope * reference / length**2
    gains[CLOSEST_LENGTH] = -slope / length
    return math.log(100) + float(np.log(matches / counts).mean()) - width * softplus, gains
