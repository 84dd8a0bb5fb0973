"""One pass over raw pairs that gives the corpus, and what there is to learn of its text."""

from array import array
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import FIRST_WORD, Numbering, Vocabulary
from gapsmt.support.arrays import Int64s
from gapsmt.text.casing import Casing, learn_casing
from gapsmt.text.tokens import NUMBER, Token, chunks, digits, tokenize_chunk

_SAMPLE_LINES = 20_000


class Learnt(NamedTuple):
    corpus: Corpus
    casings: tuple[Casing, Casing]
    capitalises: tuple[bool, bool]
    target_sample: list[str]
    """Lines from all through the target side."""


def learn_words(pairs: Iterable[tuple[str, str]]) -> Learnt:
    source, target = _Side(), _Side()
    sample: list[str] = []
    stride = 1
    for number, (source_line, target_line) in enumerate(pairs):
        source.add(source_line)
        target.add(target_line)
        if number % stride == 0:
            sample.append(target_line)
            if len(sample) == _SAMPLE_LINES:
                sample, stride = sample[::2], 2 * stride
    source_casing, source_capitalises = learn_casing(source.lines(), source.types)
    target_casing, target_capitalises = learn_casing(target.lines(), target.types)
    _class_shared_numbers(source, target)
    source_lines, source_vocabulary = source.finish()
    target_lines, target_vocabulary = target.finish()
    return Learnt(
        Corpus(source_lines, target_lines, source_vocabulary, target_vocabulary),
        (source_casing, target_casing),
        (source_capitalises, target_capitalises),
        sample,
    )


def learn_text(lines: Iterable[str]) -> tuple[Sentences, Vocabulary]:
    """Text in one language, tokenised and truecased as a model's target would be."""
    side = _Side()
    for line in lines:
        side.add(line)
    learn_casing(side.lines(), side.types)
    side.lines().words[side.numbers(Numbering())[0]] = 0
    return side.finish()


class _Side(dict[str, bytes]):
    """The lines of one side as indices into `types`; and those indices, packed, for each chunk."""

    def __init__(self) -> None:
        self.types = [Token(NUMBER, NUMBER, 0, 0)]
        self._indices = {NUMBER: 0}
        self._words, self._ends = bytearray(), array("q", [0])

    def __missing__(self, chunk: str) -> bytes:
        self[chunk] = packed = array("i", map(self._index, tokenize_chunk(chunk))).tobytes()
        return packed

    def _index(self, token: Token) -> int:
        word = token.word if token.kind == NUMBER else token.symbol
        index = self._indices.setdefault(word, len(self.types))
        if index == len(self.types):
            self.types.append(token._replace(word=word))
        return index

    def add(self, line: str) -> None:
        self._words += b"".join(map(self.__getitem__, chunks(line)))
        self._ends.append(len(self._words) // 4)

    def lines(self) -> Sentences:
        """A view, through which the lines can be changed."""
        return Sentences(np.frombuffer(self._words, np.int32), np.frombuffer(self._ends, np.int64))

    def numbers(self, values: Numbering) -> tuple[Int64s, Int64s]:
        """Where the numbers are, and for each a key made of its line and its digits."""
        lines = self.lines()
        value = np.array([values[digits(t.word)] if t.kind == NUMBER else 0 for t in self.types])
        places = np.flatnonzero((value > 0)[lines.words])
        line = np.searchsorted(lines.starts, places, side="right")
        return places, line << 32 | value[lines.words[places]]

    def finish(self) -> tuple[Sentences, Vocabulary]:
        """Number the words that are still in use."""
        lines = self.lines()
        in_use = np.zeros(len(self.types), dtype=bool)
        in_use[lines.words] = True
        ids = (np.cumsum(in_use) + FIRST_WORD - 1).astype(np.int32)
        vocabulary = Vocabulary.of(self.types[index].word for index in np.flatnonzero(in_use))
        return Sentences(ids[lines.words], lines.starts), vocabulary


def _class_shared_numbers(source: _Side, target: _Side) -> None:
    """A number on both sides of a pair becomes the class token. "3" for "trois" stays a word."""
    values = Numbering()
    source_places, source_keys = source.numbers(values)
    target_places, target_keys = target.numbers(values)
    source.lines().words[source_places[np.isin(source_keys, target_keys)]] = 0
    target.lines().words[target_places[np.isin(target_keys, source_keys)]] = 0
