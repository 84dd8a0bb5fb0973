"""The words of a typed prefix, as the ids that the search may take each of them for."""

import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gapsmt.corpus.vocabulary import GAP, UNKNOWN
from gapsmt.decoder.batch import Kind
from gapsmt.store.stored import TextPart
from gapsmt.support.arrays import Int32s
from gapsmt.text.prepared import PreparedLine, Sentence
from gapsmt.translation.encoder import Encoder, Line

_LONGEST_WORD = 4  # in tokens, as "peut", "-" may be the start of one word


class TypedWords(NamedTuple):
    whole: list[list[int]]
    """Each in its several cases, the likeliest first."""
    following: Int32s
    """The words that start like the half-typed one; none if there is no such word."""


class WordReader:
    """Reads what is typed for one line."""

    def __init__(self, text: TextPart, encoder: Encoder, line: Line) -> None:
        self._text, self._encoder = text, encoder
        sentences, requests = line.prepared.sentences, line.requests
        self._items = {_digits(each.literals[at]) for each in sentences for at in each.protected}
        ids = [word for each in requests for word in each.copies]
        ids += (w for each in requests for term in each.forced for w in term.target if w != GAP)
        ids += (g.first for each in requests for g in each.guesses if g.kind == Kind.SPELLING)
        self._own = dict(zip(encoder.target_words(ids), ids, strict=True))
        """The line's copies, guessed spellings and terms, which the vocabulary may lack."""

    def read(self, typed: PreparedLine) -> TypedWords:
        following = np.empty(0, np.int32)
        codec = self._text.codec
        if not typed.sentences:
            return TypedWords(list(map(self._ids, codec.typed_tokens([], False))), following)
        (sentence,) = typed.sentences
        words = [self._word(sentence, at) for at in range(len(sentence.tokens))]
        if codec.mode == "characters":
            words = codec.typed_tokens(words, typed.text[-1].isspace())
        elif sentence.spans[-1][1] == len(typed.text) and len(words) - 1 not in sentence.protected:
            for first in _possible_starts(sentence):
                start = typed.without_markup(sentence.spans[first][0], len(typed.text))
                if len(found := self._starting_with(start)):
                    spelt = self._encoder.target_words(found[:2].tolist())
                    is_whole = list(map(len, spelt)) == [len(start)]
                    words[first:], following = (spelt, following) if is_whole else ([], found)
                    break
        return TypedWords(list(map(self._ids, words)), following)

    def _word(self, sentence: Sentence, at: int) -> str:
        """As in training, a number that the source lacks is an ordinary word."""
        digits = _digits(sentence.literals[at])
        is_lone = at in sentence.protected and digits and digits not in self._items
        return sentence.literals[at] if is_lone else sentence.tokens[at]

    def _ids(self, word: str) -> list[int]:
        known = [w for w in _cases(word) if w in self._own or self._text.target.id(w) != UNKNOWN]
        return self._encoder.target_ids(known or [word])

    def _starting_with(self, start: str) -> Int32s:
        """A small letter is taken as meant, but a capital may be the sentence's or a title's."""
        codec, vocabulary = self._text.codec, self._text.target
        if codec.is_raw:
            start = unicodedata.normalize("NFC", start).replace("’", "'")
        classes = [vocabulary.id(each) for each in codec.class_tokens]
        for forms in ([start], _cases(start))[not start.islower() :]:
            own = [id_ for word, id_ in self._own.items() if word.startswith(tuple(forms))]
            found = np.concatenate([np.array(own, np.int32), *map(vocabulary.starting_with, forms)])
            if len(found := np.setdiff1d(found, classes) if start[0] == "<" else np.unique(found)):
                break
        return found


def _cases(word: str) -> Sequence[str]:
    return list(dict.fromkeys([word, word.lower(), word.capitalize(), word.upper()]))


def _digits(text: str) -> str:
    return "".join(filter(str.isdigit, text))


def _possible_starts(sentence: Sentence) -> range:
    """The tokens at which the last word may start, earliest first."""
    spans = sentence.spans
    first = len(spans) - 1
    while first > max(len(spans) - _LONGEST_WORD, 0) and spans[first - 1][1] == spans[first][0]:
        first -= 1
    return range(first, len(spans))
