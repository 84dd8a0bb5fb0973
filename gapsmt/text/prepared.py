"""What passes between a line of text and the decoder."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple, Self

# Why the case of a word may not be its own. STRAY is a form that the model has never seen.
OWN, INITIAL, CLAUSE, TITLE, SHOUTED, STRAY = " ", "i", "c", "t", "s", "w"

Lexicon = Callable[[str], Mapping[str, float]]
"""Gives the target words that a source token is translated by, each with its probability."""


class Sentence(NamedTuple):
    """One piece of a line, to be translated by itself."""

    tokens: Sequence[str]
    """What the decoder sees."""
    literals: Sequence[str]
    """The same before truecasing and class tokens: what a glossary is matched against."""
    spans: Sequence[tuple[int, int]]
    """Where each token starts and ends in the line."""
    kinds: Sequence[str] = ()
    """The kind of each token of raw text, as in `gapsmt.text.tokenising.tokens`."""
    protected: Sequence[int] = ()
    """Positions of the class tokens. Each should be translated by itself, once."""
    walls: Sequence[int] = ()
    """Positions `p` such that all before `p` should be translated before anything from `p` on."""
    capitals: str = ""
    """For each token of raw text, OWN or one of the reasons that follow it above."""

    def part(self, start: int, end: int) -> Self:
        return type(self)(
            self.tokens[start:end],
            self.literals[start:end],
            self.spans[start:end],
            self.kinds[start:end],
            [at - start for at in self.protected if start <= at < end],
            [at - start for at in self.walls if start < at < end],
            self.capitals[start:end],
        )


class Role(Enum):
    BREAK = auto()
    """Ends a sentence: a list marker, a tab, the edge of a paragraph or of a table's cell."""
    WRAP = auto()
    """Ends a sentence only if a capital follows: a line break, an emoji."""
    OPENING = auto()
    CLOSING = auto()
    POINT = auto()
    """Stands between two words: a tag with no partner, a footnote, a direction mark."""
    ACCELERATOR = auto()


class Markup(NamedTuple):
    """A piece of a line's structure, which the search never sees."""

    start: int
    end: int
    role: Role
    partner: int = -1
    """Where the other end of an opening or a closing starts."""
    is_space: bool = False
    """Whether it separates words as a space would."""


class PreparedLine(NamedTuple):
    text: str
    sentences: Sequence[Sentence]
    """Each has a token at least, so a line that is blank or all markup has no sentences."""
    markup: Sequence[Markup] = ()
    """In the order of the text."""
    breaks: Collection[int] = ()
    """The offsets of the tokens that markup cuts off from those before them."""

    def markup_in(self, start: int, end: int) -> Sequence[Markup]:
        first, last = (bisect_left(self.markup, (offset,)) for offset in (start, end))
        return self.markup[first:last]

    def text_of(self, sentence: Sentence) -> str:
        return self.without_markup(sentence.spans[0][0], sentence.spans[-1][1])

    def without_markup(self, start: int, end: int) -> str:
        parts = []
        for markup in self.markup_in(start, end) if self.markup else ():
            parts += [self.text[start : markup.start], " " * markup.is_space]
            start = markup.end
        return "".join(parts) + self.text[start:end]


class TargetToken(NamedTuple):
    """One token of the translation of a sentence."""

    word: str
    source_positions: Sequence[int]
    """The positions in the sentence that its bi-segment covers, in ascending order."""
    copied: bool = False
    """It is a copy of the unknown token at its one source position; `word` is not used."""
    verbatim: bool = False
    """`word` is a glossary's text, and accounts for all of its source positions.

    It gets a capital at the start of a sentence, unless it is `copied` too.
    """


class TermToken(NamedTuple):
    """One token of a glossary's target."""

    word: str
    """What the model sees."""
    text: str
    """What the user wrote."""


def one_line(text: str) -> str:
    """The text with a space for whatever some program would take for a line break."""
    return " ".join(text.splitlines())
