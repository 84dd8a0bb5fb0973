"""Truecasing: a word that has capitals only for its place in the line takes its usual form."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Self

import numpy as np

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import FIRST_WORD, UNKNOWN, Vocabulary
from gapsmt.support.arrays import Int32s, Int64s
from gapsmt.support.storage import damaged
from gapsmt.text.prepared import CLAUSE, INITIAL, OWN, SHOUTED, TITLE
from gapsmt.text.tokenising.alphabets import MINOR_WORDS, lower, upper
from gapsmt.text.tokenising.tokenizer import Tokenized
from gapsmt.text.tokenising.tokens import CLASSES, MARK, SENTENCE_ENDS, TAG

# The rules read a sentence as a string with a letter for the shape of each token:
#   C Capitalised   U UPPER     A Abbr.        I a capital that is a word   J another capital
#   l lower case    x no case   m minor word   n class token   q opening quotation mark
#   : colon         + plus      - any other mark
_SHOUTING = re.compile(r"(?=(?:[^UI]*+[UI]){2})(?:[-q+:UIx]|n[lm]?)*+")
_FIRST_WORD = re.compile(r"^[-q+:]*+[CIJA]")
_CLAUSE_START = re.compile(r":[-q]*+[CI]|(?:-I|q[CI]|^[-qn]*n-*+[CI])(?=[lm])")
_TITLE = re.compile(r"(?<![^:])(?=[^:CIUA]*+[CIUA][^:C]*+C)[-qCIJUAmxn]*+(?![^:])")
_IN_TITLE = re.compile(r"(?<!A)C|I(?=[-q]*+[CUmn])")  # not those of "Mr. Brown" and "Plan A"
_LOSSY_UPPER = re.compile("SS|[Α-Ω]")
_ONE_LETTER_WORDS = "AÀEÉÈIOUYWZΗΟАВЖИКОСУЯ"
_MARK_SHAPES = {":": ":", "：": ":", "“": "q", "‘": "q", "+": "+"}  # Ctrl+Shift+S is no title
_DOUBTFUL = 1e-6  # the weight of an occurrence whose case says nothing: it only breaks ties


@dataclass(frozen=True, eq=False)
class Casing:
    """The usual form of each word of one language. The two vocabularies share their ids."""

    lowered: Vocabulary
    usual: Vocabulary
    language: str | None
    attested: int | None = None
    """How many words, the first ones, were seen in a place where case says something."""

    @classmethod
    def load(cls, folder: Path, language: str | None, attested: int | None = None) -> Self:
        lowered, usual = Vocabulary.load(folder / "lowered"), Vocabulary.load(folder / "usual")
        if len(lowered) != len(usual):
            raise damaged(folder, "holds files that do not belong together")
        return cls(lowered, usual, language, None if attested is None else int(attested))

    def save(self, folder: Path) -> None:
        self.lowered.save(folder / "lowered")
        self.usual.save(folder / "usual")

    def knows(self, word: str) -> bool:
        return self._id(word) != UNKNOWN

    def usual_form(self, word: str) -> str:
        return self.usual.word(self._id(word)) or word

    def is_guessed(self, word: str) -> bool:
        """Whether the corpus has the word only where any word would have a capital."""
        return self.attested is not None and self._id(word) >= FIRST_WORD + self.attested

    def _id(self, word: str) -> int:
        found = self.lowered.id(lower(word, self.language))
        if found != UNKNOWN or not word[0].isupper():
            return found
        if word.isupper() and _LOSSY_UPPER.search(word):
            return self._by_upper.get(upper(word, self.language), UNKNOWN)
        if self.language == "fr" and word[0] == "E":  # a capital is often typed without its accent
            return self.lowered.id(f"é{word[1:].lower()}")
        return self.lowered.id(word.lower())

    @cached_property
    def _by_upper(self) -> dict[str, int]:
        """The words that lose something in capitals: Straße, δρόμος."""
        words = (word for word in reversed(self.lowered.words()) if not word.isascii())
        return {upper(word, self.language): self.lowered.id(word) for word in words}


def truecased(
    line: Tokenized, usual_form: Callable[[str], str], *, is_source: bool
) -> tuple[list[str], str]:
    """What a model calls each token; and for each, OWN or the reason why its case says nothing."""
    if not line.tokens:
        return [], ""
    words, kinds, _, _ = zip(*line.tokens, strict=True)
    shapes = "".join(map(_shape, words, kinds))
    if line.breaks:
        parts = pairwise([0, *line.breaks, len(shapes)])
        reasons = "".join([_reasons(shapes[start:end], is_source) for start, end in parts])
    else:
        reasons = _reasons(shapes, is_source)
    symbols = list(words if CLASSES.isdisjoint(kinds) else (each.symbol for each in line.tokens))
    for at in range(len(reasons.rstrip(OWN))):
        if reasons[at] != OWN:
            symbols[at] = usual_form(words[at])
    return symbols, reasons


def learn_casing(
    lines: Sentences,
    symbols: Sequence[str],
    kinds: Sequence[str],
    language: str | None,
    *,
    is_source: bool,
) -> tuple[Casing, bool]:
    """Learn from lines of indices into `symbols`, cut at their breaks, and truecase them in place.

    Also tells whether sentences mostly start with a capital.
    """
    shape_of = "".join(map(_shape, symbols, kinds)).encode()
    shapes = np.frombuffer(shape_of, np.uint8)[lines.words].tobytes().decode()
    parts = [shapes[start:end] for start, end in pairwise(lines.starts.tolist())]
    reasons = "".join([_reasons(part, is_source) for part in parts])
    recase = np.frombuffer(reasons.encode(), np.uint8) != ord(OWN)
    doubtful = _counts(lines.words[recase], len(symbols))
    weights = _counts(lines.words, len(symbols)) - doubtful + _DOUBTFUL * doubtful
    best: dict[str, int] = {}
    lowered = [lower(symbol, language) for symbol in symbols]
    for index in np.argsort(-weights, kind="stable").tolist():
        best.setdefault(lowered[index], index)

    usual = np.array([best[each] for each in lowered], dtype=np.int32)
    lines.words[recase] = usual[lines.words[recase]]
    forms = Vocabulary.of(symbols[index] for index in best.values())
    firsts = "".join([part.lstrip("-q+:")[:1] for part in parts])
    capitalises = sum(map(firsts.count, "CIJA")) > sum(map(firsts.count, "lm"))
    attested = int((weights[list(best.values())] >= 1).sum())
    return Casing(Vocabulary.of(best), forms, language, attested), capitalises


def _counts(words: Int32s, size: int) -> Int64s:
    counts = np.zeros(size, dtype=np.int64)
    for first in range(0, len(words), 1 << 22):  # bincount makes a wide copy of its input
        counts += np.bincount(words[first : first + (1 << 22)], minlength=size)
    return counts


@lru_cache(1 << 15)
def _shape(word: str, kind: str) -> str:
    if kind in (MARK, TAG):
        return "." if word in SENTENCE_ENDS else _MARK_SHAPES.get(word, "-")
    if kind in CLASSES:
        return "n"
    if word.isupper():
        if sum(map(str.isalpha, word)) > 1:
            return "U"
        return "A" if word[-1] == "." else "I" if "'" in word or word in _ONE_LETTER_WORDS else "J"
    if word[0].istitle() and not word[1:2].isupper():
        return "A" if word[-1] == "." else "C"
    return "m" if word in MINOR_WORDS else "l" if word.upper() != word else "x"


def _reasons(shapes: str, is_source: bool) -> str:
    if shapes[1:].islower():  # as most sentences are
        return (INITIAL if shapes[0] in "CIJA" else OWN) + OWN * (len(shapes) - 1)
    return OWN.join([_in_sentence(sentence, is_source) for sentence in shapes.split(".")])


@lru_cache(1 << 12)
def _in_sentence(shapes: str, is_source: bool) -> str:
    """A target's titles and clauses keep their capitals, so that a model learns to write them."""
    if _SHOUTING.fullmatch(shapes.replace("A", "I").replace("J", "I")):
        return "".join(SHOUTED if shape in "UIJA" else OWN for shape in shapes)
    reasons = [OWN] * len(shapes)
    if is_source:
        for title in _TITLE.finditer(shapes):
            for word in _IN_TITLE.finditer(shapes, *title.span()):
                reasons[word.start()] = TITLE
        for start in _CLAUSE_START.finditer(shapes):
            reasons[start.end() - 1] = CLAUSE
    if first := _FIRST_WORD.match(shapes):
        reasons[first.end() - 1] = INITIAL
    return "".join(reasons)
