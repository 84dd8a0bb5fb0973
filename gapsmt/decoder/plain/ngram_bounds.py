"""The most that the n-gram models can give each run of target words in one sentence.

A run is tried after every state that the sentence's other runs can lead to. These are the model's
own scores, weighted before the maximum is taken, so the bound holds for negative weights and for
positive back-offs alike. It is far tighter than a bound over all of the model's contexts.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from gapsmt.decoder.plain import budget
from gapsmt.decoder.plain.cost import Cost
from gapsmt.decoder.plain.partial import Match
from gapsmt.decoder.plain.transformations import Run
from gapsmt.lm.model import LanguageModel, States
from gapsmt.support.arrays import Float64s, Int32s

_BLOCK = 1 << 20
"""Pairs of a state and a run that are scored at once."""


def joined(bounds: dict[Run, float]) -> Callable[[Run], float]:
    """The bound of waiting words, which may join the runs of several transformations."""

    @cache
    def bound(run: Run) -> float:
        heads = (run[:cut] for cut in range(1, len(run) + 1))
        ways = (bounds[head] + bound(run[len(head) :]) for head in heads if head in bounds)
        return max(ways, default=-np.inf) if run else 0.0

    return bound


def run_bounds(matches: Sequence[Match], cost: Cost) -> dict[Run, float]:
    """A bound for each run of each transformation, and for the end of the sentence."""
    # The source words that a run uses up, whichever transformation it comes from.
    needs: dict[Run, int] = defaultdict(lambda: -1)
    for match in matches:
        for each in match:
            for run in each._runs:
                needs[run] &= each._coverage
    needs[cost.end] = 0
    runs = sorted(needs, key=len, reverse=True)
    groups: dict[int, list[int]] = defaultdict(list)
    for index, run in enumerate(runs):
        groups[needs[run]].append(index)
    bounds, look_ups = np.zeros(len(runs)), budget.Budget(budget.LOOK_UPS, "n-gram look-ups")
    for stream, (model, weight) in enumerate(zip(cost.models, cost.stream_weights, strict=True)):
        tokens = [[cell[1 + stream] for cell in run] for run in runs]
        bounds += _Closure(model, weight, tokens, groups, look_ups).explore(runs.index(cost.end))
    return dict(zip(runs, bounds.tolist(), strict=True))


class _Closure:
    """The states of one model that the runs reach, if no run follows one that it overlaps."""

    def __init__(
        self,
        model: LanguageModel,
        weight: float,
        runs: list[list[int]],
        groups: dict[int, list[int]],
        look_ups: budget.Budget,
    ) -> None:
        """`runs` come longest first, and `groups` lists them by the source words they need."""
        self._model, self._weight, self._groups, self._look_ups = model, weight, groups, look_ups
        self._lengths = np.array(list(map(len, runs)))
        self._tokens: Int32s = np.zeros((len(runs), len(runs[0])), dtype=np.int32)
        for row, run in zip(self._tokens, runs, strict=True):
            row[: len(run)] = run

    def explore(self, end: int) -> Float64s:
        """The best weighted score of each run. Nothing follows the run `end`."""
        best, nothing = np.full(len(self._tokens), -np.inf), np.empty(0, dtype=np.uint32)
        # Each state, with the source words that are surely used up on reaching it.
        used, fresh = {self._model.start: 0}, {self._model.start}
        while fresh:
            by_use: dict[int, list[int]] = defaultdict(list)
            for state in fresh:
                by_use[used[state]].append(state)
            fresh = set()
            for needs, members in self._groups.items():
                allowed = [np.array(each, np.uint32) for u, each in by_use.items() if not u & needs]
                states = np.concatenate([nothing, *allowed])
                for first in range(0, len(states), size := _BLOCK // len(members) + 1):
                    scores, following = self._read(members, states[first : first + size])
                    best[members] = np.maximum(best[members], (self._weight * scores).max(axis=1))
                    for state in np.unique(following[np.array(members) != end]).tolist():
                        if (narrower := used.get(state, -1) & needs) != used.get(state):
                            used[state] = narrower
                            fresh.add(state)
        return best

    def _read(self, runs: list[int], starts: States) -> tuple[Float64s, States]:
        """The score of each run (row) after each state (column), and the state that follows."""
        lengths = self._lengths[runs]
        self._look_ups.spend(int(lengths.sum()) * len(starts))
        scores, states = np.zeros((len(runs), len(starts))), np.tile(starts, (len(runs), 1))
        for at in range(lengths[0]):
            going = int((lengths > at).sum())
            tokens = np.repeat(self._tokens[runs[:going], at], len(starts))
            added, following = self._model.steps(states[:going].ravel(), tokens)
            scores[:going] += added.reshape(going, -1)
            states[:going] = following.reshape(going, -1)
        return scores, states
