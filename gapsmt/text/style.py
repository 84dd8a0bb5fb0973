"""How the target language is typed: the spaces around punctuation, quotes and apostrophes."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

from gapsmt.text.tokens import (
    CLITIC,
    DOUBLE_QUOTES,
    MARK,
    NUMBER,
    SINGLE_QUOTES,
    TAG,
    WORD,
    tokenize,
)

OPENERS = frozenset("([{“‘¿¡（「『【《")
CLOSERS = frozenset(")]}”’）」』】》")
_LEAN_LEFT = CLOSERS | {*".,;:!?%…®™°،؛؟۔।॥።、。，！？：；", "..."}
_SPACES = ("", " ", "\xa0", "\u202f", "\u2009")
_FEWEST = 2  # one example may be a slip


@dataclass(frozen=True)
class Style:
    """What the corpus showed. Where it is silent, the habits of the language apply."""

    spaces: dict[str, str]
    """The space beside a mark, by contexts such as "word ?" and "$ <number>"."""
    glyphs: dict[str, str]
    """How each normalised quotation mark is written; and the apostrophe, under "clitic"."""

    @classmethod
    def learn(cls, lines: Iterable[str], language: str | None) -> Self:
        spaces: defaultdict[str, Counter[str]] = defaultdict(Counter)
        glyphs: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for line in lines:
            tokens = tokenize(line)
            for word, kind, start, end in tokens:
                if kind == MARK and word in "“”‘’":
                    glyphs[word][line[start:end]] += 1
                elif kind in (WORD, CLITIC) and "'" in word:
                    glyphs[CLITIC]["’" if "’" in line[start:end] else "'"] += 1
            for left, right in pairwise(tokens):
                if (left.kind == MARK) != (right.kind == MARK) and {
                    left.kind,
                    right.kind,
                }.isdisjoint((TAG, CLITIC)):
                    space = line[left.end : right.start]
                    context = " ".join(_context(token.word, token.kind) for token in (left, right))
                    spaces[context][space if space in _SPACES else " "] += 1
        learnt = {
            context: _usual_space(seen)
            for context, seen in spaces.items()
            if seen.total() >= _FEWEST
        }
        habits = _habits(language, has_quotes="“" in glyphs)
        return cls(
            habits.spaces | learnt,
            habits.glyphs | {word: seen.most_common(1)[0][0] for word, seen in glyphs.items()},
        )

    def spell(self, word: str, kind: str) -> str:
        if kind == MARK:
            return self.glyphs.get(word, word)
        return word.replace("'", self.glyphs.get(CLITIC, "'"))

    def space_before(self, mark: str, neighbour_kind: str) -> str:
        usual = self.spaces.get(f"{WORD} {mark}", "" if mark in _LEAN_LEFT else " ")
        return self.spaces.get(f"{NUMBER} {mark}", usual) if neighbour_kind == NUMBER else usual

    def space_after(self, mark: str, neighbour_kind: str) -> str:
        usual = self.spaces.get(f"{mark} {WORD}", "" if mark in OPENERS else " ")
        if neighbour_kind != NUMBER:
            return usual
        return self.spaces.get(f"{mark} {NUMBER}", usual)


def _context(word: str, kind: str) -> str:
    return word if kind == MARK else NUMBER if kind == NUMBER else WORD


def _usual_space(seen: Counter[str]) -> str:
    if 2 * seen[""] > seen.total():
        return ""
    return max(_SPACES[1:], key=seen.__getitem__)


def _habits(language: str | None, *, has_quotes: bool) -> Style:
    glyphs = {mark: quotes[2] for quotes in (DOUBLE_QUOTES, SINGLE_QUOTES) for mark in quotes}
    spaces = {f"{WORD} %": " ", f"{NUMBER} %": ""}
    if language == "fr":
        spaces |= {f"{WORD} {mark}": " " for mark in ";:!?"} | {f"{NUMBER} %": " "}
        if not has_quotes:
            glyphs |= {"“": "«", "”": "»"}
            spaces |= {f"“ {WORD}": " ", f"{WORD} ”": " "}
    elif language == "de":
        glyphs |= {"“": "„", "”": "“"} if not has_quotes else {}
    else:
        spaces |= {f"{sign} {NUMBER}": "" for sign in "$£¥#"}
    return Style(spaces, glyphs)
