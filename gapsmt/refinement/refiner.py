"""Refining lines: find where each starts, climb its sentences, and put the text back together."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from gapsmt.corpus.sentences import Sentences
from gapsmt.decoder.batch import Batch, Derivation, Derivations, Request, offsets_of
from gapsmt.decoder.decoder import DEFAULT_BEAM
from gapsmt.refinement.climber import OPERATIONS, Climber, Oracle, paraphrase_weight, pivot_index
from gapsmt.refinement.extra import ExtraModel, weighted_scores
from gapsmt.store.stored import StoredModel
from gapsmt.support.arrays import starts_of
from gapsmt.support.parallel import ordered_map
from gapsmt.text.prepared import one_line
from gapsmt.translation.decoded import Decoded
from gapsmt.translation.encoder import Encoder, Line
from gapsmt.translation.posteriors import POSTERIOR_NBEST, Aligned, Posteriors
from gapsmt.translation.results import Translation

CHUNK_LINES = 10


class Task(NamedTuple):
    source: str
    start: str | None = None
    """Another system's translation to start from, or None to start from the decoder's."""
    reference: str | None = None


class Refined(NamedTuple):
    translation: Translation
    edits: Counter[str]
    """By operation."""

    @property
    def is_reached(self) -> bool:
        """Whether the bank can spell the start. If it cannot, the start comes back unchanged."""
        return self.translation.score > -math.inf


@dataclass(frozen=True)
class Refiner:
    model: StoredModel
    operations: Collection[str]
    beam: int = DEFAULT_BEAM
    extra_models: Sequence[ExtraModel] = ()
    freeze: float | None = None
    jobs: int | None = None

    def refine(self, tasks: Sequence[Task]) -> Iterator[Refined]:
        decoder = self.model.decoder()
        if "paraphrase" in self.operations:
            pivot_index(decoder)  # once, before the threads
        chunks = [tasks[at : at + CHUNK_LINES] for at in range(0, len(tasks), CHUNK_LINES)]
        return chain.from_iterable(ordered_map(self._chunk, chunks, self.jobs))

    def _chunk(self, tasks: Sequence[Task]) -> list[Refined]:
        return list(map(_Worker(self).refine, tasks))


class _Worker:
    def __init__(self, settings: Refiner) -> None:
        self._settings, self._model = settings, settings.model
        self._decoder, self._codec = self._model.decoder(), self._model.text.codec
        self._climber = Climber(self._decoder, settings.operations)
        self._encoder = Encoder(self._model.text)

    def refine(self, task: Task) -> Refined:
        line = self._encoder.line(task.source)
        requests, reference = line.requests, self._encoder.reference
        if task.start is None:
            found = self._decoder.decode(Batch.of(requests), beam=self._settings.beam)
            starts = [Derivation.of(found, row) for row in range(len(requests))]
        elif (forced := self._decoder.force(requests, reference(task.start))) is not None:
            starts = forced
        else:
            return Refined(self._unreached(line, task.start), Counter())
        ends, edits = self._climb(requests, starts, task.reference)
        translation = self._translation(line, ends)
        if task.start is not None and _words(ends) == _words(starts):
            translation = replace(translation, text=one_line(task.start))
        return Refined(translation, edits)

    def _climb(
        self, requests: Sequence[Request], starts: Sequence[Derivation], reference: str | None
    ) -> tuple[list[Derivation], Counter[str]]:
        """A reference is of the whole line, so the other sentences count in a sentence's BLEU."""
        current, edits = list(starts), Counter[str]()
        wanted = None if reference is None else self._encoder.reference(reference)
        for at, request in enumerate(requests):
            oracle = None
            if wanted is not None:
                oracle = Oracle(wanted, _words(current[:at]), _words(current[at + 1 :]))
            current[at], counts = self._climber.climb(
                request,
                current[at],
                frozen=self._frozen(request, current[at]),
                oracle=oracle,
                extra_models=self._extra_scores if self._settings.extra_models else None,
            )
            edits += Counter(dict(zip(OPERATIONS, counts, strict=True)))
        return current, edits

    def _extra_scores(self, words: Sequence[int]) -> list[float]:
        return weighted_scores(self._settings.extra_models, self._encoder.target_words(words))

    def _frozen(self, request: Request, start: Derivation) -> list[int]:
        """A narrow beam's list would be sure of its errors, so the beam is at least the default."""
        least = self._settings.freeze
        if least is None:
            return []
        beam = max(self._settings.beam, DEFAULT_BEAM)
        best = self._decoder.decode(Batch.of([request]), beam=beam, nbest=POSTERIOR_NBEST)
        aligned = [_aligned(Derivation.of(best, row)) for row in range(len(best.scores))]
        posteriors = Posteriors(self._model, aligned, best.scores.tolist()).of(_aligned(start))
        return [word for word, each in zip(start.words, posteriors, strict=True) if each >= least]

    def _translation(self, line: Line, sentences: Sequence[Derivation]) -> Translation:
        weights = self._decoder.weights
        features = np.array([each.features for each in sentences]).reshape(-1, len(weights))
        derivations = Derivations(
            np.arange(len(sentences) + 1),
            Sentences.of(each.words for each in sentences),
            features,
            (features * weights).sum(axis=1),
            np.concatenate([np.empty((0, 5), np.uint32), *(each.segments for each in sentences)]),
            starts_of(np.array([len(each.segments) for each in sentences], dtype=np.int64)),
        )
        decoded = Decoded(self._model, [line], derivations, self._encoder)
        own = decoded.translation(line, list(range(len(sentences))))
        score, named = own.score, dict(own.features)
        for name, weight, value in self._more_features(sentences):
            score, named[name] = score + weight * value, value
        return replace(own, score=score, features=named)

    def _more_features(self, sentences: Sequence[Derivation]) -> Iterator[tuple[str, float, float]]:
        """The name, weight and value of each feature that the model lacks."""
        if "paraphrase" in self._settings.operations:
            value = math.fsum(each.paraphrase for each in sentences)
            yield "paraphrase", paraphrase_weight(self._decoder), value
        for number, model in enumerate(self._settings.extra_models, 1):
            words = (self._encoder.target_words(each.words) for each in sentences)
            scores = map(model.word_scores, words)
            yield f"extra_lm_{number}", model.weight, math.fsum(chain.from_iterable(scores))

    def _unreached(self, line: Line, start: str) -> Translation:
        return Translation(
            text=one_line(start),
            score=-math.inf,
            features={},
            segments=(),
            source_tokens=line.source_tokens,
            target_tokens=tuple(each.text for each in self._codec.term_tokens(one_line(start))),
        )


def _words(sentences: Sequence[Derivation]) -> list[int]:
    return [word for each in sentences for word in each.words]


def _aligned(derivation: Derivation) -> Aligned:
    sources = [0] * len(derivation.words)
    for source, source_mask, target, mask, _ in derivation.segments.tolist():
        for offset in offsets_of(mask):
            sources[target + offset] = source_mask << source
    return list(zip(derivation.words, sources, strict=True))
