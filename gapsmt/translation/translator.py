"""Translating lines: prepare their sentences, search, and put the text back together."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import accumulate, chain, pairwise
from typing import TYPE_CHECKING, TypeVar

from gapsmt.decoder.batch import Batch, Derivations, Request
from gapsmt.decoder.decoder import DEFAULT_BEAM
from gapsmt.store.stored import StoredModel
from gapsmt.support.parallel import Turns, ordered_map
from gapsmt.translation import rescored
from gapsmt.translation.decoded import Decoded
from gapsmt.translation.encoder import Encoder, Line
from gapsmt.translation.exact import choose, exact_texts, with_exact_match
from gapsmt.translation.glossary import Glossary
from gapsmt.translation.posteriors import POSTERIOR_NBEST, with_posteriors
from gapsmt.translation.results import Translation

if TYPE_CHECKING:
    from gapsmt.decoder.plain.strategies import Strategy

Item = TypeVar("Item")
Result = TypeVar("Result")

_SHORTEST_TASK, _LONGEST_TASK = 600, 6000  # characters


@dataclass(frozen=True)
class Translator:
    model: StoredModel
    max_gaps: int | None = None
    beam: int = DEFAULT_BEAM
    jobs: int | None = None
    glossary: Glossary | None = None
    strategy: "Strategy | None" = None
    """A search written in Python, or None for the C++ beam."""
    exact_matches: bool = True
    _encoding: Turns = field(default_factory=Turns, init=False, compare=False)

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
        chunks = chunks_of(lines, self.beam)
        return chain.from_iterable(ordered_map(translate, chunks, self.jobs))

    def search(self, lines: Sequence[str], nbest: int) -> Decoded:
        """The derivations of the lines' sentences, on this thread."""
        encoder = Encoder(self.model.text, self.glossary)
        return self._search(list(map(encoder.line, lines)), encoder, nbest)

    def _search(self, lines: list[Line], encoder: Encoder, nbest: int) -> Decoded:
        requests = [request for line in lines for request in line.requests]
        return Decoded(self.model, lines, self.derive(requests, nbest), encoder)

    def derive(self, requests: Sequence[Request], nbest: int = 1) -> Derivations:
        decoder = self.model.decoder(self.max_gaps)
        if not self.strategy:
            batch, sources = Batch.of(requests), [request.tokens for request in requests]
            return rescored.decode(self.model, decoder, batch, sources, self.beam, nbest)
        from gapsmt.decoder.plain.decoding import decode

        return decode(self.strategy, decoder, requests, beam=self.beam, nbest=nbest)

    def remembered(self, line: str) -> str | None:
        """The line's translation, if that is an exact match."""
        exact = self._exact(Encoder(self.model.text, self.glossary).line(line))
        if len(exact) < 2:
            return exact[0] if exact else None
        return choose(exact, *replace(self, exact_matches=False).texts([line]))

    def _exact(self, line: Line) -> list[str]:
        return exact_texts(self.model, line) if self.exact_matches else []

    def _texts(self, lines: Sequence[str]) -> list[str]:
        """A line with one exact match needs no search."""
        codec, memory = self.model.text.codec, self.model.memory if self.exact_matches else None
        if not (self.glossary or self.strategy) and all(map(codec.only_splits, lines)):
            exact = [memory.exact_matches(line) if memory else [] for line in lines]
            searched = iter(self._split_texts(_unsettled(lines, exact)))
        else:
            encoder = Encoder(self.model.text, self.glossary)
            with self._encoding.lock:
                encoded = list(map(encoder.line, lines))
                exact = list(map(self._exact, encoded))
            decoded = self._search(_unsettled(encoded, exact), encoder, 1)
            searched = (decoded.text(line, rows) for line, (rows,) in decoded.lists(1))
        return [each[0] if len(each) == 1 else choose(each, next(searched)) for each in exact]

    def _split_texts(self, lines: Sequence[str]) -> list[str]:
        """Tokenised text needs no derivations, and tracing them would outlast the search."""
        text, sentences = self.model.text, [line.split() for line in lines]
        encoder, tokens = Encoder(text), list(chain.from_iterable(sentences))
        lengths = [len(sentence) for sentence in sentences if sentence]
        with self._encoding.lock:
            ids, copies = text.source.ids(tokens), encoder.target_ids(tokens)
            batch = Batch.unconstrained(lengths, ids, copies, encoder.guesses(tokens, ids))
        decoder, sources = self.model.decoder(self.max_gaps), list(filter(None, sentences))
        found = rescored.decode(self.model, decoder, batch, sources, self.beam, 1).translations
        words = encoder.target_words(found.words.tolist())
        texts = (" ".join(words[first:last]) for first, last in pairwise(found.starts.tolist()))
        return [next(texts) if sentence else "" for sentence in sentences]

    def _lists(self, lines: Sequence[str], nbest: int) -> list[list[Translation]]:
        decoded, results = self.search(lines, nbest), []
        for line, best in decoded.lists(nbest):
            distinct: dict[str, Translation] = {}
            for rows in best:
                translation = decoded.translation(line, rows)
                distinct.setdefault(translation.text, translation)
            found = list(distinct.values())
            if exact := self._exact(line):
                text = choose(exact, found[0].text)
                found = with_exact_match(self.model, line, text, found)[:nbest]
            results.append(found)
        return results


def chunks_of(lines: Sequence[str], beam: int) -> Iterator[Sequence[str]]:
    """The tasks for the workers. They shrink towards the end, so that workers finish together.

    Python is quicker on a long one, since each search evicts it from the processor's caches. But
    Ctrl-C waits for a task, so a wide beam gets short ones.
    """
    starts, first = [*accumulate((len(line) + 1 for line in lines), initial=0)], 0
    longest = _LONGEST_TASK * DEFAULT_BEAM // max(beam, DEFAULT_BEAM)
    while first < len(lines):
        size = max(min((starts[-1] - starts[first]) // 6, longest), _SHORTEST_TASK)
        last = bisect_left(starts, starts[first] + size)
        yield lines[first:last]
        first = last


def _unsettled(lines: Sequence[Item], exact: list[list[str]]) -> list[Item]:
    return [line for line, matches in zip(lines, exact, strict=True) if len(matches) != 1]
