"""A translation, with the derivation that explains it."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class Segment:
    """A bi-segment at its place in a translation. Positions count tokens of the line from 0."""

    source_positions: tuple[int, ...]
    target_positions: tuple[int, ...]

    @property
    def has_gap(self) -> bool:
        """Whether either side skips a position."""
        sides = self.source_positions, self.target_positions
        return any(side and side[-1] - side[0] >= len(side) for side in sides)


@dataclass(frozen=True, kw_only=True)
class GuessedWord:
    """What an unknown word was taken for, where it was not simply copied."""

    position: int
    """Among the source tokens."""
    kind: str
    """`form` for a known word, `compound` for two, or `spelling` for a transliteration."""
    words: tuple[str, ...]
    """Those known source words, or the transliteration."""
    probability: float
    """That this is right, before the rest of the sentence is looked at."""


@dataclass(frozen=True, kw_only=True)
class Translation:
    """One translation of a line, with the derivation that made it."""

    text: str
    score: float
    """The sum of the features, each times its weight."""
    features: Mapping[str, float]
    segments: tuple[Segment, ...]
    """In the order that they were laid down."""
    source_tokens: tuple[str, ...]
    """As they were typed."""
    target_tokens: tuple[str, ...]
    """As they stand in `text`."""
    posteriors: tuple[float, ...] | None = None
    """On request, the share of the 100 best translations that agrees with each target token."""
    from_memory: bool = False
    """Whether it is an exact match: the translation that the model's memory has for this line."""
    unknown: tuple[int, ...] = ()
    """The positions in `source_tokens` of the words that have no translation of their own."""
    guesses: tuple[GuessedWord, ...] = ()
    """For those of them that were not copied."""
    _model_tokens: tuple[str, ...] = field(default=(), repr=False)


def model_tokens(translation: Translation) -> tuple[str, ...]:
    """The target as a language model sees it: truecased, and with class tokens."""
    return translation._model_tokens
