"""The model of one sentence, which knows nothing of strategies (Patry 2006, section 4.1)."""

import math
from collections.abc import Hashable, Iterator
from functools import cached_property

from gapsmt.decoder.batch import Batch, Request
from gapsmt.decoder.decoder import DEFAULT_BEAM, Decoder
from gapsmt.decoder.plain.cost import Cost
from gapsmt.decoder.plain.heuristics import Heuristic
from gapsmt.decoder.plain.hypothesis import Hypothesis
from gapsmt.decoder.plain.ngram_bounds import joined, run_bounds
from gapsmt.decoder.plain.partial import Generator, PartialTranslation
from gapsmt.decoder.plain.transformations import Run, Transformation, transformations_of
from gapsmt.lm.model import EMPTY_CONTEXT

_ROUNDING = 1e-4
"""More than the share of a score by which single and double precision differ."""


class SearchSpace:
    """All the derivations of one sentence. A strategy is given one; it never makes one."""

    def __init__(self, _decoder: Decoder, _request: Request, _beam: int = DEFAULT_BEAM) -> None:
        self._decoder, self._request, self._beam = _decoder, _request, _beam
        system = _decoder.system
        self.length = len(_request.words)
        """The number of source words."""
        options = transformations_of(_decoder, _request)
        self._generator = Generator(options, self.length, _request.walls, system.distortion_limit)
        self._cost = Cost(system, _decoder.weights)
        self._has_orientations = bool(system.bank.layout.orientation_features)

    def start(self) -> Hypothesis:
        """The hypothesis that has translated nothing."""
        context = self._cost.start
        score = 0.0 if self.length else self._cost.read(context.states, self._cost.end)[0]
        return Hypothesis(score, PartialTranslation(), context)

    def transformations(self, hypothesis: Hypothesis) -> Iterator[Transformation]:
        """The steps that a hypothesis may take."""
        return self._generator(hypothesis._partial)

    def apply(self, hypothesis: Hypothesis, transformation: Transformation) -> Hypothesis:
        """The hypothesis after one of its `transformations`."""
        before = hypothesis._partial
        after = before.after(transformation)
        fresh = after.prefix[len(before.prefix) :]
        if after.source.coverage == self._generator.everything:
            fresh += self._cost.end
        added, context = self._cost.update(
            hypothesis._context, before.source, transformation, fresh
        )
        return Hypothesis(hypothesis.score + added, after, context, hypothesis, transformation)

    def is_complete(self, hypothesis: Hypothesis) -> bool:
        return hypothesis._partial.source.coverage == self._generator.everything

    def state(self, hypothesis: Hypothesis) -> Hashable:
        """All that the future depends on: hypotheses with equal states may be recombined."""
        if self.is_complete(hypothesis):
            return None
        source, _, waiting = hypothesis._partial
        return source if self._has_orientations else source[:-1], waiting, hypothesis._context

    def estimate(self, hypothesis: Hypothesis) -> float:
        """A quick guess at the score of the hypothesis's best completion."""
        return self._estimate.priority(hypothesis)

    def bound(self, hypothesis: Hypothesis) -> float:
        """A score that no completion passes. The first call may raise `BudgetError`."""
        return self._bound.priority(hypothesis)

    @cached_property
    def _estimate(self) -> Heuristic:
        def without_context(run: Run) -> float:
            return self._cost.read((EMPTY_CONTEXT,) * len(self._cost.models), run)[0]

        return Heuristic(self._generator, self._cost, without_context, without_context, 0)

    @cached_property
    def _bound(self) -> Heuristic:
        bounds = run_bounds(self._generator.matches, self._cost)
        return Heuristic(
            self._generator, self._cost, bounds.__getitem__, joined(bounds), self.length
        )

    def _floor(self, nbest: int) -> float:
        """A score that `nbest` translations are known to reach, since the C++ beam found them."""
        scores = self._decoder.decode(
            Batch.of([self._request]), beam=self._beam, nbest=nbest
        ).scores
        worst = float(scores.min()) if len(scores) == nbest else -math.inf
        return worst - _ROUNDING * (1 + abs(worst))
