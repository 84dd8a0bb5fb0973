"""The one way from a line of text to the search: its sentences, as requests of word ids."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gapsmt.corpus.vocabulary import GAP, UNKNOWN
from gapsmt.decoder.batch import Forced, Guess, Kind, Request
from gapsmt.store.stored import TextPart
from gapsmt.support.arrays import Int32s
from gapsmt.support.storage import damaged
from gapsmt.text.prepared import OWN, SHOUTED, STRAY, TITLE, PreparedLine, Sentence, one_line
from gapsmt.translation.glossary import Glossary
from gapsmt.translation.imposed_terms import Imposed, impose


class Line(NamedTuple):
    prepared: PreparedLine
    terms: list[list[Imposed]]
    """The glossary's terms in each sentence."""
    requests: list[Request]
    """One for each sentence."""

    @property
    def source_tokens(self) -> tuple[str, ...]:
        """As they were typed."""
        text, sentences = self.prepared.text, self.prepared.sentences
        return tuple(text[start:end] for each in sentences for start, end in each.spans)


class Encoder:
    """Encodes some lines, on one thread. Words that the target lacks get ids after its own."""

    def __init__(self, text: TextPart, glossary: Glossary | None = None) -> None:
        self._text, self._glossary, self._size = text, glossary, len(text.target)
        self._new_ids: dict[str, int] = {}
        self._new_words: list[str] = []

    def line(self, text: str) -> Line:
        prepared = self._text.codec.prepare(one_line(text))
        terms: list[list[Imposed]] = [[] for _ in prepared.sentences]
        if self._glossary:
            prepared, terms = impose(self._glossary, prepared, self._text.codec)
        if margin := self._text.codec.margin:
            prepared = self._text.codec.with_margins(prepared)
            terms = [[term.moved(margin) for term in each] for each in terms]
        return Line(prepared, terms, list(map(self._request, prepared.sentences, terms)))

    def reference(self, text: str) -> list[int]:
        """The ids that the search would have to find to give this translation."""
        return self.target_ids(self._text.codec.target_tokens(one_line(text)))

    def target_ids(self, words: Sequence[str]) -> list[int]:
        known = zip(words, map(self._text.target.id, words), strict=True)
        return [self._new_id(word) if word_id == UNKNOWN else word_id for word, word_id in known]

    def target_words(self, ids: Sequence[int]) -> list[str]:
        size, known = self._size, self._text.target.word
        try:
            return [known(each) if each < size else self._new_words[each - size] for each in ids]
        except (IndexError, UnicodeDecodeError):
            raise damaged("The model", "has a damaged word") from None

    def all_target_words(self) -> list[str]:
        """In the order of their ids."""
        return [*self._text.target.words(), *self._new_words]

    def guesses(
        self, tokens: Sequence[str], words: Sequence[int] | Int32s, capitals: str = ""
    ) -> Iterator[Guess]:
        """For these source tokens, with these ids. `capitals` is as in `Sentence`."""
        if not (guesser := self._text.guesser):
            return
        for at in guesser.unknown(words):
            token, reason = tokens[at], capitals[at] if capitals else OWN
            token = token.lower() if reason in (SHOUTED, TITLE) else token
            for each in guesser.readings(token, reason in (OWN, STRAY) and token[0].istitle()):
                text = tokens[at] if each.kind == Kind.COPY and reason == TITLE else each.text
                ids = (*self.target_ids([text]), GAP) if text else each.words
                yield Guess(at, each.kind, ids[0], ids[1], math.log(each.probability))

    def _new_id(self, word: str) -> int:
        if word not in self._new_ids:
            self._new_ids[word] = self._size + len(self._new_words)
            self._new_words.append(word)
        return self._new_ids[word]

    def _request(self, sentence: Sentence, terms: Sequence[Imposed]) -> Request:
        forced = [
            Forced(positions, [GAP if w is None else self.target_ids([w])[0] for w in words])
            for term in terms
            for positions, words in term.parts()
        ]
        words = list(map(self._text.source.id, sentence.tokens))
        copies = self.target_ids(sentence.tokens)
        guesses = list(self.guesses(sentence.tokens, words, sentence.capitals))
        return Request(words, copies, forced, sentence.walls, guesses, sentence.tokens)
