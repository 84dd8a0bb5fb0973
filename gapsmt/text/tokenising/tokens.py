"""Cutting raw text into tokens.

A line is cut into chunks at white space, and each chunk is tokenised with no regard to its
neighbours. Training therefore tokenises each distinct chunk only once.
"""

import re
import unicodedata
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from gapsmt.text.tokenising import patterns
from gapsmt.text.tokenising.compiling import compiled_for

VERSION = 2
"""Stored with a model, which must always be tokenised as it was in training."""

# Kinds of token. A protected kind is also the class token that stands for it in a model. No word
# of the user's can be spelt like one: in raw text that spelling is a tag.
WORD, CLITIC, MARK, SPACE = "word", "clitic", "mark", "<space>"
NUMBER, TAG, PLACEHOLDER, CODE = "<number>", "<tag>", "<placeholder>", "<code>"
ADDRESS = "<address>"
CLASSES = frozenset({NUMBER, TAG, PLACEHOLDER, CODE, ADDRESS, "<entity>", "<emoji>"})
_KINDS: dict[str | None, str] = {kind.strip("<>"): kind for kind in (WORD, CLITIC, MARK, *CLASSES)}
_KINDS["whole"] = WORD

# All styles of quotation mark become these, or stay straight where their role is unclear.
DOUBLE_QUOTES, SINGLE_QUOTES = '“”"', "‘’'"
QUOTES = frozenset(DOUBLE_QUOTES + SINGLE_QUOTES)
_QUOTES = dict.fromkeys('"“”„«»', DOUBLE_QUOTES) | dict.fromkeys("'‘’‚‹›", SINGLE_QUOTES)
OPENERS = frozenset("([{“‘¿¡（「『【《")
CLOSERS = frozenset(")]}”’）」』】》")
SENTENCE_ENDS = frozenset(".!?。！？।؟۔።")

_PLAIN = str.maketrans("’\u2010\u2011", "'--", "\xad\u200e\u200f\u2060\ufeff")
_CHUNK = re.compile(patterns.CHUNK)
_BETWEEN_SPACES = re.compile(patterns.BETWEEN_SPACES)
_PLAIN_CHUNK = re.compile(patterns.PLAIN_CHUNK).fullmatch
_SPACED_NUMBER = re.compile(r"\d\s\d\d\d")
_DIGIT = re.compile(r"\d")
_new = tuple.__new__  # makes a Token in half the time that calling the class takes
_PRIVATE_USE = 0xF0000  # to the patterns, these code points are letters


class Token(NamedTuple):
    word: str
    """In normal form: composed accents, plain apostrophes and quotes, no white space."""
    kind: str
    start: int
    end: int

    @property
    def symbol(self) -> str:
        """What a model sees: the word, or its class if it is protected."""
        return self.kind if self.kind in CLASSES else self.word


class Rules(NamedTuple):
    """All that decides how a chunk is cut."""

    version: int = VERSION
    characters: bool = False
    letters: str = ""
    """Symbols that this language writes as letters."""
    unlifted: str = ""
    """`<` if a model of version 1 has learnt inline tags as tokens, and `&` if accelerators."""
    digits: patterns.Digits = "beside ASCII"
    """Where a model of characters takes digits for letters, and not for a number."""


NEWEST_RULES = Rules()


def chunks(line: str) -> list[str]:
    return _CHUNK.findall(line) if _may_have_spaced_chunk(line) else line.split()


def between_spaces(line: str) -> list[str]:
    """As `chunks`, but those that only other white space parts, such as a no-break one, are one."""
    return _BETWEEN_SPACES.findall(line) if _may_have_spaced_chunk(line) else line.split(" ")


def _may_have_spaced_chunk(line: str) -> bool:
    return "<" in line or "{" in line or _SPACED_NUMBER.search(line) is not None


def tokenize(line: str, rules: Rules = NEWEST_RULES) -> list[Token]:
    """The words of a line; or its characters, with a SPACE token for each run of white space."""
    tokens: list[Token] = []
    offset, has_spaces = 0, rules.characters
    for chunk in chunks(line):
        offset = line.index(chunk, offset)
        if has_spaces and tokens:
            tokens.append(Token(SPACE, SPACE, tokens[-1].end, offset))
        for word, kind, start, end in tokenize_chunk(chunk, rules):
            tokens.append(_new(Token, (word, kind, offset + start, offset + end)))
        offset += len(chunk)
    return tokens


@lru_cache(1 << 15)
def tokenize_chunk(chunk: str, rules: Rules = NEWEST_RULES) -> tuple[Token, ...]:
    text = unicodedata.normalize("NFC", chunk)
    tokens = _characters(text, rules) if rules.characters else _words(text, rules)
    return tuple(tokens if text == chunk else _located_in(chunk, text, tokens))


