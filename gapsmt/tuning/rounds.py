"""Tuning: decode, merge the lists, optimise on them, and again (Simard et al. 2005, section 3)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from gapsmt.corpus.sentences import Sentences
from gapsmt.metrics.line_scores import LineScores
from gapsmt.metrics.statistics import References, bleu, length_ratio, nist
from gapsmt.support.arrays import Float64s
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import log
from gapsmt.tuning.gradient import GradientAscent
from gapsmt.tuning.mert import CoordinateAscent
from gapsmt.tuning.pool import NBestLists, Pool
from gapsmt.tuning.restarts import Optimiser, best_of, random_starts
from gapsmt.tuning.settings import NAMES, TuningSettings
from gapsmt.tuning.space import METRICS, Space, norm

Decode = Callable[[Float64s, int], NBestLists]
"""Translates the tuning set with these weights, into lists of at most this length."""


@dataclass(frozen=True, eq=False)
class Round:
    """Weights, and the true scores of the decoder's output with them on the tuning set."""

    weights: Float64s
    nist: float
    bleu: float
    length_ratio: float
    score: float
    """In the metric that is tuned."""


@dataclass(frozen=True, eq=False)
class TuningResult:
    weights: Float64s
    start_score: float
    final_score: float
    """The decoded score of `weights` in the metric that was tuned; never under `start_score`."""
    rounds: tuple[Round, ...]
    """Round 0 has the starting weights."""


def tune_weights(
    decode: Decode,
    references: Sequence[Sentences],
    weights: Float64s,
    settings: TuningSettings,
    *,
    spellings: Sequence[str] = (),
    jobs: int | None,
) -> TuningResult:
    """Improve on `weights`. Each of `references` translates the whole tuning set.

    The result has about the scale of `weights`, and features that never vary within a list keep
    their weights exactly. Accuracy and chrF use the first reference, and the ids' `spellings`.
    """
    if not references or not any(len(reference.words) for reference in references):
        raise GapsmtError("The tuning set has no reference text. Give at least one sentence pair.")
    history = _History(decode, references, spellings, settings)
    history.add(np.array(weights, dtype=np.float64), settings.nbest)
    for number in range(1, settings.max_rounds + 1):
        proposal, is_worthwhile = _propose(history, jobs)
        if any(np.array_equal(proposal, earlier.weights) for earlier in history.rounds):
            break
        last = number == settings.max_rounds or not is_worthwhile
        history.add(proposal, 1 if last else settings.nbest)
        if last or history.has_settled():
            break
    start, chosen = history.rounds[0], history.chosen()
    return TuningResult(chosen.weights, start.score, chosen.score, tuple(history.rounds))


class _History:
    """The rounds so far, and their merged lists."""

    pool: Pool

    def __init__(
        self,
        decode: Decode,
        references: Sequence[Sentences],
        spellings: Sequence[str],
        settings: TuningSettings,
    ) -> None:
        self._decode, self._references, self.settings = decode, References(references), settings
        self._judge: References | LineScores = self._references
        if settings.metric == "accuracy" or settings.metric == "chrf":
            self._judge = LineScores(settings.metric, references[0], spellings)
        self.rounds: list[Round] = []

    def add(self, weights: Float64s, nbest: int) -> None:
        found, metric = self._decode(weights.copy(), nbest), self.settings.metric
        lists = Pool.of(found, self._judge)
        if not self.rounds:
            self.pool = lists
        elif nbest > 1:
            self.pool = self.pool.merged(lists)
        score = float(METRICS[metric](lists.totals(lists.starts[:-1])))
        totals = self._references.statistics(found.translations.select(found.starts[:-1])).sum(0)
        scores = float(nist(totals)), float(bleu(totals)), float(length_ratio(totals))
        report = f"NIST {scores[0]:.4f}, BLEU {scores[1]:.2f}"
        if self._judge is not self._references:
            report = f"{NAMES[metric]} {score:.2f}"
        log.info("Round %d: %s, length ratio %.3f", len(self.rounds), report, scores[2])
        self.rounds.append(Round(weights, *scores, score))

    def _scores(self) -> list[float]:
        return [earlier.score for earlier in self.rounds]

    def chosen(self) -> Round:
        """The latest round that is as good as any, within the margin: it saw the most lists."""
        scores = self._scores()
        bar = max(scores[0], max(scores) / (1 + self.settings.margin))
        return self.rounds[max(number for number, score in enumerate(scores) if score >= bar)]

    def has_settled(self) -> bool:
        """Whether the last two rounds scored about as the best before them did.

        After a round that scored much lower, tuning goes on: its lists show which weights to avoid.
        """
        scores = self._scores()
        if len(scores) < 3:
            return False
        best = max(scores[:-2])
        low, high = best / (1 + self.settings.margin), best * (1 + self.settings.tolerance)
        return all(low <= score <= high for score in scores[-2:])


def _propose(history: _History, jobs: int | None) -> tuple[Float64s, bool]:
    """The next weights, and whether they gain enough, and lie far enough, to need new lists."""
    settings, weights = history.settings, history.chosen().weights
    space = Space(history.pool, settings.metric)
    if space.dimensions == 0:
        return weights, False
    current, initial = space.direction(weights), space.direction(history.rounds[0].weights)
    optimiser: Optimiser = (
        CoordinateAscent(space)
        if settings.method == "mert"
        else GradientAscent(space, settings, current, initial)
    )
    random = np.random.default_rng([settings.seed, len(history.rounds)])
    starts = [current, *random_starts(current, settings.restarts, random)]
    found = best_of(optimiser, space, starts, settings.margin, jobs)
    gains = space.true_score(found) > space.true_score(current) * (1 + settings.tolerance)
    return space.weights(found, weights), gains and norm(found - current) >= settings.short_step
