"""From a line of one language to its tokens and its markup."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from gapsmt.text.prepared import Markup, Role
from gapsmt.text.structure.markup_patterns import ODD_CHARACTER, ODD_START
from gapsmt.text.tokenising.alphabets import MINOR_WORDS
from gapsmt.text.tokenising.quotes import MAY_HAVE_QUOTES, with_possessives, with_quotes_paired
from gapsmt.text.tokenising.splitting import has_ordinal_stops
from gapsmt.text.tokenising.tokens import MARK, NEWEST_RULES, SPACE, Rules, Token, tokenize

if TYPE_CHECKING:
    from gapsmt.text.structure.lifting import IsAccelerator, Lifted

_ODD_START, _ODD_CHARACTER = re.compile(ODD_START).match, re.compile(ODD_CHARACTER).search
_ACCELERATOR = re.compile(r"(?<!\w)([^\W\d_]*)([_&])([^\W_]+)(?![\w;])")


class Tokenized(NamedTuple):
    tokens: list[Token]
    markup: Sequence[Markup] = ()
    breaks: Sequence[int] = ()
    """The indices of the tokens that markup cuts off from those before them."""


class Visible(NamedTuple):
    """A line as a reader would see it, and the tokens of that text."""

    text: str
    tokens: list[Token]
    breaks: Sequence[int] = ()


def may_have_markup(line: str) -> bool:
    return bool(_ODD_CHARACTER(line) or _ODD_START(line)) or "   " in line or "''" in line


def is_plainly_accelerator(before: str, _sign: str, after: str) -> bool:
    """`_Open` and `Sa_ve` are. `cl_ose` may be, but is written like `file_name`."""
    return not before or (before.istitle() and after.islower())


def accelerators_beside(translation: str) -> "IsAccelerator":
    """A message is likely to have an accelerator if its translation has one."""

    def is_accelerator(before: str, sign: str, after: str) -> bool:
        return is_plainly_accelerator(before, sign, after) or (
            f"{before}{sign}{after}" not in translation
            and any(is_plainly_accelerator(*word) for word in _ACCELERATOR.findall(translation))
        )

    return is_accelerator


@dataclass(frozen=True)
class Tokenizer:
    rules: Rules = NEWEST_RULES
    language: str | None = None
    is_source: bool = False

    def read(self, line: str, is_accelerator: "IsAccelerator | None" = None) -> Tokenized:
        if not (lifted := self._lift(line, is_accelerator)):
            return Tokenized(self.cut(line))
        tokens = list(lifted.located(self.cut(lifted.text), line))
        return Tokenized(tokens, lifted.markup, sorted(set(self._breaks(tokens, lifted.markup))))

    def visible(self, line: str, is_accelerator: "IsAccelerator | None" = None) -> Visible | None:
        """The words and breaks of `read`, in the line without its markup.

        None if they are just those of the line's chunks.
        """
        if not (lifted := self._lift(line, is_accelerator)):
            return Visible(line, self.cut(line)) if MAY_HAVE_QUOTES(line) else None
        own = self.cut(lifted.text)
        located = list(lifted.located(own, line))
        if lifted.classes:
            own = [Token(*a[:2], *b[2:]) for a, b in zip(located, own, strict=True)]
        return Visible(lifted.text, own, sorted(set(self._breaks(located, lifted.markup))))

    def cut(self, text: str) -> list[Token]:
        """The tokens of text in which nothing is taken for markup."""
        tokens = tokenize(text, self.rules)
        if self.rules.characters or not MAY_HAVE_QUOTES(text):
            return tokens
        if self.rules.version > 1:
            tokens = with_quotes_paired(tokens, text)
        splits = self.is_source and self.language in ("en", None)
        return with_possessives(tokens, text, splits=splits, joins=self.rules.version > 1)

    def _lift(self, line: str, is_accelerator: "IsAccelerator | None") -> "Lifted | None":
        if not may_have_markup(line):
            return None
        from gapsmt.text.structure.lifting import lift  # its patterns are slow to compile

        judge = is_accelerator or is_plainly_accelerator
        return lift(line, self.rules, judge, has_ordinals=has_ordinal_stops(self.language))

    def _breaks(self, tokens: Sequence[Token], markup: Sequence[Markup]) -> Iterator[int]:
        places = [index for index, token in enumerate(tokens) if token.kind != SPACE]
        starts = [tokens[index].start for index in places]
        for previous, each in zip([None, *markup], markup, strict=False):
            rank = bisect_left(starts, each.end)
            if not 0 < rank < len(places):
                continue
            before, after = tokens[places[rank - 1]], tokens[places[rank]]
            touches = previous is not None and previous.end == each.start
            is_twice = touches and previous is not None and previous.role is Role.WRAP
            is_new_element = touches and each.role is Role.OPENING and each.is_space
            if each.role is Role.BREAK or (
                (each.role is Role.WRAP or is_new_element)
                and (self._starts_anew(before, after) or (is_twice and before.kind == MARK))
            ):
                yield places[rank]

    def _starts_anew(self, before: Token, after: Token) -> bool:
        if self.language == "de" and before.word.islower():  # a noun may follow
            return False
        is_unfinished = before.word == "," or before.word in MINOR_WORDS
        return before.word == ":" or (after.word[0].isupper() and not is_unfinished)