@lru_cache(1 << 15)
def kind_of(word: str, rules: Rules = NEWEST_RULES) -> str:
    """The kind of a token of a word-level model, out of its context."""
    if word.isalpha():
        return WORD
    if "'" in (word[0], word[-1]) and len(word) > 1 and "'" not in rules.letters:
        before, after = (tokenize_chunk(text, rules) for text in (f"{word}a", f"a{word}"))
        return CLITIC if CLITIC in (before[0].kind, after[-1].kind) else WORD
    tokens = tokenize_chunk(word, rules._replace(characters=False))
    return tokens[0].kind if len(tokens) == 1 else WORD


def ends_in_elision(text: str) -> bool:
    """Whether the next word would follow with no space, as after "de l'"."""
    return text.endswith(("'", "’")) and [t.kind for t in tokenize(text + "a")[-2:-1]] == [CLITIC]


def digits(number: str) -> str:
    """What a number has in common with its translation: 3,5 and 3.5; 2e and 2nd."""
    return "".join(_DIGIT.findall(number))


def _words(text: str, rules: Rules) -> list[Token]:
    if plain := _PLAIN_CHUNK(text):
        first = Token(plain[1], WORD, *plain.span(1))
        return [first, Token(plain[2], MARK, *plain.span(2))] if plain[2] else [first]
    tokens = []
    for match in _matches(text, rules):
        start, end = match.span()
        word, kind = text[start:end], _KINDS[match.lastgroup]
        if not word.isalpha():
            word = "".join(word.split())
            if kind in (WORD, CLITIC):
                word = word.translate(_PLAIN) or word
                kind = NUMBER if _DIGIT.search(word) else kind
        tokens.append(_new(Token, (word, kind, start, end)))
    if _QUOTES.keys().isdisjoint(text):
        return tokens
    content = [index for index, token in enumerate(tokens) if token.kind != MARK]
    return [
        token._replace(word=_quote(tokens, index, content)) if token.word in _QUOTES else token
        for index, token in enumerate(tokens)
    ]


def _matches(text: str, rules: Rules) -> list[re.Match[str]]:
    pattern = compiled_for(text, patterns.words(rules.version))
    found = list(pattern.finditer(text))
    is_prose = rules.letters and all(match.lastgroup in (WORD, CLITIC, MARK) for match in found)
    if is_prose and any(map(str.isalpha, text)):
        as_letters = {ord(letter): _PRIVATE_USE for letter in rules.letters}
        return list(pattern.finditer(text.translate(as_letters)))
    return found


def _quote(tokens: Sequence[Token], index: int, content: Sequence[int]) -> str:
    """A quotation mark opens if it leans on what follows. Its shape counts only if it is alone."""
    mark = tokens[index].word
    opening, closing, unclear = tuple(_QUOTES[mark])
    before = bool(content) and content[0] < index
    after = bool(content) and content[-1] > index
    if mark in "«„" and index == len(tokens) - 1 and (not before or tokens[-2].kind != WORD):
        return opening  # as in: l'« homme »
    if before and after:
        follows_text = tokens[index - 1].kind not in (MARK, CLITIC, TAG)
        return closing if follows_text or tokens[index + 1].kind in (MARK, TAG) else opening
    if before or after:
        return closing if before else opening
    if mark in "«“„‘‚‹":
        return opening
    return unclear if mark == unclear and len(tokens) == 1 else closing


def _characters(text: str, rules: Rules) -> list[Token]:
    tokens: list[Token] = []
    pattern = compiled_for(text, patterns.characters(rules.version, rules.digits))
    for match in pattern.finditer(text):
        word, kind = "".join(match[0].split()), _KINDS[match.lastgroup]
        combines = unicodedata.category(word[0])[0] == "M" or word in "\u200c\u200d"
        if combines and tokens and tokens[-1].kind == WORD:
            tokens[-1] = Token(tokens[-1].word + word, WORD, tokens[-1].start, match.end())
        else:
            tokens.append(Token(word, kind, *match.span()))
    return tokens


def _located_in(original: str, composed: str, tokens: Iterable[Token]) -> list[Token]:
    """Move offsets from the composed text to the original. Decomposed, the two are the same."""
    old, new = (
        [0, *accumulate(len(unicodedata.normalize("NFD", character)) for character in text)]
        for text in (original, composed)
    )
    return [
        Token(word, kind, bisect_left(old, new[start]), bisect_left(old, new[end]))
        for word, kind, start, end in tokens
    ]
