"""Completing a translation that someone has begun to type. docs/guide/completion.md."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, pairwise
from typing import NamedTuple

from gapsmt.decoder.batch import Derivations, Forced, Request
from gapsmt.decoder.prefix import Prefix
from gapsmt.support.limits import PREFIX_LENGTH
from gapsmt.text.continuing import Typed, folded
from gapsmt.text.prepared import TargetToken
from gapsmt.text.tokenising.tokens import NUMBER
from gapsmt.translation.decoded import trace
from gapsmt.translation.encoder import Encoder, Line
from gapsmt.translation.exact import exact_texts
from gapsmt.translation.translator import Translator
from gapsmt.translation.typed_words import TypedWords, WordReader

# In nats. A placeholder or an address is never lost, but the translator may overrule the glossary.
_ITEM_COST, _TERM_COST = 1000.0, 3.0


class Found(NamedTuple):
    """What the search found for a line's first sentences, taken as one."""

    derivations: Derivations
    starts: list[int]
    """Of each of those sentences among the source words, and then their end."""


class Completer:
    """For one line, on one thread."""

    def __init__(self, translator: Translator, source: str) -> None:
        self._translator, self._model = translator, translator.model
        self._encoder = Encoder(self._model.text, translator.glossary)
        self.line = self._encoder.line(source)
        self.reader = WordReader(self._model.text, self._encoder, self.line)

    def typed(self, prefix: str) -> Typed:
        return Typed(prefix, self.line.prepared, self._model.text.codec)

    def completions(self, prefix: str, limit: int) -> list[str]:
        """From one to `limit` texts that start with the prefix, and differ in the next word."""
        typed, distinct = self.typed(prefix), dict[str, str]()
        for text in self._candidates(prefix, typed, limit):
            rest = text[len(prefix) :]
            distinct.setdefault(rest[:1].strip() + folded("".join(rest.split()[:1])), text)
            if len(distinct) == limit:
                break
        return list(distinct.values())

    def _candidates(self, prefix: str, typed: Typed, limit: int) -> Iterator[str]:
        """The line's own translation stands for as long as the translator follows it."""
        texts = self._translator.texts([self.line.prepared.text])
        for text in chain(texts, exact_texts(self._model, self.line)):
            if text.startswith(prefix):
                yield text
            elif typed.agrees_with(text):
                yield typed.continued(text)
        if not self.line.requests:
            yield typed.text
            return
        words = self.reader.read(typed.line)
        found = self.search(words, limit)
        for rank in range(len(found.derivations.scores)):
            given = len(words.whole) + bool(rank or len(words.following))
            yield typed.continued(self._text(found, rank, given))

    def search(self, words: TypedWords, count: int = 1) -> Found:
        """Search the sentences that so many words may reach. Walls keep them in their order."""
        PREFIX_LENGTH.check(len(words.whole), "The typed text")
        requests = self.line.requests
        starts = [0, *accumulate(len(each.words) for each in requests)]
        reached = sum(start <= 2 * (len(words.whole) + 1) for start in starts[:-1])
        surcharges = [cost for at in range(reached) for cost in _surcharges(self.line, at)]
        decoder = self._model.decoder(self._translator.max_gaps)
        prefix = Prefix.of(*words, surcharges, decoder.system, decoder.scales[0] or 1.0)
        request = _joined(requests[:reached], starts)
        found = decoder.complete(request, prefix, beam=self._translator.beam, count=count)
        return Found(found, starts[: reached + 1])

    def _text(self, found: Found, row: int, given: int) -> str:
        """Sentences that have none of the first `given` words are translated by themselves."""
        words = self._encoder.target_words(found.derivations.translations[row].tolist())
        segments, last = found.derivations.segments_of(row).tolist(), found.starts[-1] - 1
        # An inserted word counts as part of the source word at which the search stood.
        segments = [[min(source, last), mask or 1, *rest] for source, mask, *rest in segments]
        sentences: list[Sequence[TargetToken]] = []
        for (start, end), terms in zip(pairwise(found.starts), self.line.terms, strict=False):
            own = [[source - start, *rest] for source, *rest in segments if start <= source < end]
            if sentences and all(target >= given for _, _, target, _, _ in own):
                break
            sentences.append(trace(words, own, terms).tokens)
        if requests := self.line.requests[len(sentences) :]:
            later = self._translator.derive(requests)
            for at, terms in enumerate(self.line.terms[len(sentences) :]):
                words = self._encoder.target_words(later.translations[at].tolist())
                sentences.append(trace(words, later.segments_of(at).tolist(), terms).tokens)
        return self._model.text.codec.restore(self.line.prepared, sentences, self._model.lexicon)


def _surcharges(line: Line, index: int) -> list[float]:
    """For each word of a sentence, what it costs more than others to lose its translation."""
    sentence = line.prepared.sentences[index]
    costs = [0.0] * len(line.requests[index].words)
    for at in sentence.protected:
        costs[at] = 0 if sentence.kinds[at] == NUMBER else _ITEM_COST  # 3 may become "three"
    for term in line.terms[index]:
        costs[term.positions[0]] = _TERM_COST
    return costs


def _joined(requests: Sequence[Request], starts: Sequence[int]) -> Request:
    if len(requests) == 1:
        return requests[0]
    placed = list(zip(starts, requests, strict=False))
    return Request(
        words=[word for each in requests for word in each.words],
        copies=[word for each in requests for word in each.copies],
        forced=[
            Forced([start + at for at in positions], target)
            for start, each in placed
            for positions, target in each.forced
        ],
        walls=[start + at for start, each in placed for at in (0, *each.walls)],
        guesses=[
            guess._replace(position=start + guess.position)
            for start, each in placed
            for guess in each.guesses
        ],
    )
