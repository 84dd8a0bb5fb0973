"""The interface of every format: a function from a `Part` to its passages.

A format never writes a file anew. Each passage replaces its own span of the text, so every other
character stays as it was.
"""

import re
from bisect import bisect_right
from collections.abc import Callable, Sequence
from typing import NamedTuple

from gapsmt.corpus.languages import base_language
from gapsmt.support.progress import log

Span = tuple[int, int]
Translations = Sequence[str | None]
Check = Callable[[str, str], bool]


class Part(NamedTuple):
    """The text of a file, or of one member of a zip archive."""

    text: str
    file: str
    source_lang: str | None
    target_lang: str | None

    @property
    def line_end(self) -> str:
        first = re.search(r"\r\n?|\n", self.text)
        return first[0] if first else "\n"

    def suits(self, language: str | None) -> bool:
        """Whether a language that the file asks for may be the one that we translate into."""
        bases = base_language(language), base_language(self.target_lang)
        return None in bases or bases[0] == bases[1]

    def warn_unless_suits(self, language: str | None) -> None:
        if not self.suits(language):
            message = "%s asks for %s, but the translations are in %s. Check the model."
            log.warning(message, self.file, language, self.target_lang)


class Draft:
    """A text with replacements. One may enclose others, if it is made after them."""

    def __init__(self, text: str, encoding: str) -> None:
        self._text = text
        self.encoding = encoding
        """What the result will be saved in."""
        self._edits: list[tuple[int, int, str]] = []  # last first, the order in which they come
        self._keys: list[int] = []  # the start of each, negated so that they rise

    def read(self, *spans: Span) -> str:
        """These spans of the text, with the replacements inside them."""
        pieces = []
        for position, end in spans:
            for first, last, new in reversed(self._edits[self._starting_in(position, end)]):
                pieces += [self._text[position:first], new]
                position = last
            pieces.append(self._text[position:end])
        return "".join(pieces)

    def replace(self, start: int, end: int, new: str) -> None:
        """An insertion goes before any other replacement that starts at the same place."""
        inside = self._starting_in(start, end)
        self._edits[inside], self._keys[inside] = [(start, end, new)], [-start]

    @property
    def is_changed(self) -> bool:
        return bool(self._edits)

    def __str__(self) -> str:
        return self.read((0, len(self._text) + 1))

    def _starting_in(self, start: int, end: int) -> slice:
        return slice(bisect_right(self._keys, -end), bisect_right(self._keys, -start))


class Passage(NamedTuple):
    """Segments that are written back together, such as a paragraph or a message's plural forms.

    One with no segments is written whenever anything is translated: a header, for example.
    """

    start: int
    segments: Sequence[str]
    write: Callable[[Draft, Translations, bool], None]
    """Takes the translations, of which some may be None, and whether all were reviewed."""
    notes: Sequence[str] = ()
    """For a translator, about each segment."""
    fits: Check | None = None
    """Whether a translation of a segment passes the format's own checks."""


def with_edges_of(source: str, translation: str) -> str:
    """A translation between the white space that its source starts and ends with."""
    return source.replace(source.strip(), translation.strip(), 1)
