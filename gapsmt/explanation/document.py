"""What an explanation says, before it takes the form of a terminal, an SVG or an HTML page."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from gapsmt.translation.results import Translation

# What a terminal would obey, what XML forbids, and what would reorder the text around it.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


class Colour(NamedTuple):
    """Dark text on `fill`, and `line`, are legible on a white page and on a dark one."""

    fill: str
    line: str


INK = "#1b1f27"
GREY = "#78818d"
GAIN, LOSS = "#1f9d74", "#d9603b"
COLOURS = (
    Colour("#c4ddff", "#3d85e0"),
    Colour("#ffd9a8", "#d97a12"),
    Colour("#bcebcf", "#25a065"),
    Colour("#fbc9dc", "#db5590"),
    Colour("#dccfff", "#8f6be8"),
    Colour("#f5e9a0", "#ab8f0c"),
    Colour("#b5e9ee", "#169cad"),
    Colour("#ffc9c0", "#e05a47"),
)


Style = Literal[
    "plain", "faint", "strong", "name", "changed", "gap", "number", "chip", "new", "old"
]
"""The last four take the colour of a step: its number, its source, and target words that were
laid down just now or earlier."""


class Span(NamedTuple):
    text: str
    style: Style = "plain"
    step: int = 0


class Bar(NamedTuple):
    share: float
    """The signed length of the bar, from -1 to 1."""


Cell = Sequence[Span] | Bar


class Column(NamedTuple):
    heading: str = ""
    kind: Literal["label", "words", "prose", "figure", "bar"] = "label"
    """`words` are the user's, and may run from right to left."""


class Table(NamedTuple):
    name: Literal["steps", "features", "rivals", "texts", "scores", "pairs"]
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]


class Heading(NamedTuple):
    text: str
    level: Literal[1, 2] = 2


class Note(NamedTuple):
    text: str


class Drawing(NamedTuple):
    translation: Translation
    caption: str = ""


Block = Heading | Note | Drawing | Table


def colour_of(step: int) -> Colour:
    return COLOURS[step % len(COLOURS)]


def visible(text: str) -> str:
    """Text with the characters that are unsafe in any of the three forms spelt out."""
    return _UNSAFE.sub(lambda unsafe: ascii(unsafe[0])[1:-1], text)


def figure(value: float, form: str = "+z.2f") -> str:
    return format(value, form).replace("-", "−")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
