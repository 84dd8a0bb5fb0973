"""Running a strategy on sentences, to give the same arrays as the C++ search."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

import numpy as np

from gapsmt.corpus.sentences import Sentences
from gapsmt.decoder.batch import Derivations, Request
from gapsmt.decoder.decoder import Decoder
from gapsmt.decoder.plain.budget import BudgetError
from gapsmt.decoder.plain.hypothesis import Hypothesis
from gapsmt.decoder.plain.partial import PartialTranslation
from gapsmt.decoder.plain.space import SearchSpace
from gapsmt.decoder.plain.strategies import STRATEGIES, Strategy
from gapsmt.support.arrays import starts_of
from gapsmt.support.errors import GapsmtError

Result = TypeVar("Result")


def strategy_of(strategy: str | Strategy) -> Strategy:
    if callable(strategy):
        return strategy
    if not isinstance(strategy, str) or strategy not in STRATEGIES:
        raise GapsmtError(
            f"There is no strategy {strategy!r}. Use beam, {', '.join(STRATEGIES)}, or a function."
        )
    return STRATEGIES[strategy]


def line_by_line(
    translate: Callable[[Sequence[str]], list[Result]], lines: Sequence[str]
) -> Iterator[Result]:
    """Threads would not speed Python up, and this way the line that is past a budget is known."""
    for number, line in enumerate(lines, 1):
        try:
            yield from translate([line])
        except BudgetError as error:
            raise BudgetError(f"Line {number}: {error}") from error


def decode(
    strategy: Strategy, decoder: Decoder, requests: Sequence[Request], *, beam: int, nbest: int
) -> Derivations:
    """Up to `nbest` distinct translations of each sentence, best first."""
    sizes, words, rows, segments = [], [], [], []
    for request in requests:
        space = SearchSpace(decoder, request, beam)
        found = _best_distinct(strategy, space, nbest)
        sizes.append(len(found))
        for hypothesis in found:
            words.append([cell[0] for cell in hypothesis._partial.prefix])
            rows.append(space._cost.features(hypothesis.derivation))
            segments.append(list(_segments(hypothesis)))
    features = np.array(rows, dtype=np.float64).reshape(len(rows), len(decoder.weights))
    return Derivations(
        starts_of(np.array(sizes, dtype=np.int64)),
        Sentences.of(words),
        features,
        (features * decoder.weights).sum(axis=1),
        np.array([row for each in segments for row in each], dtype=np.uint32).reshape(-1, 5),
        starts_of(np.array(list(map(len, segments)), dtype=np.int64)),
    )


def _best_distinct(strategy: Strategy, space: SearchSpace, nbest: int) -> list[Hypothesis]:
    given = strategy(space, nbest)
    found = [] if given is None or isinstance(given, Hypothesis) else list(given)
    if not found or not all(isinstance(h, Hypothesis) and space.is_complete(h) for h in found):
        raise GapsmtError(
            f"The strategy {getattr(strategy, '__name__', strategy)} must give a list of one or "
            "more complete hypotheses. One with a gap can be a dead end: keep some without."
        )
    distinct: dict[object, Hypothesis] = {}
    for hypothesis in sorted(found, key=lambda each: -each.score):
        distinct.setdefault(hypothesis._partial.words, hypothesis)
    return list(distinct.values())[:nbest]


def _segments(hypothesis: Hypothesis) -> Iterator[tuple[int, ...]]:
    """The rows of `Derivations.segments`."""
    partial = PartialTranslation()
    for each in hypothesis.derivation:
        start = each.source_positions[0]
        yield start, each._coverage >> start, len(partial.prefix), each._target_mask, each._entry
        partial = partial.after(each)
