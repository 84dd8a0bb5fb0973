"""Translating lines: prepare their sentences, search, and put the text back together."""

import heapq
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, pairwise
from typing import TYPE_CHECKING, TypeVar

from gapsmt.decoder.batch import Batch, Derivations, Request
from gapsmt.decoder.decoder import DEFAULT_BEAM
from gapsmt.store.stored import StoredModel
from gapsmt.support.parallel import ordered_map
from gapsmt.text.prepared import PreparedLine, one_line
from gapsmt.translation.decoded import Decoded
from gapsmt.translation.glossary import Glossary
from gapsmt.translation.imposed_terms import Imposed, impose
from gapsmt.translation.posteriors import POSTERIOR_NBEST, with_posteriors
from gapsmt.translation.requests import OpenVocabulary, request_of
from gapsmt.translation.results import Translation

if TYPE_CHECKING:
    from gapsmt.decoder.plain.strategies import Strategy

Result = TypeVar("Result")

CHUNK_LINES = 25
"""The lines of one task: few, so that workers finish together."""


@dataclass(frozen=True)
class Translator:
    model: StoredModel
    max_gaps: int | None = None
    beam: int = DEFAULT_BEAM
    jobs: int | None = None
    glossary: Glossary | None = None
    strategy: "Strategy | None" = None
    """A search in Python. None is the C++ beam, which imports none of them."""

    def texts(self, lines: Sequence[str]) -> Iterator[str]:
        """The best translation of each line."""
        return self._in_chunks(self._texts, lines)

    def lists(
        self, lines: Sequence[str], nbest: int, *, posteriors: bool = False
    ) -> Iterator[list[Translation]]:
        """The best distinct translations of each line."""
        if not posteriors:
            return self._in_chunks(partial(self._lists, nbest=nbest), lines)
        lists = self.lists(lines, max(nbest, POSTERIOR_NBEST))
        return (with_posteriors(self.model, best, nbest) for best in lists)

    def _in_chunks(
        self, translate: Callable[[Sequence[str]], list[Result]], lines: Sequence[str]
    ) -> Iterator[Result]:
        if self.strategy:
            from gapsmt.decoder.plain.decoding import line_by_line

            return line_by_line(translate, lines)
        chunks = [lines[at : at + CHUNK_LINES] for at in range(0, len(lines), CHUNK_LINES)]
        jobs = self.jobs if len(chunks) > 1 else 1
        return chain.from_iterable(ordered_map(translate, chunks, jobs, brief=True))

    def _prepare(self, text: str) -> tuple[PreparedLine, list[list[Imposed]]]:
        codec = self.model.text.codec
        line = codec.prepare(one_line(text))
        if self.glossary:
            return impose(self.glossary, line, codec)
        return line, [[] for _ in line.sentences]

    def _decode(self, batch: Batch, nbest: int = 1) -> Derivations:
        return self.model.decoder(self.max_gaps).decode(batch, beam=self.beam, nbest=nbest)

    def _derive(self, requests: Sequence[Request], nbest: int) -> Derivations:
        if not self.strategy:
            return self._decode(Batch.of(requests), nbest)
        from gapsmt.decoder.plain.decoding import decode

        decoder = self.model.decoder(self.max_gaps)
        return decode(self.strategy, decoder, requests, beam=self.beam, nbest=nbest)

    def search(self, lines: Sequence[str], nbest: int) -> Decoded:
        """The derivations of the lines' sentences, on this thread."""
        text = self.model.text
        prepared, vocabulary = list(map(self._prepare, lines)), OpenVocabulary(text.target)
        requests = [
            request_of(sentence, text, vocabulary, terms)
            for line, all_terms in prepared
            for sentence, terms in zip(line.sentences, all_terms, strict=True)
        ]
        return Decoded(self.model, prepared, self._derive(requests, nbest), vocabulary)

    def _texts(self, lines: Sequence[str]) -> list[str]:
        if not (self.glossary or self.strategy) and all(
            map(self.model.text.codec.only_splits, lines)
        ):
            return self._split_texts(lines)
        decoded = self.search(lines, 1)
        return [decoded.text(line, [rows[0] for rows in lists]) for line, lists in decoded.lists()]

    def _split_texts(self, lines: Sequence[str]) -> list[str]:
        """Tokenised text needs no derivations, and tracing them would outlast the search."""
        text, sentences = self.model.text, [line.split() for line in lines]
        vocabulary, tokens = OpenVocabulary(text.target), list(chain.from_iterable(sentences))
        lengths = [len(sentence) for sentence in sentences if sentence]
        batch = Batch.unconstrained(lengths, text.source.ids(tokens), vocabulary.ids(tokens))
        found = self._decode(batch).translations
        words = vocabulary.words(found.words.tolist())
        texts = (" ".join(words[first:last]) for first, last in pairwise(found.starts.tolist()))
        return [next(texts) if sentence else "" for sentence in sentences]

    def _lists(self, lines: Sequence[str], nbest: int) -> list[list[Translation]]:
        decoded = self.search(lines, nbest)
        scores = decoded.derivations.scores.tolist()
        results = []
        for line, lists in decoded.lists():
            distinct: dict[str, Translation] = {}
            for rows in _best_combinations(lists, scores, nbest):
                translation = decoded.translation(line, rows)
                distinct.setdefault(translation.text, translation)
            results.append(list(distinct.values()))
        return results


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
