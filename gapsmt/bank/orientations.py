"""Lexicalised reordering: how likely each bi-segment is to follow and precede in each direction."""

from collections.abc import Iterator, Sequence
from enum import IntFlag

import numpy as np

from gapsmt.support.arrays import Float32s, Float64s, Integers


class Step(IntFlag):
    """Where a bi-segment lies in the source, seen from the one before; see segment.hpp."""

    MONOTONE = 1
    SWAP = 2
    BLOCK_MONOTONE = 4
    BLOCK_SWAP = 8
    RIGHT = 16
    LEFT = 32


STEPS = len(Step)
DIRECTIONS = "backward", "forward"

ORIENTATION_MODELS: dict[str, dict[str, Step]] = {
    # Galley and Manning 2008, read off the coverage as Cherry, Moore and Quirk 2012 do.
    "hierarchical": {
        "monotone": Step.MONOTONE | Step.BLOCK_MONOTONE,
        "swap": Step.SWAP | Step.BLOCK_SWAP,
        "right": Step.RIGHT,
        "left": Step.LEFT,
    },
}

_PRIOR_WEIGHT = 2.0


def trigger(direction: str, steps: Step) -> int:
    """When a feature counts: a bit for each step into the bi-segment, then for each step out."""
    return int(steps) << STEPS * DIRECTIONS.index(direction)


def orientation_triggers(models: Sequence[str]) -> dict[str, int]:
    """The features of these models, in the order of the columns of `orientation_scores`."""
    return {
        f"{model}_{direction}_{name}": trigger(direction, steps)
        for model, direction in _distributions(models)
        for name, steps in ORIENTATION_MODELS[model].items()
    }


def orientation_scores(models: Sequence[str], counts: Integers, totals: Float64s) -> Float32s:
    """Log probabilities from rows of counts, smoothed towards the `totals` of the whole bank."""
    columns = [np.empty((len(counts), 0))]
    for model, direction in _distributions(models):
        triggers = [trigger(direction, steps) for steps in ORIENTATION_MODELS[model].values()]
        members = np.array(triggers) >> np.arange(2 * STEPS)[:, None] & 1
        prior = (totals[:, None] * members).sum(axis=0) + 1
        smoothed = counts @ members + _PRIOR_WEIGHT * prior / prior.sum()
        columns.append(np.log(smoothed / smoothed.sum(axis=1, keepdims=True)))
    return np.hstack(columns).astype(np.float32)


def _distributions(models: Sequence[str]) -> Iterator[tuple[str, str]]:
    return ((model, direction) for model in models for direction in DIRECTIONS)
