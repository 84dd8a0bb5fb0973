"""The beam search, for one system and one set of weights."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from gapsmt.bank.settings import MAX_SPAN
from gapsmt.corpus.sentences import Sentences
from gapsmt.decoder import _kernel
from gapsmt.decoder.batch import Arrays, Batch, Derivation, Derivations, Request
from gapsmt.decoder.prefix import BEAM_FACTOR, SLACK_FACTOR, Prefix
from gapsmt.decoder.system import System
from gapsmt.support.arrays import Float64s, Int32s, Int64s, UInt32s
from gapsmt.support.storage import damage_reported

DEFAULT_BEAM = 24
_FORCED_SPLITS = 16  # the ways kept to share out a line's words among its first sentences


class Pruning(NamedTuple):
    """See `Pruning` in stack.hpp."""

    beam: int
    closed_beam: int
    pop_limit: int
    threshold: float
    ngram_slack: float
    cost_slack: float

    @classmethod
    def for_beam(cls, beam: int, scale: float, ngram_scale: float = 0) -> Self:
        """All limits, from the one knob.

        Weights have no scale of their own, so the limits take theirs from the score of one nat in
        every probability (`scale`) or in every n-gram model (`ngram_scale`).
        """
        threshold, width = 2.1 * beam**0.16 * scale or math.inf, beam**0.28
        return cls(beam, 1 + beam // 4, 50 * beam, threshold, width * ngram_scale / 2, width / 5)


class Decoder:
    """Threads may share one. It remembers scored options, so keep it from batch to batch."""

    def __init__(self, system: System, weights: Float64s, *, max_gaps: int | None = None) -> None:
        self.system, self.weights, self.max_gaps = system, weights, max_gaps
        with damage_reported():
            self._kernel = _kernel.Decoder(
                bank=system.bank,
                streams=tuple(system.streams.values()),
                context=system.context,
                weights=system.kernel_weights(weights).tolist(),
                distortion_limit=system.distortion_limit,
                max_gaps=MAX_SPAN if max_gaps is None else min(max_gaps, MAX_SPAN),
                max_options=system.max_options,
            )
        self.scales = _scales(system, weights)
        """The score of one nat in every probability, and in every n-gram model."""

    def kernel_model(self) -> _kernel.Model:
        """The bank, n-gram models and weights, for another kernel to score with."""
        return self._kernel.model()

    def decode(
        self, batch: Batch, *, beam: int = DEFAULT_BEAM, nbest: int | Int64s = 1
    ) -> Derivations:
        """Up to `nbest` distinct translations of each sentence, and always one.

        `nbest` is one number, or one for each sentence.
        """
        sizes = np.full(len(batch.starts) - 1, nbest, dtype=np.int64)
        pruning = Pruning.for_beam(beam, *self.scales)
        with damage_reported():
            return self.derivations(self._kernel.decode(batch, pruning, sizes))

    def force(self, requests: Sequence[Request], target: Sequence[int]) -> list[Derivation] | None:
        """The best derivations of a line's sentences that spell `target` together, if any do."""
        words = np.array(target, dtype=np.int32)
        best: dict[int, tuple[float, list[Derivation]]] = {0: (0.0, [])}  # by the words spelt
        for request in requests:
            shorter, best = sorted(best.items())[-_FORCED_SPLITS:], {}
            for offset, (score, earlier) in shorter:
                with damage_reported():
                    found = self.derivations(
                        self._kernel.force(Batch.of([request]), words[offset:])
                    )
                for row, total in enumerate(score + found.scores):
                    end = offset + len(found.translations[row])
                    if end not in best or total > best[end][0]:
                        best[end] = total, [*earlier, Derivation.of(found, row)]
        return best[len(words)][1] if len(words) in best else None

    def complete(
        self, request: Request, prefix: Prefix, *, beam: int = DEFAULT_BEAM, count: int = 1
    ) -> Derivations:
        """For each of the `count` likeliest words after a prefix, the best derivation that has it.

        There is always one. Its score counts the synthetic steps, which have no features.
        """
        sizes = round(BEAM_FACTOR * beam), beam
        first, then = (Pruning.for_beam(size, *self.scales) for size in sizes)
        first = first._replace(ngram_slack=SLACK_FACTOR * first.ngram_slack)
        with damage_reported():
            found = self._kernel.complete(Batch.of([request]), prefix, first, then, count)
        return replace(self.derivations(found), scores=found["scores"])

    def derivations(self, found: Arrays) -> Derivations:
        """What a kernel found, with the features and scores of this system."""
        features = self.system.features(found["features"])
        return Derivations(
            starts=found["starts"],
            translations=Sentences(found["words"], found["word_starts"]),
            features=features,
            scores=(features * self.weights).sum(axis=1),
            segments=found["segments"],
            segment_starts=found["segment_starts"],
        )

    def graph(self, request: Request, beam: int) -> tuple[UInt32s, Float64s, Int32s]:
        """The edges of the search graph, their scores and their words; see graph.hpp."""
        with damage_reported():
            return self._kernel.graph(Batch.of([request]), Pruning.for_beam(beam, *self.scales))

    def options(self, request: Request) -> list[_kernel.PlacedOption]:
        """What the search chooses from."""
        with damage_reported():
            return self._kernel.options(Batch.of([request]))


def _scales(system: System, weights: Float64s) -> tuple[float, float]:
    """The scales of `Pruning.for_beam`."""
    sizes = dict(zip(system.feature_names, np.abs(weights).tolist(), strict=True))
    ngrams = sum(sizes[name] for name in system.streams)
    # The bank's probabilities are the features that charge for a copy; in an imported bank, all.
    features = system.bank.layout.features
    probabilities = [name for name, of_copy in features.items() if of_copy] or features
    return ngrams + sum(sizes[name] for name in probabilities), ngrams
