"""Moses's lexicalised reordering models, in terms of the steps that our search tells apart."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from gapsmt.bank.orientations import Step, trigger
from gapsmt.moses.ini import Feature
from gapsmt.moses.support import file_of
from gapsmt.moses.tables import LOWEST_SCORE
from gapsmt.support.progress import log

_RIGHTWARD = Step.MONOTONE | Step.BLOCK_MONOTONE | Step.RIGHT
_ORIENTATIONS = "msd", "mslr", "monotonicity", "leftright"
_DIRECTIONS = {
    "backward": ("backward",),
    "unidirectional": ("backward",),
    "forward": ("forward",),
    "bidirectional": ("backward", "forward"),
}
_OTHER_PARTS = "wbe", "phrase", "hier", "f", "fe", "allff", "collapseff"


@dataclass(frozen=True)
class Reordering:
    name: str
    path: Path
    by_target: bool
    """Whether a row is for a pair of phrases (fe), not for a source phrase alone (f)."""
    triggers: list[int]
    """This and the next two have an item for each column of the table."""
    weights: list[float]
    defaults: list[float]
    """The log scores of a pair that the table lacks."""

    @classmethod
    def of(cls, feature: Feature) -> Self:
        kind, line = feature.arguments.get("type", ""), feature.line
        parts = kind.split("-")
        orientations = [part for part in parts if part in _ORIENTATIONS]
        if not orientations or {*parts} - {*_ORIENTATIONS, *_DIRECTIONS, *_OTHER_PARTS}:
            raise line.error(
                f"{kind!r} is no type of reordering. Give one like wbe-msd-bidirectional-fe."
            )
        directions = next((_DIRECTIONS[x] for x in parts if x in _DIRECTIONS), ("backward",))
        triggers = [
            trigger(direction, steps)
            for direction in directions
            for steps in _columns(orientations[-1], direction, hierarchical="hier" in parts)
        ]
        if "hier" in parts:
            log.warning(
                "%s: hierarchical orientations are read off the coverage, so a sentence with "
                "nested reordering may not get Moses's score.",
                line.place,
            )
        sharing = len(triggers) // len(directions) if "collapseff" in parts else 1
        feature.check_weights(len(triggers) // sharing)
        weights = [weight for weight in feature.weights for _ in range(sharing)]
        defaults = _defaults(feature, len(triggers))
        return cls(feature.name, file_of(feature), "f" not in parts, triggers, weights, defaults)


def _columns(orientations: str, direction: str, *, hierarchical: bool) -> list[Step]:
    monotone, swap = Step.MONOTONE, Step.SWAP
    if hierarchical and direction == "backward":
        monotone, swap = monotone | Step.BLOCK_MONOTONE, swap | Step.BLOCK_SWAP
    elif hierarchical:  # looking ahead, Moses hopes that the words passed over will form a block
        monotone, swap = monotone | Step.RIGHT, swap | Step.LEFT
    apart = ~(monotone | swap)
    return {
        "msd": [monotone, swap, apart],
        "mslr": [monotone, swap, apart & ~_RIGHTWARD, apart & _RIGHTWARD],
        "monotonicity": [monotone, ~monotone],
        "leftright": [_RIGHTWARD, ~_RIGHTWARD],
    }[orientations]


def _defaults(feature: Feature, columns: int) -> list[float]:
    if "default-scores" not in feature.arguments:
        return [0.0] * columns
    scores = list(map(feature.line.number_in, feature.arguments["default-scores"].split(",")))
    if len(scores) != columns or min(scores) < 0:
        raise feature.line.error(f"default-scores needs {columns} probabilities. Correct it.")
    return [math.log(score) if score else LOWEST_SCORE for score in scores]
