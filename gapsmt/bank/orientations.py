"""Lexicalised reordering: how likely each bi-segment is to follow and precede in each direction."""

from collections.abc import Iterator, Sequence
from enum import IntFlag

import numpy as np

from gapsmt.support.arrays import Integers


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


def trigger(direction: str, steps: Step) -> int:
    """When a feature counts: a bit for each step into the bi-segment, then for each step out."""
    return int(steps) << STEPS * DIRECTIONS.index(direction)


def orientation_triggers(models: Sequence[str]) -> dict[str, int]:
    """The features of these models."""
    return {
        f"{model}_{direction}_{name}": trigger(direction, steps)
        for model, direction in _distributions(models)
        for name, steps in ORIENTATION_MODELS[model].items()
    }


def orientation_priors(models: Sequence[str], totals: Integers) -> dict[str, float]:
    """Each feature's share of its direction, from the `totals` of each step in the whole bank."""
    priors = {}
    for model, direction in _distributions(models):
        counts = {
            name: 1 + int(totals[trigger(direction, steps) >> np.arange(2 * STEPS) & 1 == 1].sum())
            for name, steps in ORIENTATION_MODELS[model].items()
        }
        for name, count in counts.items():
            priors[f"{model}_{direction}_{name}"] = count / sum(counts.values())
    return priors


def _distributions(models: Sequence[str]) -> Iterator[tuple[str, str]]:
    return ((model, direction) for model in models for direction in DIRECTIONS)
