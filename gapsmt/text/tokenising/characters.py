"""How one language of a model of characters is cut into tokens, and learning that from a corpus."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain
from typing import Self

import numpy as np

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import FIRST_WORD, Numbering, Vocabulary
from gapsmt.text.tokenising.tokenizer import Tokenized, Tokenizer, may_have_markup
from gapsmt.text.tokenising.tokens import (
    NUMBER,
    SPACE,
    WORD,
    Rules,
    Token,
    chunks,
    digits,
    tokenize_chunk,
)

_CHUNK = re.compile(r"\S+")
_LONGEST_MEAN_PHONE = 3  # in code points
_FEWEST_WHOLE = 5
"""A cluster that is seen less often is learnt as its code points, so that those are known."""
_LONE_NUMBERS = 0.25
"""If more of a corpus's numbers are on one side only, its digits are letters."""


@dataclass(frozen=True)
class Alphabet:
    tokenizer: Tokenizer
    is_spaced: bool = False
    """Whether the tokens are written with spaces between them, as phones are."""
    letters: frozenset[str] = frozenset()
    """The tokens of training. Another cluster is cut into code points, if the first is here."""

    def read(self, line: str) -> Tokenized:
        if self.is_spaced:
            return Tokenized(self.cut(line))
        read = self.tokenizer.read(line)
        tokens = self._decomposed(read.tokens, line)
        if tokens is read.tokens:
            return read
        ends = [token.end for token in tokens]
        breaks = [bisect_right(ends, read.tokens[at].start) for at in read.breaks]
        return Tokenized(tokens, read.markup, breaks)

    def symbols(self, line: str) -> list[str]:
        """Those of the tokens that `read` gives. Most lines need no tokens made."""
        if not (self.is_spaced or may_have_markup(line)):
            rules = self.tokenizer.rules
            symbols = [*chain.from_iterable(_symbols(each, rules) for each in chunks(line))][:-1]
            if not self.letters or self.letters.issuperset(symbols):
                return symbols
        return [token.symbol for token in self.read(line).tokens]

    def cut(self, text: str) -> list[Token]:
        """The tokens of text in which nothing is taken for markup."""
        if not self.is_spaced:
            return self._decomposed(self.tokenizer.cut(text), text)
        chunks = _CHUNK.finditer(text)
        return [Token(unicodedata.normalize("NFC", c[0]), WORD, *c.span()) for c in chunks]

    def in_known_case(self, symbol: str) -> str:
        forms = symbol, symbol.lower(), symbol.upper()
        return next((each for each in forms if each in self.letters), symbol)

    def word_edges(self, tokens: Sequence[Token]) -> Iterator[int]:
        """The places around each space, and around punctuation that training never saw."""
        for at, (word, kind, _, _) in enumerate(tokens):
            is_new = kind == WORD and word not in self.letters
            if kind == SPACE or (is_new and unicodedata.category(word[0])[0] == "P"):
                yield from (at, at + 1)

    def fitted(self, text: Sentences, words: Vocabulary) -> tuple[Self, Sentences, Vocabulary]:
        """The alphabet for a text of whole clusters, and the text as that alphabet cuts it.

        A script that builds many clusters of few parts, like Hangul or Thai, is all cut up.
        """
        if self.is_spaced:
            return self, text, words
        clusters = words.words()
        parts = [_parts(each) if each[0] != "<" else [each] for each in clusters]
        counts = np.bincount(text.words, minlength=len(words))[FIRST_WORD:].tolist()
        if 2 * len({part for each in parts for part in each}) > len(clusters):
            rows = zip(clusters, parts, counts, strict=True)
            parts = [[each] if count >= _FEWEST_WHOLE else own for each, own, count in rows]
        numbering = Numbering()
        table = Sentences.of(map(numbering.__getitem__, each) for each in parts)
        cut = table.select(text.words - FIRST_WORD)
        text = Sentences(cut.words, cut.starts[text.starts])
        return replace(self, letters=frozenset(numbering)), text, numbering.freeze()

    def _decomposed(self, tokens: list[Token], line: str) -> list[Token]:
        if not self.letters or self.letters.issuperset([token.word for token in tokens]):
            return tokens
        return [part for token in tokens for part in self._code_points(token, line)]

    def _code_points(self, token: Token, line: str) -> Iterator[Token]:
        """If the cluster was not typed as these, the first has all its span."""
        word, kind, start, end = token
        if kind != WORD or word in self.letters or (parts := _parts(word))[0] not in self.letters:
            yield token
            return
        is_as_typed = line[start:end] == "".join(parts)
        for part in parts:
            stop = start + 1 if is_as_typed else end
            yield Token(part, WORD, start, stop)
            start = stop


def alphabets_of(sample: Sequence[tuple[str, str]]) -> tuple[Alphabet, Alphabet]:
    """The alphabets that some pairs call for, before their `letters` are known."""
    sources, targets = ([pair[side] for pair in sample] for side in (0, 1))
    spaced = _is_spaced(sources, targets), _is_spaced(targets, sources)
    tokenizer = Tokenizer(Rules(characters=True, digits="beside letters"))
    if any(spaced) or _has_lone_numbers(sample, tokenizer):
        tokenizer = Tokenizer(Rules(characters=True, digits="always"))
    return Alphabet(tokenizer, spaced[0]), Alphabet(tokenizer, spaced[1])


@lru_cache(1 << 16)
def _symbols(chunk: str, rules: Rules) -> tuple[str, ...]:
    return *(token.symbol for token in tokenize_chunk(chunk, rules)), SPACE


def _parts(cluster: str) -> list[str]:
    return list(unicodedata.normalize("NFD", cluster))


def _is_spaced(lines: Sequence[str], other_lines: Sequence[str]) -> bool:
    """Whether a side has a short symbol, between spaces, for most letters of the other's words."""
    symbols, words = (" ".join(each).split() for each in (lines, other_lines))
    own, letters = (len("".join(each)) for each in (symbols, words))
    is_plentiful = len(symbols) >= max(letters / 2, 2 * len(words), 1)
    return is_plentiful and own <= _LONGEST_MEAN_PHONE * len(symbols)


def _has_lone_numbers(sample: Sequence[tuple[str, str]], tokenizer: Tokenizer) -> bool:
    lone = total = 0
    for pair in sample:
        if any(map(digits, pair)):
            read = (tokenizer.read(line).tokens for line in pair)
            left, right = ({digits(t.word) for t in each if t.kind == NUMBER} for each in read)
            lone, total = lone + len(left - right), total + len(left)
    return lone > _LONE_NUMBERS * total
