"""One round's optimisation: from the current weights and from random ones, side by side."""

from collections.abc import Callable

import numpy as np

from gapsmt.support.arrays import Float64s
from gapsmt.support.parallel import ordered_map
from gapsmt.support.progress import step
from gapsmt.tuning.space import Space, unit

Optimiser = Callable[[Float64s], Float64s]
"""From a direction to a better one."""


def random_starts(current: Float64s, count: int, random: np.random.Generator) -> list[Float64s]:
    """Directions up to a right angle away. Beyond it, weights prefer what the lists left out."""
    return [unit(current + unit(random.standard_normal(len(current)))) for _ in range(count)]


def best_of(
    optimiser: Optimiser, space: Space, starts: list[Float64s], margin: float, jobs: int | None
) -> Float64s:
    """The result with the best true score. The first start's stands unless beaten by `margin`."""
    results = []
    with step("Optimising weights", len(starts)) as advance:
        for result in ordered_map(optimiser, starts, jobs):
            results.append(result)
            advance(1)
    scores = [space.true_score(result) for result in results]
    scores[0] *= 1 + margin
    return results[int(np.argmax(scores))]
