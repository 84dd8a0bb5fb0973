"""One pass over raw pairs that gives the corpus, and what there is to learn of its text."""

import re
from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import FIRST_WORD, Numbering, Vocabulary
from gapsmt.support.arrays import Int64s
from gapsmt.text.tokenising.casing import Casing, learn_casing
from gapsmt.text.tokenising.scripts import symbols_as_letters
from gapsmt.text.tokenising.sides import Side, SourceSide
from gapsmt.text.tokenising.tokenizer import Tokenizer, Visible, accelerators_beside
from gapsmt.text.tokenising.tokens import (
    CLASSES,
    NUMBER,
    Rules,
    Token,
    chunks,
    digits,
    tokenize_chunk,
)

_SAMPLE_LINES = 20_000
_WORD_PAIR = re.compile(r" (?<=[^\W\d_] )(?=([^\W\d_]++ [^\W\d_]+))")


Line = str | Visible
"""A plain line has not been cut into tokens yet."""


class Learnt(NamedTuple):
    corpus: Corpus
    source: SourceSide
    target: Side
    sample: list[tuple[Line, Line]]
    """Pairs from all through the corpus."""


def learn_words(pairs: Iterable[tuple[str, str]], languages: Sequence[str | None]) -> Learnt:
    rest = iter(pairs)
    first = list(islice(rest, _SAMPLE_LINES))
    source = _Lines(_tokenizer_for(first, languages[0], is_source=True))
    target = _Lines(_tokenizer_for([(b, a) for a, b in first], languages[1], is_source=False))
    sample: list[tuple[Line, Line]] = []
    sources: list[str] = []
    stride = 1
    for number, (source_line, target_line) in enumerate(chain(first, rest)):
        pair = source.add(source_line, target_line), target.add(target_line, source_line)
        if number % stride == 0:
            sample.append(pair)
            sources.append(source_line)
            if len(sample) == _SAMPLE_LINES:
                sample, sources, stride = sample[::2], sources[::2], 2 * stride
    source_casing, target_casing = source.truecase(), target.truecase()
    _class_shared_numbers(source, target)
    source_lines, source_vocabulary = source.finish()
    target_lines, target_vocabulary = target.finish()
    return Learnt(
        Corpus(source_lines, target_lines, source_vocabulary, target_vocabulary),
        SourceSide(source.tokenizer, *source_casing, source_vocabulary, _names(sources)),
        Side(target.tokenizer, *target_casing),
        sample,
    )


def learn_text(lines: Iterable[str]) -> tuple[Sentences, Vocabulary]:
    """Text in one language, tokenised and truecased as a model's target would be."""
    side = _Lines(Tokenizer())
    for line in lines:
        side.add(line)
    side.truecase()
    side.lines().words[side.numbers(Numbering())[0]] = 0
    return side.finish()


def _names(sample: Sequence[str]) -> frozenset[str]:
    """Pairs of source words that have capitals inside a sentence, more often than not."""
    # A line with no long word in lower case may be a title.
    lines = (line for line in sample if any(len(w) > 4 and w.islower() for w in line.split()))
    pairs = Counter(_WORD_PAIR.findall("\n".join(lines)))
    return frozenset(
        pair
        for pair, count in pairs.items()
        if pair.istitle() and count > max(pairs[pair.lower()], 1)
    )


def _tokenizer_for(
    pairs: Sequence[tuple[str, str]], language: str | None, *, is_source: bool
) -> Tokenizer:
    """For the first sides of these pairs."""
    if language is None and sum("ı" in line or "İ" in line for line, _ in pairs) > len(pairs) / 4:
        language = "tr"  # or another language with its rules of case
    return Tokenizer(Rules(letters=symbols_as_letters(pairs)), language, is_source)


class _Indices(dict[tuple[str, str], int]):
    """The index into `types` of each word of each kind. The words of a class are one type."""

    def __init__(self) -> None:
        self.types = [Token(NUMBER, NUMBER, 0, 0)]
        self._by_symbol = {NUMBER: 0}

    def __missing__(self, key: tuple[str, str]) -> int:
        word, kind = key
        symbol = kind if kind in CLASSES and kind != NUMBER else word
        self[key] = index = self._by_symbol.setdefault(symbol, len(self.types))
        if index == len(self.types):
            self.types.append(Token(symbol, kind, 0, 0))
        return index


class _Lines(dict[str, bytes]):
    """The lines of one side as indices into `types`; and those indices, packed, for each chunk."""

    def __init__(self, tokenizer: Tokenizer) -> None:
        self.tokenizer = tokenizer
        self._indices = _Indices()
        self.types = self._indices.types
        self._words, self._ends, self._breaks = bytearray(), array("q", [0]), array("q")

    def __missing__(self, chunk: str) -> bytes:
        self[chunk] = packed = self._packed(tokenize_chunk(chunk, self.tokenizer.rules))
        return packed

    def _packed(self, tokens: Iterable[Token]) -> bytes:
        return array("i", [self._indices[token[:2]] for token in tokens]).tobytes()

    def add(self, line: str, translation: str = "") -> Line:
        read: Line = line
        if self.tokenizer.is_plain(line):
            self._words += b"".join(map(self.__getitem__, chunks(line)))
        else:
            read = self.tokenizer.visible(line, accelerators_beside(translation))
            self._breaks.extend(self._ends[-1] + at for at in read.breaks)
            self._words += self._packed(read.tokens)
        self._ends.append(len(self._words) // 4)
        return read

    def lines(self) -> Sentences:
        """A view, through which the lines can be changed."""
        return Sentences(np.frombuffer(self._words, np.int32), np.frombuffer(self._ends, np.int64))

    def truecase(self) -> tuple[Casing, bool]:
        lines, tokenizer = self.lines(), self.tokenizer
        parts = Sentences(lines.words, np.union1d(lines.starts, self._breaks))
        return learn_casing(parts, self.types, tokenizer.language, is_source=tokenizer.is_source)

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


def _class_shared_numbers(source: _Lines, target: _Lines) -> None:
    """A number on both sides of a pair becomes the class token. "3" for "trois" stays a word."""
    values = Numbering()
    source_places, source_keys = source.numbers(values)
    target_places, target_keys = target.numbers(values)
    source.lines().words[source_places[np.isin(source_keys, target_keys)]] = 0
    target.lines().words[target_places[np.isin(target_keys, source_keys)]] = 0
