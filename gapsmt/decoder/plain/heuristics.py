"""What the rest of a derivation will add: a quick estimate, or a bound that it cannot pass."""

import math
from collections.abc import Callable, Iterator
from functools import cache

from gapsmt.decoder.plain.cost import Cost
from gapsmt.decoder.plain.hypothesis import Hypothesis
from gapsmt.decoder.plain.partial import Generator, SourceState, first_uncovered
from gapsmt.decoder.plain.transformations import Run, Transformation, runs_of


class Heuristic:
    """The best tiling of the uncovered words, where each transformation is valued by itself.

    Order and fit are ignored, and each step gets its best orientations and templates. So the
    heuristic is admissible whenever no run of words is valued under its weighted n-gram score.
    """

    def __init__(
        self,
        generator: Generator,
        cost: Cost,
        of_run: Callable[[Run], float],
        of_waiting_run: Callable[[Run], float],
        longest_jump: int,
    ) -> None:
        self._generator, self._cost, self._of_run = generator, cost, of_run
        self._jump_reward = max(cost.jump_weight, 0) * longest_jump
        self._values = {each: self._value(each) for match in generator.matches for each in match}
        self._ranked = {
            match[0]._coverage: sorted(match, key=self._values.__getitem__, reverse=True)
            for match in generator.matches
        }
        self._tilings = {generator.everything: of_run(cost.end)}
        self._of_waiting = cache(lambda cells: sum(map(of_waiting_run, runs_of(cells))))

    def priority(self, hypothesis: Hypothesis) -> float:
        """The score, with the heuristic added."""
        source = hypothesis._partial.source
        if source.coverage == self._generator.everything:
            return hypothesis.score
        return self._settled(hypothesis) + self._of_source(source)

    def transformations(self, hypothesis: Hypothesis, floor: float) -> Iterator[Transformation]:
        """Those of the generator that may reach `floor`, found without an n-gram look-up."""
        partial, settled = hypothesis._partial, self._settled(hypothesis)
        for match in self._generator.reachable(partial.source):
            jump = partial.source.jump_to(match[0].source_positions)
            needed = floor - settled - min(self._cost.jump_weight, 0) * jump
            needed -= self._of_source(partial.source.after(match[0]))
            for each in self._generator.fitting(partial, self._ranked[match[0]._coverage]):
                if self._values[each] < needed:
                    break
                yield each

    def _value(self, transformation: Transformation) -> float:
        scores = self._cost.own_scores(transformation)
        orientations = max(scores.backward) + max(0, *scores.forward)  # the last has no step out
        ngrams = sum(map(self._of_run, transformation._runs))
        templates = max(0, self._cost.template_weight * transformation._swap_odds)
        return scores.own + orientations + templates + self._jump_reward + ngrams

    def _settled(self, hypothesis: Hypothesis) -> float:
        """The score, and what the steps so far have yet to add."""
        waiting = self._of_waiting(hypothesis._partial.waiting)
        return hypothesis.score + max(hypothesis._context.forward) + waiting

    def _of_source(self, source: SourceState) -> float:
        """Some step must start at the first uncovered word, so the jump to it is certain."""
        is_done = source.coverage == self._generator.everything
        jump = 0 if is_done else abs(source.cursor - first_uncovered(source.coverage))
        return min(self._cost.jump_weight, 0) * jump + self._tiling(source.coverage)

    def _tiling(self, coverage: int) -> float:
        """A memoised recursion on the first uncovered word, unrolled for long sentences."""
        tilings, pending = self._tilings, [coverage]
        while coverage not in tilings:
            covered = pending[-1]
            steps = {
                covered | match[0]._coverage: self._values[self._ranked[match[0]._coverage][0]]
                for match in self._generator.starting_at[first_uncovered(covered)]
                if not covered & match[0]._coverage
            }
            if unknown := [after for after in steps if after not in tilings]:
                pending.append(unknown[0])
            else:
                ways = (value + tilings[after] for after, value in steps.items())
                tilings[pending.pop()] = max(ways, default=-math.inf)
        return tilings[coverage]
