"""The beam search, for one system and one set of weights."""

import math
from typing import NamedTuple, Self

import numpy as np

from gapsmt.bank.settings import MAX_SPAN
from gapsmt.corpus.sentences import Sentences
from gapsmt.decoder import _kernel
from gapsmt.decoder.batch import Batch, Derivations, Request
from gapsmt.decoder.system import System
from gapsmt.support.arrays import Float64s, Int32s, UInt32s
from gapsmt.support.storage import damage_reported

DEFAULT_BEAM = 30


class Pruning(NamedTuple):
    """See `Pruning` in stack.hpp."""

    beam: int
    closed_beam: int
    candidates: int
    threshold: float
    surprise: float

    @classmethod
    def for_beam(cls, beam: int, scale: float, ngram_scale: float = 0) -> Self:
        """All limits, from the one knob.

        Weights have no scale of their own, so the limits take theirs from the score of one nat in
        every probability (`scale`) or in every n-gram model (`ngram_scale`).
        """
        width = beam**0.28
        threshold = 2 * width * scale or math.inf
        return cls(beam, 1 + beam // 4, 50 * beam, threshold, width * ngram_scale)


class Decoder:
    """Threads may share one. It remembers scored options, so keep it from batch to batch."""

    def __init__(self, system: System, weights: Float64s, *, max_gaps: int | None = None) -> None:
        self.system, self.weights = system, weights
        bank, layout = system.bank, system.bank.layout
        kernel_weights = system.kernel_weights(weights)
        self._width = len(kernel_weights)
        with damage_reported():
            self._kernel = _kernel.Decoder(
                (
                    bank.roots,
                    bank.nodes,
                    bank.entries,
                    bank.words,
                    bank.scores,
                    np.array(list(layout.features.values()), dtype=np.float32),
                    bank.orientations,
                    np.array(list(layout.orientation_features.values()), dtype=np.uint32),
                    layout.source_gap_width,
                ),
                [
                    (*stream.model.tables, stream.model.start, stream.by_word, stream.by_position)
                    for stream in system.streams.values()
                ],
                kernel_weights.tolist(),
                system.distortion_limit,
                MAX_SPAN if max_gaps is None else min(max_gaps, MAX_SPAN),
                system.max_options,
            )
        self.scales = _scales(system, weights)
        """The score of one nat in every probability, and in every n-gram model."""

    def kernel_model(self) -> _kernel.Model:
        """The bank, n-gram models and weights, for another kernel to score with."""
        return self._kernel.model()

    def decode(self, batch: Batch, *, beam: int = DEFAULT_BEAM, nbest: int = 1) -> Derivations:
        """Up to `nbest` distinct translations of each sentence, and always one."""
        with damage_reported():
            starts, words, word_starts, segments, segment_starts, counted = self._kernel.decode(
                batch, Pruning.for_beam(beam, *self.scales), nbest
            )
        features = self.system.features(counted.reshape(-1, self._width))
        scores = (features * self.weights).sum(axis=1)
        translations = Sentences(words, word_starts)
        return Derivations(starts, translations, features, scores, segments, segment_starts)

    def graph(self, request: Request, beam: int) -> tuple[UInt32s, Float64s, Int32s]:
        """The edges of the search graph, their scores and their words; see graph.hpp."""
        with damage_reported():
            return self._kernel.graph(Batch.of([request]), Pruning.for_beam(beam, *self.scales))

    def options(self, request: Request) -> UInt32s:
        """What the search chooses from: rows of (source start, source mask, source gaps, entry)."""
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
