"""Truecasing: a word that has a capital only for its place in the line takes its usual form."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import UNKNOWN, Vocabulary
from gapsmt.support.arrays import Bools, Int32s, Int64s, starts_of
from gapsmt.support.storage import damaged
from gapsmt.text.tokens import CLASSES, MARK, SENTENCE_ENDS, TAG, Token

_NEUTRAL, _CONTENT, _END = range(3)
_BLOCK_LINES = 20_000
_DOUBTFUL = 1e-6  # the weight of an occurrence whose case says nothing: it only breaks ties


@dataclass(frozen=True, eq=False)
class Casing:
    """The usual form of each word of one language. The two vocabularies share their ids."""

    lowered: Vocabulary
    usual: Vocabulary

    @classmethod
    def load(cls, folder: Path) -> Self:
        lowered, usual = Vocabulary.load(folder / "lowered"), Vocabulary.load(folder / "usual")
        if len(lowered) != len(usual):
            raise damaged(folder, "holds files that do not belong together")
        return cls(lowered, usual)

    def save(self, folder: Path) -> None:
        self.lowered.save(folder / "lowered")
        self.usual.save(folder / "usual")

    def knows(self, word: str) -> bool:
        return self.lowered.id(word.lower()) != UNKNOWN

    def usual_form(self, word: str) -> str:
        return self.usual.word(self.lowered.id(word.lower())) or word

    def apply(self, tokens: Sequence[Token]) -> list[str]:
        return truecase(tokens, self.usual_form)


def truecase(tokens: Sequence[Token], usual_form: Callable[[str], str]) -> list[str]:
    """The symbols of a line's tokens, truecased."""
    shouting, initial, symbols = is_shouting(tokens), True, []
    for token in tokens:
        symbol, role = token.symbol, _role(token)
        recase = shouting or (initial and _is_capitalised(symbol))
        symbols.append(usual_form(symbol) if recase else symbol)
        initial = initial if role == _NEUTRAL else role == _END
    return symbols


def is_shouting(tokens: Sequence[Token]) -> bool:
    """Whether a line has two or more words, and all of them in capitals."""
    return not any(map(_has_lower_case, tokens)) and sum(map(_is_upper_case, tokens)) >= 2


def learn_casing(lines: Sentences, types: Sequence[Token]) -> tuple[Casing, bool]:
    """Learn from lines of indices into `types`, and truecase them in place as `apply` would.

    Also tells whether sentences mostly start with a capital.
    """
    symbols = [token.symbol for token in types]
    capitalised = np.array([_is_capitalised(symbol) for symbol in symbols], dtype=bool)
    initial, shouting = _doubtful_places(lines, types)
    everywhere = _counts(lines.words, len(types))
    doubtful = _counts(lines.words[initial | shouting], len(types))
    weights = everywhere - doubtful + _DOUBTFUL * doubtful
    best: dict[str, int] = {}
    for index in np.argsort(-weights, kind="stable").tolist():
        best.setdefault(symbols[index].lower(), index)

    first_words = lines.words[initial]
    lower_case = np.array([symbol.islower() for symbol in symbols], dtype=bool)
    has_class = np.array([token.kind in CLASSES for token in types], dtype=bool)
    capitalises = capitalised[first_words].sum() > (lower_case & ~has_class)[first_words].sum()

    usual = np.array([best[symbol.lower()] for symbol in symbols], dtype=np.int32)
    usual[has_class] = np.flatnonzero(has_class)  # each number keeps its identity for now
    recase = shouting | (initial & capitalised[lines.words])
    lines.words[recase] = usual[lines.words[recase]]
    forms = Vocabulary.of(symbols[index] for index in best.values())
    return Casing(Vocabulary.of(best), forms), bool(capitalises)


def _counts(words: Int32s, size: int) -> Int64s:
    counts = np.zeros(size, dtype=np.int64)
    for first in range(0, len(words), 1 << 22):  # bincount makes a wide copy of its input
        counts += np.bincount(words[first : first + (1 << 22)], minlength=size)
    return counts


def _doubtful_places(lines: Sentences, types: Sequence[Token]) -> tuple[Bools, Bools]:
    """Which tokens start a sentence, and which are in a line of capitals."""
    roles = np.array([_role(token) for token in types], dtype=np.int8)
    lower = np.array([_has_lower_case(token) for token in types], dtype=bool)
    upper = np.array([_is_upper_case(token) for token in types], dtype=bool)
    initial, shouting = np.zeros((2, len(lines.words)), dtype=bool)
    for first in range(0, len(lines), _BLOCK_LINES):
        block, offset = lines.slice(first, first + _BLOCK_LINES), lines.starts[first]
        places = np.flatnonzero(roles[block.words] != _NEUTRAL)
        follows_end = np.concatenate([[True], roles[block.words[places]] == _END])
        follows_end[np.searchsorted(places, block.starts)] = True
        initial[offset + places] = follows_end[:-1]
        lowers, uppers = (
            np.diff(starts_of(x[block.words].view(np.int8))[block.starts]) for x in (lower, upper)
        )
        in_capitals = np.repeat((lowers == 0) & (uppers >= 2), block.lengths)
        shouting[offset : offset + len(block.words)] = in_capitals
    return initial, shouting


def _role(token: Token) -> int:
    if token.word in SENTENCE_ENDS:
        return _END
    return _NEUTRAL if token.kind in (MARK, TAG) else _CONTENT


def _is_capitalised(word: str) -> bool:
    return word[0].istitle() and not word[1:2].isupper()


def _has_lower_case(token: Token) -> bool:
    return token.kind not in CLASSES and token.word.upper() != token.word


def _is_upper_case(token: Token) -> bool:
    return token.symbol.isupper()
