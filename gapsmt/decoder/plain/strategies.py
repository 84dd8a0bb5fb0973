"""Search strategies, after Patry 2006, section 2.2. Scores rise, so "best" is "highest"."""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import count

from gapsmt.decoder.plain import budget
from gapsmt.decoder.plain.hypothesis import Hypothesis
from gapsmt.decoder.plain.space import SearchSpace

Strategy = Callable[[SearchSpace, int], Iterable[Hypothesis]]
"""From a sentence and the number of translations wanted, to one or more complete hypotheses."""

_SLACK = 4.0
"""The nats by which an n-gram estimate may be too low at beam 1. Chosen on Hansard's tuning set."""


def exact(space: SearchSpace, nbest: int) -> list[Hypothesis]:
    """Dynamic programming (algorithm 2.1): every state that may matter, in topological order."""
    kept, successors = Recombination(space, nbest), _bounded_successors(space, nbest)
    layers: dict[int, list[Hypothesis]] = defaultdict(list, {0: [space.start()]})
    kept.admit(layers[0][0])
    for covered in range(space.length):
        for hypothesis in filter(kept.holds, layers.pop(covered, [])):
            for _, successor in successors(hypothesis):
                if kept.admit(successor):
                    layers[successor.covered].append(successor)
    return kept.complete()


def astar(space: SearchSpace, nbest: int) -> list[Hypothesis]:
    """A* (algorithm 2.2): always extend the hypothesis with the highest admissible bound."""
    kept, successors = Recombination(space, nbest), _bounded_successors(space, nbest)
    queue, start = Queue(), space.start()
    kept.admit(start)
    queue.push(math.inf, start)
    while queue.best > kept.last_score():
        if kept.holds(hypothesis := queue.pop()):
            for bound, successor in successors(hypothesis):
                if kept.admit(successor) and not space.is_complete(successor):
                    queue.push(bound, successor)
    return kept.complete()


def multistack(space: SearchSpace, nbest: int) -> list[Hypothesis]:
    """Multi-stack A* (algorithm 2.3): extend the best hypothesis of each stack in turn.

    It is not exact: it ranks by the estimate, takes no more than a beam's worth from a stack, and
    leaves a hypothesis whose estimate is too far under the translations that it has found.
    Hypotheses with gaps have stacks of their own, so dead ends cannot crowd out the others.
    """
    kept, start = Recombination(space, nbest), space.start()
    stacks = {(n, has_gap): Queue() for n in range(space.length + 1) for has_gap in (False, True)}
    kept.admit(start)
    stacks[0, False].push(math.inf, start)
    slack = _SLACK * math.sqrt(space._beam) * sum(map(abs, space._cost.stream_weights))
    for _ in range(space._beam):
        for stack in stacks.values():
            floor = kept.last_score() - slack
            while stack.best > floor and not kept.holds(stack.peek()):
                stack.pop()
            if stack.best <= floor:
                continue
            hypothesis = stack.pop()
            for transformation in space._estimate.transformations(hypothesis, floor):
                successor = space.apply(hypothesis, transformation)
                if kept.admit(successor) and not space.is_complete(successor):
                    stack_key = successor.covered, successor.has_gap
                    stacks[stack_key].push(space.estimate(successor), successor)
    return kept.complete()


STRATEGIES: dict[str, Strategy] = {"astar": astar, "multistack": multistack, "exact": exact}


def _bounded_successors(
    space: SearchSpace, nbest: int
) -> Callable[[Hypothesis], Iterator[tuple[float, Hypothesis]]]:
    """Successors with their bounds, less those that provably cannot enter the n-best list."""
    floor, hypotheses = space._floor(nbest), budget.Budget(budget.HYPOTHESES, "hypotheses")

    def successors(hypothesis: Hypothesis) -> Iterator[tuple[float, Hypothesis]]:
        for transformation in space._bound.transformations(hypothesis, floor):
            hypotheses.spend()
            successor = space.apply(hypothesis, transformation)
            if (bound := space.bound(successor)) >= floor:
                yield bound, successor

    return successors


class Recombination:
    """For each state, its `nbest` best hypotheses that differ in their words, best first."""

    def __init__(self, space: SearchSpace, nbest: int) -> None:
        self._state, self._nbest = space.state, nbest
        self._held: dict[Hashable, list[Hypothesis]] = defaultdict(list)

    def admit(self, fresh: Hypothesis) -> bool:
        """Keep a hypothesis if it is among the best of its state, and say whether it is."""
        held = self._held[self._state(fresh)]
        if len(held) == self._nbest and fresh.score <= held[-1].score:
            return False
        if held:
            words = fresh._partial.words
            if twin := next((each for each in held if each._partial.words == words), None):
                if fresh.score <= twin.score:
                    return False
                held.remove(twin)
        held.insert(sum(each.score >= fresh.score for each in held), fresh)
        del held[self._nbest :]
        return True

    def holds(self, hypothesis: Hypothesis) -> bool:
        return hypothesis in self._held[self._state(hypothesis)]

    def complete(self) -> list[Hypothesis]:
        return self._held[None]

    def last_score(self) -> float:
        """What a translation must beat to enter the list."""
        complete = self.complete()
        return complete[-1].score if len(complete) == self._nbest else -math.inf


class Queue:
    """Hypotheses by falling priority; among equals, the oldest first."""

    def __init__(self) -> None:
        self._heap: list[tuple[float, int, Hypothesis]] = []
        self._ages = count()

    @property
    def best(self) -> float:
        return -self._heap[0][0] if self._heap else -math.inf

    def push(self, priority: float, hypothesis: Hypothesis) -> None:
        heapq.heappush(self._heap, (-priority, next(self._ages), hypothesis))

    def peek(self) -> Hypothesis:
        return self._heap[0][2]

    def pop(self) -> Hypothesis:
        return heapq.heappop(self._heap)[2]
