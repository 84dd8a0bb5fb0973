"""What passes between a line of text and the decoder."""

from collections.abc import Sequence
from typing import NamedTuple, Self


class Sentence(NamedTuple):
    """One piece of a line, to be translated by itself."""

    tokens: Sequence[str]
    """What the decoder sees."""
    literals: Sequence[str]
    """The same before truecasing and class tokens: what a glossary is matched against."""
    spans: Sequence[tuple[int, int]]
    """Where each token starts and ends in the line."""
    kinds: Sequence[str] = ()
    """The kind of each token of raw text, as in `gapsmt.text.tokens`."""
    protected: Sequence[int] = ()
    """Positions of the class tokens. Each should be translated by itself, once."""
    walls: Sequence[int] = ()
    """Positions `p` such that all before `p` should be translated before anything from `p` on."""

    def part(self, start: int, end: int) -> Self:
        return type(self)(
            self.tokens[start:end],
            self.literals[start:end],
            self.spans[start:end],
            self.kinds[start:end],
            [at - start for at in self.protected if start <= at < end],
            [at - start for at in self.walls if start < at < end],
        )


class PreparedLine(NamedTuple):
    text: str
    sentences: Sequence[Sentence]
    """None is empty, so a blank line has no sentences."""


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
