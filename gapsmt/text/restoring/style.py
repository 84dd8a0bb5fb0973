"""How the target language is typed: the spaces around punctuation, quotes and apostrophes."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Self

from gapsmt.text.tokenising.quotes import CLOSING_GLYPHS
from gapsmt.text.tokenising.tokens import CLITIC, CLOSERS, NUMBER, OPENERS, WORD

RIVAL = " rival"
"""Ends the key of the second way to write quotation marks, in a corpus that has two."""

_CUES = re.compile(r"[^\W_]+|\S")
_LEAN_LEFT = CLOSERS | {*".,;:!?%…®™°،؛؟۔।॥።、。，！？：；", "..."}
_USUAL_QUOTES = {"fr": ("« ", " »"), "de": ("„", "“"), "zh": ("“", "”"), "ja": ("「", "」")}


def cues_in(line: str) -> set[str]:
    return set(_CUES.findall(line.lower()))


@dataclass(frozen=True)
class Style:
    """What the corpus showed. Where it is silent, the habits of the language apply."""

    spaces: dict[str, str]
    """The space on one side of a mark, by keys such as "word ?" and "$ <number>"."""
    glyphs: dict[str, str]
    """How each quotation mark is written, with any space inside it; and the apostrophe, under
    "clitic". The key of a quotation mark may go on with the glyph that the source has."""
    contexts: dict[str, str] = field(default_factory=dict)
    """The space between two tokens, by the keys of `gapsmt.text.restoring.contexts`."""
    cues: dict[str, dict[str, float]] = field(default_factory=dict)
    """For a glyph with a rival: what each source word adds to the rival's log odds, which start
    at the value of the empty word."""
    arguments: dict[str, str] = field(default_factory=dict)
    """The translations of words such as the <file> of a usage message."""
    capitalises_clauses: bool = True
    """Whether a capital after a colon is carried over."""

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
        """Raises KeyError, TypeError or AttributeError if they are damaged."""
        if settings["version"] == 1 and "contexts" not in settings:
            style = cls(settings["spaces"], settings["glyphs"])
            style._pair_glyphs()
        else:
            style = cls(*(settings[each.name] for each in fields(cls)))
        tables = style.spaces, style.glyphs, style.contexts, style.arguments
        if not (
            all(isinstance(value, str) for table in tables for value in table.values())
            and all(isinstance(x, float) for cues in style.cues.values() for x in cues.values())
            and style.glyphs.keys() >= {*"“”‘’"}
        ):
            raise TypeError("a table of the style has a wrong value")
        return style

    def _pair_glyphs(self) -> None:
        """Version 1 counted each mark by itself, and took the « of »%s« for an opening one."""
        for opening, closing in ("“", "”"), ("‘", "’"):
            first, last = self.glyphs[opening], self.glyphs[closing]
            partners = CLOSING_GLYPHS.get(first, last)
            last = last if last in partners and last != first else partners[0]
            space = self.spaces.get(f"{opening} {WORD}", "") if first in '«‹"' else ""
            self.glyphs.update({opening: first + space, closing: space + last})

    def quotes_for(self, opening: str, line: str, typed: str = "") -> tuple[str, str]:
        """The glyphs for “ or ‘ and its partner, in a line whose own mark is `typed`."""
        key = self._key(opening + typed if opening + typed in self.glyphs else opening, line)
        closing = "”" if opening == "“" else "’"
        return self.glyphs[key], self.glyphs.get(closing + key[1:], self.glyphs[closing])

    @property
    def apostrophe(self) -> str:
        return self.glyphs.get(CLITIC, "'")

    def _key(self, key: str, line: str) -> str:
        """In a memory of several projects, a line is typed like those that share its words."""
        if (cues := self.cues.get(key)) and key + RIVAL in self.glyphs:
            log_odds = sum(cues.get(word, 0.0) for word in sorted({"", *cues_in(line)}))
            return key + RIVAL if log_odds > 0 else key
        return key

    def space_before(self, mark: str, neighbour_kind: str) -> str:
        usual = self.spaces.get(f"{WORD} {mark}", "" if mark in _LEAN_LEFT else " ")
        return self.spaces.get(f"{NUMBER} {mark}", usual) if neighbour_kind == NUMBER else usual

    def space_after(self, mark: str, neighbour_kind: str) -> str:
        usual = self.spaces.get(f"{mark} {WORD}", "" if mark in OPENERS else " ")
        if neighbour_kind != NUMBER:
            return usual
        return self.spaces.get(f"{mark} {NUMBER}", usual)
