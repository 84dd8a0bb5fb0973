"""How the target language is typed: the spaces around punctuation, quotes and apostrophes."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from gapsmt.text.quotes import CLOSING_GLYPHS
from gapsmt.text.tokens import CLITIC, CLOSERS, NUMBER, OPENERS, WORD

IS_TYPOGRAPHIC = re.compile("[’“”…]").search
"""A line with one of these is likely to be translated with curly apostrophes."""

_LEAN_LEFT = CLOSERS | {*".,;:!?%…®™°،؛؟۔।॥።、。，！？：；", "..."}
_USUAL_QUOTES = {"fr": ("« ", " »"), "de": ("„", "“"), "zh": ("“", "”"), "ja": ("「", "」")}


@dataclass(frozen=True)
class Style:
    """What the corpus showed. Where it is silent, the habits of the language apply."""

    spaces: dict[str, str]
    """The space on one side of a mark, by keys such as "word ?" and "$ <number>"."""
    glyphs: dict[str, str]
    """How each quotation mark is written, with any space inside it; and the apostrophe, under
    "clitic". A key may go on with the glyph that the source has."""
    contexts: dict[str, str] = field(default_factory=dict)
    """The space between two tokens, by the keys of `gapsmt.text.contexts`."""

    @classmethod
    def usual_in(cls, language: str | None) -> Self:
        opening, closing = _USUAL_QUOTES.get(language or "", ('"', '"'))
        spaces = {f"{WORD} %": " ", f"{NUMBER} %": ""}
        if language == "fr":
            spaces |= {f"{WORD} {mark}": " " for mark in ";:!?"} | {f"{NUMBER} %": " "}
        elif language != "de":
            spaces |= {f"{sign} {NUMBER}": "" for sign in "$£¥#"}
        return cls(spaces, {"“": opening, "”": closing, "‘": "'", "’": "'"})

    @classmethod
    def of_settings(cls, settings: Mapping[str, Any]) -> Self:
        is_first = settings["version"] == 1 and "contexts" not in settings
        style = cls(
            settings["spaces"], settings["glyphs"], {} if is_first else settings["contexts"]
        )
        tables = style.spaces, style.glyphs, style.contexts
        if not all(isinstance(value, str) for table in tables for value in table.values()):
            raise TypeError("spaces, glyphs and contexts are strings")
        for opening, closing in ("“", "”"), ("‘", "’"):
            first, last = style.glyphs[opening], style.glyphs[closing]
            if is_first:  # it counted each mark by itself, and took the « of »%s« for an opening
                partners = CLOSING_GLYPHS.get(first, last)
                last = last if last in partners and last != first else partners[0]
                space = style.spaces.get(f"{opening} {WORD}", "") if first in '«‹"' else ""
                style.glyphs.update({opening: first + space, closing: space + last})
        return style

    def quotes_for(self, opening: str, typed: str = "") -> tuple[str, str]:
        """The glyphs for “ or ‘ and its partner, where the source opened with `typed`."""
        closing = "”" if opening == "“" else "’"
        typed = typed if {opening + typed, closing + typed} <= self.glyphs.keys() else ""
        return self.glyphs[opening + typed], self.glyphs[closing + typed]

    def apostrophe_for(self, line: str) -> str:
        usual = self.glyphs.get(CLITIC, "'")
        return self.glyphs.get(f"{CLITIC}’", usual) if IS_TYPOGRAPHIC(line) else usual

    def space_before(self, mark: str, neighbour_kind: str) -> str:
        usual = self.spaces.get(f"{WORD} {mark}", "" if mark in _LEAN_LEFT else " ")
        return self.spaces.get(f"{NUMBER} {mark}", usual) if neighbour_kind == NUMBER else usual

    def space_after(self, mark: str, neighbour_kind: str) -> str:
        usual = self.spaces.get(f"{mark} {WORD}", "" if mark in OPENERS else " ")
        if neighbour_kind != NUMBER:
            return usual
        return self.spaces.get(f"{mark} {NUMBER}", usual)
