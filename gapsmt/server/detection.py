"""Telling the languages of the served models apart, by their vocabularies."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypedDict

from gapsmt.corpus.vocabulary import UNKNOWN, Vocabulary
from gapsmt.server.pairs import Pair
from gapsmt.translation.model import stored_of

_SAMPLE_CHARACTERS = 500
_UNKNOWN_WORD_NATS = 10.0
_UNKNOWN_LETTER_NATS = 2.0
_CLEAR_NATS = 4.0
"""Languages share words such as "Options", and a text in doubt is better translated than left."""


class Detection(TypedDict):
    language: str
    confidence: float
    """The percentage of the words that the model knows."""


class Side(NamedTuple):
    """One language of a model."""

    language: str
    tokens: Callable[[str], list[str]]
    vocabulary: Vocabulary


def sides_of(pair: Pair) -> tuple[Side, Side]:
    text = stored_of(pair.model).text
    return (
        Side(pair.source, text.codec.source_tokens, text.source),
        Side(pair.target, text.codec.target_tokens, text.target),
    )


def detect(texts: Sequence[str], sides: Sequence[Side]) -> Detection:
    """The language that spells the start of the texts in the fewest nats; the first, in a tie."""
    return _likeliest(texts, sides)[1]


def is_clearly_in(text: str, sides: Sequence[Side], others: Sequence[Side]) -> bool:
    """Whether the text is in the language of one of `sides`, rather than of one of the others."""
    if not sides:
        return False
    return _likeliest([text], sides)[0] + _CLEAR_NATS < _likeliest([text], others)[0]


def _likeliest(texts: Sequence[str], sides: Sequence[Side]) -> tuple[float, Detection]:
    sample = " ".join(" ".join(texts).lstrip()[:_SAMPLE_CHARACTERS].splitlines())
    return min((_weigh(sample, side) for side in sides), key=lambda weighed: weighed[0])


def _weigh(sample: str, side: Side) -> tuple[float, Detection]:
    """Ids are given as words turn up, so one stands for a rank r: by Zipf's law, log r nats."""
    words = [token for token in side.tokens(sample) if token[0].isalpha()]
    nats, known = 0.0, 0
    for word in words:
        ids = {side.vocabulary.id(word), side.vocabulary.id(word.lower())} - {UNKNOWN}
        nats += math.log(min(ids)) if ids else _UNKNOWN_WORD_NATS + _UNKNOWN_LETTER_NATS * len(word)
        known += bool(ids)
    confidence = round(100 * known / max(len(words), 1), 1)
    return nats, Detection(language=side.language, confidence=confidence)
