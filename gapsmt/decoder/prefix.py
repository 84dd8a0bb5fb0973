"""A typed prefix as the search takes it; see forced/prefix.hpp."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from gapsmt.decoder.system import MAX_DISTORTION, System
from gapsmt.support.arrays import Float64s, Int32s, Int64s, starts_of

# All were chosen on tuning sets. The costs and the temperature are in nats.
INSERTION, SUBSTITUTION, OMISSION, GUESS, TEMPERATURE = 2.0, 4.0, 1.0, 2.0, 0.8
# In the prefix, each of these limits is so many times that of translation.
BEAM_FACTOR, SLACK_FACTOR, DISTORTION_FACTOR = 2.5, 2.0, 5 / 3

_GUESSES = 5
_CONTEXT_WORDS = 5


class Prefix(NamedTuple):
    starts: Int64s
    allowed: Int32s
    synthetic: Int32s
    surcharges: Float64s
    insertion: float
    substitution: float
    omission: float
    guess: float
    temperature: float
    distortion_limit: int

    @classmethod
    def of(
        cls,
        typed: Sequence[Sequence[int]],
        following: Int32s,
        surcharges: Sequence[float],
        system: System,
        nat: float,
    ) -> Self:
        """`typed` has the ids that each whole word may be, the likeliest first.

        `following` has those of the next word, or none if it is free. `surcharges` are in nats,
        and `nat` is the score of one.
        """
        words = [each[0] for each in typed]
        rows = [*(np.array(sorted(each), np.int32) for each in typed), np.sort(following)]
        return cls(
            starts=starts_of(np.array(list(map(len, rows)), np.int64)),
            allowed=np.concatenate(rows),
            synthetic=np.array(words + _guesses(words, following, system), np.int32),
            surcharges=nat * np.array(surcharges, np.float64),
            insertion=INSERTION * nat,
            substitution=SUBSTITUTION * nat,
            omission=OMISSION * nat,
            guess=GUESS * nat,
            temperature=TEMPERATURE * nat,
            distortion_limit=min(
                round(system.distortion_limit * DISTORTION_FACTOR), MAX_DISTORTION
            ),
        )


def _guesses(words: list[int], following: Int32s, system: System) -> list[int]:
    """The next words that the language model likes best, for when the bank offers none of them."""
    model = next((each.model for each in system.streams.values() if each.is_of_words), None)
    if model and len(following) > _GUESSES:
        state = np.array([model.start], np.uint32)
        for word in words[-_CONTEXT_WORDS:]:
            _, state = model.steps(state, np.array([word], np.int32))
        scores, _ = model.steps(state.repeat(len(following)), following)
        following = following[np.argsort(-scores, kind="stable")]
    best: list[int] = following[:_GUESSES].tolist()
    return best
