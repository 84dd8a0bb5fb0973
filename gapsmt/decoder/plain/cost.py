"""The cost: what each step adds to the features, and so to the score. Higher is better."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from gapsmt.bank.orientations import DIRECTIONS, Step, trigger
from gapsmt.corpus.vocabulary import SENTENCE_END
from gapsmt.decoder.batch import COPIED, LAST_RESORT, TEMPLATES, Kind
from gapsmt.decoder.plain.partial import PartialTranslation, SourceState
from gapsmt.decoder.plain.transformations import Run, Transformation
from gapsmt.decoder.system import COUNTERS, GUESS_FEATURES, System
from gapsmt.support.arrays import Float64s

STEP_INDEX = {step: index for index, step in enumerate(Step)}
BACKWARD, FORWARD = range(2)

States = tuple[int, ...]
"""The state of each n-gram model."""


class Context(NamedTuple):
    """All that the cost must remember of the steps so far."""

    states: States
    forward: tuple[float, ...]
    """What the last bi-segment adds for each orientation of the next."""


class OwnScores(NamedTuple):
    """What a transformation adds by itself, and for each orientation into it and out of it."""

    own: float
    backward: tuple[float, ...]
    forward: tuple[float, ...]


class Cost:
    """Vectors here hold the counters, the bank's scores, its orientations, then the streams."""

    def __init__(self, system: System, weights: Float64s) -> None:
        self._system, layout = system, system.bank.layout
        self.models = [stream.model for stream in system.streams.values()]
        sizes = len(COUNTERS) + len(layout.features), len(layout.orientation_features)
        self._own_weights, self._orientation_weights, streams = np.split(
            system.kernel_weights(weights), np.cumsum(sizes)
        )
        self.stream_weights: list[float] = streams.tolist()
        self.jump_weight = float(self._own_weights[COUNTERS.index("jumps")])
        self.template_weight = float(self._own_weights[COUNTERS.index("template_order")])
        self.start = Context(tuple(model.start for model in self.models), (0.0,) * len(Step))
        self.end: Run = ((SENTENCE_END,) * (1 + len(self.models)),)
        masks = [[trigger(direction, step) for step in Step] for direction in DIRECTIONS]
        # By direction, step and feature.
        self._triggered = np.array(masks)[:, :, None] & layout.triggers != 0
        self.own_scores, self.read = cache(self._own_scores), cache(self._read)
        self._step = cache(self._look_up)

    def update(
        self, context: Context, source: SourceState, transformation: Transformation, fresh: Run
    ) -> tuple[float, Context]:
        """The score of a step after which `fresh` joins the gap-free prefix, and its context."""
        scores, positions = self.own_scores(transformation), transformation.source_positions
        orientation = STEP_INDEX[source.orientation_to(positions)]
        ngrams, states = self.read(context.states, fresh)
        reordering = self.jump_weight * source.jump_to(positions)
        reordering += self.template_weight * source.templates_to(transformation)
        reordering += context.forward[orientation] + scores.backward[orientation]
        return scores.own + reordering + ngrams, Context(states, scores.forward)

    def features(self, derivation: Sequence[Transformation]) -> Float64s:
        """The features of a whole derivation, from scratch, in the order of the weights."""
        own, orientations = np.zeros(len(self._own_weights)), np.zeros(self._triggered.shape[2])
        partial, previous = PartialTranslation(), None
        for each in derivation:
            own += self._own_features(each)
            own[COUNTERS.index("jumps")] += partial.source.jump_to(each.source_positions)
            own[COUNTERS.index("template_order")] += partial.source.templates_to(each)
            orientation = STEP_INDEX[partial.source.orientation_to(each.source_positions)]
            orientations += self._orientation_features(each)[BACKWARD, orientation]
            if previous:
                orientations += self._orientation_features(previous)[FORWARD, orientation]
            partial, previous = partial.after(each), each
        streams, _ = self._stream_features(self.start.states, partial.prefix + self.end)
        row: Float64s = self._system.features(np.concatenate([own, orientations, streams]))[0]
        return row

    def _own_features(self, transformation: Transformation) -> Float64s:
        gaps = transformation._target.count(None)
        counts: dict[str, float] = {
            "words": len(transformation._target) - gaps,
            "segments": 1,
            "source_gaps": transformation._source_gaps,
            "target_gaps": gaps,
            "copies": transformation._entry in (COPIED, LAST_RESORT),
            "templates": transformation._entry in TEMPLATES,
            **transformation._context_features,
        }
        if guess := transformation._guess:
            if guess.kind != Kind.COPY:
                counts[GUESS_FEATURES[min(guess.kind, Kind.COMPOUND)]] = 1
            counts["guess_probability"] = guess.log_probability
        return np.array(
            [*(counts.get(name, 0) for name in COUNTERS), *transformation._scores], float
        )

    def _orientation_features(self, transformation: Transformation) -> Float64s:
        return np.where(self._triggered, transformation._orientations, 0.0)

    def _stream_features(self, states: States, run: Run) -> tuple[list[float], States]:
        scores, following = [0.0] * len(states), list(states)
        for _word, *tokens in run:
            for stream, token in enumerate(tokens):
                score, following[stream] = self._step(stream, following[stream], token)
                scores[stream] += score
        return scores, tuple(following)

    def _look_up(self, stream: int, state: int, token: int) -> tuple[float, int]:
        asked = np.array([state], np.uint32), np.array([token], np.int32)
        scores, states = self.models[stream].steps(*asked)
        return scores.item(), states.item()

    def _own_scores(self, transformation: Transformation) -> OwnScores:
        own = (self._own_features(transformation) * self._own_weights).sum()
        steps = (self._orientation_features(transformation) * self._orientation_weights).sum(axis=2)
        return OwnScores(float(own), *map(tuple, steps.tolist()))

    def _read(self, states: States, run: Run) -> tuple[float, States]:
        """The weighted n-gram score of some words, and the states after them."""
        scores, states = self._stream_features(states, run)
        return sum(map(float.__mul__, self.stream_weights, scores)), states
