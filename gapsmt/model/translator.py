"""Translating lines: prepare their sentences, search, and put the text back together."""

import heapq
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, pairwise
from typing import NamedTuple, TypeVar

from gapsmt.decoder.batch import COPIED, Batch, Derivations, offsets_of
from gapsmt.decoder.decoder import DEFAULT_BEAM
from gapsmt.model.requests import OpenVocabulary, request_of
from gapsmt.model.results import Segment, Translation
from gapsmt.model.stored import StoredModel
from gapsmt.parallel import ordered_map
from gapsmt.text.prepared import PreparedLine, TargetToken

Result = TypeVar("Result")

CHUNK_LINES = 25
"""The lines of one task: few, so that workers finish together."""


class _Searched(NamedTuple):
    """Some lines, and the derivations of their sentences."""

    lines: list[PreparedLine]
    derivations: Derivations
    vocabulary: OpenVocabulary

    def lists(self) -> Iterator[tuple[PreparedLine, list[range]]]:
        """Each line, with the rows of `derivations` for each of its sentences."""
        rows = (range(*ends) for ends in pairwise(self.derivations.starts.tolist()))
        return ((line, [next(rows) for _ in line.sentences]) for line in self.lines)

    def words(self, row: int) -> list[str]:
        return self.vocabulary.words(self.derivations.translations[row].tolist())

    def tokens(self, row: int) -> list[TargetToken]:
        words, tokens = self.words(row), {}
        for source, source_mask, target, mask, entry in self.derivations.segments_of(row).tolist():
            positions = [source + offset for offset in offsets_of(source_mask)]
            for offset in offsets_of(mask):
                at = target + offset
                tokens[at] = TargetToken(words[at], positions, entry == COPIED)
        return [tokens[at] for at in range(len(words))]


@dataclass(frozen=True)
class Translator:
    model: StoredModel
    max_gaps: int | None = None
    beam: int = DEFAULT_BEAM
    jobs: int | None = None

    def texts(self, lines: Sequence[str]) -> Iterator[str]:
        """The best translation of each line."""
        return self._in_chunks(self._texts, lines)

    def lists(self, lines: Sequence[str], nbest: int) -> Iterator[list[Translation]]:
        """The best distinct translations of each line."""
        return self._in_chunks(partial(self._lists, nbest=nbest), lines)

    def _in_chunks(
        self, translate: Callable[[Sequence[str]], list[Result]], lines: Sequence[str]
    ) -> Iterator[Result]:
        chunks = [lines[at : at + CHUNK_LINES] for at in range(0, len(lines), CHUNK_LINES)]
        jobs = self.jobs if len(chunks) > 1 else 1
        return chain.from_iterable(ordered_map(translate, chunks, jobs))

    def _search(self, lines: Sequence[str], nbest: int) -> _Searched:
        text = self.model.text
        prepared, vocabulary = list(map(text.codec.prepare, lines)), OpenVocabulary(text.target)
        sentences = (sentence for line in prepared for sentence in line.sentences)
        batch = Batch.of([request_of(sentence, text, vocabulary) for sentence in sentences])
        derivations = self.model.decoder(self.max_gaps).decode(batch, beam=self.beam, nbest=nbest)
        return _Searched(prepared, derivations, vocabulary)

    def _texts(self, lines: Sequence[str]) -> list[str]:
        searched, codec = self._search(lines, 1), self.model.text.codec
        return [
            codec.restore(line, [searched.tokens(rows[0]) for rows in lists])
            for line, lists in searched.lists()
        ]

    def _lists(self, lines: Sequence[str], nbest: int) -> list[list[Translation]]:
        searched = self._search(lines, nbest)
        scores = searched.derivations.scores.tolist()
        results = []
        for line, lists in searched.lists():
            distinct: dict[str, Translation] = {}
            for rows in _best_combinations(lists, scores, nbest):
                translation = self._translation(searched, line, rows)
                distinct.setdefault(translation.text, translation)
            results.append(list(distinct.values()))
        return results

    def _translation(self, searched: _Searched, line: PreparedLine, rows: list[int]) -> Translation:
        """The line's translation that takes one row of derivations for each sentence."""
        derivations = searched.derivations
        source_tokens: list[str] = []
        target_tokens: list[str] = []
        segments = []
        for sentence, row in zip(line.sentences, rows, strict=True):
            for source, source_mask, target, mask, _ in derivations.segments_of(row).tolist():
                source += len(source_tokens)
                target += len(target_tokens)
                segments.append(
                    Segment(
                        source_positions=tuple(source + at for at in offsets_of(source_mask)),
                        target_positions=tuple(target + at for at in offsets_of(mask)),
                    )
                )
            source_tokens += sentence.tokens
            target_tokens += searched.words(row)
        features = derivations.features[rows].sum(axis=0).tolist()
        return Translation(
            text=self.model.text.codec.restore(line, [searched.tokens(row) for row in rows]),
            score=float(derivations.scores[rows].sum()),
            features=dict(zip(self.model.system.feature_names, features, strict=True)),
            segments=tuple(segments),
            source_tokens=tuple(source_tokens),
            target_tokens=tuple(target_tokens),
        )


def _best_combinations(lists: list[range], scores: list[float], count: int) -> list[list[int]]:
    """The best ways to take one row from each list. The lists are sorted, best first."""
    best: list[tuple[float, list[int]]] = [(0.0, [])]
    for rows in lists:
        # The i-th best so far with the j-th row is beaten by i * j - 1 other combinations.
        pairs = (
            (score + scores[row], chosen, row)
            for rank, (score, chosen) in enumerate(best, 1)
            for row in rows[: count // rank]
        )
        kept = heapq.nlargest(count, pairs, key=lambda pair: pair[0])
        best = [(score, [*chosen, row]) for score, chosen, row in kept]
    return [chosen for _, chosen in best]
