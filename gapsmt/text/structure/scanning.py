"""Finding the structure of a line, in one pass from left to right."""

import html
import re
from collections.abc import Callable
from typing import NamedTuple

from gapsmt.corpus import inline_codes
from gapsmt.text.prepared import Markup, Role
from gapsmt.text.structure import markup_patterns as patterns
from gapsmt.text.tokenising.compiling import compiled_for
from gapsmt.text.tokenising.scripts import is_unspaced
from gapsmt.text.tokenising.tokens import CODE, PLACEHOLDER, TAG, Rules

DEEPEST = 40
"""Pairs that are nested deeper are carried like tags with no partner."""

_MARKER, _ORDINAL = map(re.compile, (patterns.MARKER, patterns.ORDINAL))
_BLOCK, _INLINE, _NEVER_ARGUMENT = (
    re.compile(names, re.IGNORECASE).fullmatch
    for names in (patterns.BLOCK_ELEMENTS, patterns.INLINE_ELEMENTS, patterns.NEVER_ARGUMENTS)
)
_FIRST_TAG = re.compile(inline_codes.TAG).fullmatch
_BLANK = re.compile(r"\s*")
_SENTENCE_END = re.compile(r"[.!?…] ?$")
_TWO_WORDS = re.compile(r"(?<!\S)[^\W\d_]+ [^\W\d_A-Z]+,?$")
_TAG_NAME = re.compile(r"(?:[<\[{]|&lt;)(/?)([\w:.-]+)")
_APART = re.compile(r"(?<![^\s(\[\"“«'‘])<(?:x|ph)\b[^<>]*/>(?![^\s.,;:!?)\]\"”»'’])")
_ACCELERATED = re.compile(
    r"(?<![\w$%@./\\])(?<!--)([^\W_]*)[_&]([^\W_]+)(?![\w&;=]|[./]\w|\((?![a-z]{1,2}\)))"
)
_PAIRED_CODES = {"ex": "bx", "ept": "bpt", "ec": "sc"}  # XLIFF's pairs of empty elements
_DIRECTION = "\u200e"
_DIRECTION_MARKS = "\u061c\u200e\u200f"
_DIRECTION_STARTS = "\u202a\u202b\u202d\u202e\u2066\u2067\u2068"
_DIRECTION_ENDS = _DIRECTION_MARKS + "\u202c\u2069"
_COLOUR_RESETS = "\x1b[0m", "\x1b[m"


class Replacement(NamedTuple):
    """Text that the tokeniser should take for one character, or for a token of a class."""

    start: int
    end: int
    reading: str


class _Opener(NamedTuple):
    name: str
    start: int
    end: int


class Scanner:
    """After `scan`, `markup` and `replacements` hold what was found, in no order."""

    def __init__(self, line: str, rules: Rules, *, has_ordinals: bool) -> None:
        self.markup: list[Markup] = []
        self.replacements: list[Replacement] = []
        self.accelerated: list[tuple[int, str, str]] = []
        """Each `_` or `&` that may be an accelerator, and its word before it and after it."""
        self._line, self._rules, self._has_ordinals = line, rules, has_ordinals
        self._open: list[_Opener] = []
        self._choices = 0  # how many of ICU's plural and select messages are open
        self._resume = 0

    def scan(self) -> None:
        """A marker may start the line, or follow markup that comes after a sentence or a break."""
        done = text_start = self._markers(0)
        markup = compiled_for(self._line, patterns.MARKUP)
        while match := markup.search(self._line, done):
            self._resume, found = match.end(), len(self.markup) + len(self._open)
            handle: Callable[[re.Match[str]], None] = getattr(self, f"_{match.lastgroup}")
            handle(match)
            start, done = match.start(), self._resume
            if len(self.markup) + len(self._open) > found and (
                self._is_break(done)
                or _BLANK.fullmatch(self._line, text_start, start)
                or _SENTENCE_END.search(self._line, max(start - 3, 0), start)
            ):
                done = text_start = self._markers(done)
        self._abandon(0)

    def _is_break(self, end: int) -> bool:
        last = self.markup[-1] if self.markup else None
        return last is not None and last.end == end and last.role in (Role.BREAK, Role.WRAP)

    def _markers(self, start: int) -> int:
        while marker := _MARKER.match(self._line, start):
            is_ordinal = self._has_ordinals and _ORDINAL.match(self._line, start)
            is_count = self._choices and "#" in marker[0]
            is_letter = marker[0][-1] in self._rules.letters
            if is_ordinal or is_count or is_letter or self._closes(marker[0]):
                break
            self._add(marker, Role.BREAK)
            start = marker.end()
        return start

    def _closes(self, text: str) -> bool:
        return bool(self._open) and self._open[-1].name == text[0]

    def _add(self, match: re.Match[str], role: Role, *, is_space: bool = True) -> None:
        self.markup.append(Markup(*match.span(), role, is_space=is_space))

    def _replace(self, match: re.Match[str], reading: str) -> None:
        self.replacements.append(Replacement(*match.span(), reading))

    def _skip(self, match: re.Match[str]) -> None:
        pass

    def _code(self, match: re.Match[str]) -> None:
        self._replace(match, CODE if self._rules.version > 1 else PLACEHOLDER)

    def _variable(self, match: re.Match[str]) -> None:
        self._replace(match, PLACEHOLDER)

    def _argument(self, match: re.Match[str]) -> None:
        if self._rules.version > 1 and not self._rules.characters:
            self._replace(match, TAG)

    def _point(self, match: re.Match[str]) -> None:
        self._add(match, Role.POINT, is_space=False)

    def _invisible(self, match: re.Match[str]) -> None:
        """Marks of direction that stand around some words are a pair."""
        start, end = match.span()
        before = self._line[start - 1 : start]
        if match[0] == "\u200b" and is_unspaced(before):
            self._replace(match, " ")  # Thai and Khmer separate words with it
        elif match[0] in _DIRECTION_STARTS or (match[0] in _DIRECTION_MARKS and not before.strip()):
            self._push(_Opener(_DIRECTION, start, end))
        elif not (self._open and self._open[-1].name == _DIRECTION and match[0] in _DIRECTION_ENDS):
            self._point(match)
        else:
            self._close(_DIRECTION, start, end)

    def _block(self, match: re.Match[str]) -> None:
        self._add(match, Role.BREAK)

    def _spaces(self, match: re.Match[str]) -> None:
        """They part a table's columns, but not running text. Characters translate their spaces."""
        start, end = match.span()
        if not self._rules.characters:
            follows_words = _TWO_WORDS.search(self._line, max(start - 60, 0), start)
            is_running = follows_words and self._line[end : end + 1].islower()
            self._add(match, Role.WRAP if is_running else Role.BREAK)

    def _wrap(self, match: re.Match[str]) -> None:
        self._add(match, Role.WRAP)

    def _shortcut(self, match: re.Match[str]) -> None:
        self._add(match, Role.ACCELERATOR, is_space=False)

    def _entity(self, match: re.Match[str]) -> None:
        character = html.unescape(match[0])
        around = (
            self._line[match.start() - 1 : match.start()]
            + self._line[match.end() : match.end() + 1]
        )
        if character.isspace() and around.replace(";", "a").replace("&", "a").isalnum():
            self._add(match, Role.POINT)
        elif len(character) == 1 and not character.isprintable() and not character.isspace():
            self._add(match, Role.POINT, is_space=False)
        elif len(character) == 1 and self._rules.version > 1:
            self._replace(match, character)

    def _bar(self, match: re.Match[str]) -> None:
        """A table's rule, and not the "or" of `(-a | -b)`."""
        start, line = match.start(), self._line
        before = line[max(start - 200, 0) : start]
        is_enclosed = sum(map(before.count, "([")) > sum(map(before.count, ")]"))
        is_spaced = before[-1:] == " " == line[start + 1 : start + 2]
        if line[:20].lstrip().startswith("|") or (is_spaced and not is_enclosed):
            self._add(match, Role.BREAK)

    def _choice(self, match: re.Match[str]) -> None:
        self._choices += 1
        self._add(match, Role.BREAK)

    def _command(self, match: re.Match[str]) -> None:
        self._push(_Opener("{", *match.span()))

    def _brace(self, match: re.Match[str]) -> None:
        """Ends the argument of a LaTeX command, or a case of an ICU message."""
        start = match.start()
        if not self._close("{", start, start + 1) and self._choices and len(match[0]) > 1:
            self._choices -= match[0].endswith("}")
            self._add(match, Role.BREAK)
        else:
            self._resume = start + 1

    def _count(self, match: re.Match[str]) -> None:
        if self._choices:
            self._replace(match, "2")

    def _tag(self, match: re.Match[str]) -> None:
        text, parts = match[0], _TAG_NAME.match(match[0])
        if parts is None:  # a terminal's colour code
            closes, name = text in _COLOUR_RESETS, "c"
        else:
            name = _PAIRED_CODES.get(parts[2], parts[2]).lower()
            closes = bool(parts[1]) or (parts[2] in _PAIRED_CODES and text.endswith("/>"))
        is_empty = text.endswith("/>") and name not in _PAIRED_CODES.values()
        if name.rstrip("0123456789") == "br":
            self._add(match, Role.WRAP)
        elif text[0] in self._rules.unlifted and _FIRST_TAG(text) and not _BLOCK(name):
            return
        elif is_empty and _APART.match(self._line, match.start()):
            self._replace(match, PLACEHOLDER)
        elif is_empty or name in ("img", "input", "wbr"):
            self._unpaired(_Opener(name, *match.span()))
        elif not closes:
            self._push(_Opener(name, *match.span()))
        elif not self._close(name, *match.span()):
            self._unpaired(_Opener(name, *match.span()))

    def _bracket(self, match: re.Match[str]) -> None:
        if match[0] != "]":
            self._push(_Opener("[", *match.span()))
        elif self._open and self._open[-1].name == "[":
            self._open.pop()

    def _link_end(self, match: re.Match[str]) -> None:
        if not self._close("[", *match.span()):
            self._resume = match.start() + 1

    def _delimiter(self, match: re.Match[str]) -> None:
        """Each character of `***` is a pair of its own, so that runs may open and close apart."""
        (start, end), run = match.span(), match[0].replace("`", "'")  # LaTeX quotes ``so''
        if run[0] in self._rules.letters or (self._rules.characters and len(run) == 1):
            return
        before, after = self._line[start - 1 : start] or " ", self._line[end : end + 1] or " "
        splits_words = run in ("**", "~~") and not (before + after).isdigit()
        in_word = [c.isalnum() and not is_unspaced(c) and not splits_words for c in (before, after)]
        first = start
        if not (before.isspace() or before in f"([{_DIRECTION_STARTS}" or in_word[1]):
            while first < end and self._close(run[0], first, first + 1):
                first += 1
        is_pattern = after in "/,;)" or (after == "." and self._line[end + 1 : end + 2] != ".")
        if first == start and run != "&" and not (after.isspace() or in_word[0] or is_pattern):
            for at in range(start, end):
                self._push(_Opener(run[0], at, at + 1))
        elif first == start and run in "_&":
            self._offer_accelerator(start)

    def _offer_accelerator(self, at: int) -> None:
        start = at
        while start > max(at - 40, 0) and self._line[start - 1].isalnum():
            start -= 1
        if word := _ACCELERATED.match(self._line, start):
            self.accelerated.append((at, word[1], word[2]))

    def _push(self, opener: _Opener) -> None:
        if len(self._open) < DEEPEST:
            self._open.append(opener)
        else:
            self._unpaired(opener)

    def _close(self, name: str, start: int, end: int) -> bool:
        """Pair this with the last opener of its name. Emphasis does not reach out of a tag."""
        for depth in reversed(range(len(self._open))):
            if self._open[depth].name == name:
                break
            if not name[0].isalnum() and self._is_closed_later(self._open[depth], end):
                return False
        else:
            return False
        self._abandon(depth + 1)
        opener = self._open.pop()
        is_tag = name[0].isalnum()
        roles = [Role.BREAK] * 2 if _BLOCK(name) else [Role.OPENING, Role.CLOSING]
        is_space = roles[0] is Role.BREAK or (is_tag and not _INLINE(name))
        self.markup.append(Markup(opener.start, opener.end, roles[0], start, is_space))
        self.markup.append(Markup(start, end, roles[1], opener.start, is_space))
        return True

    def _is_closed_later(self, opener: _Opener, start: int) -> bool:
        return self._line.find(f"</{opener.name}>", start, start + 5000) >= 0

    def _abandon(self, depth: int) -> None:
        while len(self._open) > depth:
            self._unpaired(self._open.pop())

    def _unpaired(self, tag: _Opener) -> None:
        text = self._line[tag.start : tag.end]
        if text == "_":
            self._offer_accelerator(tag.start)
        elif tag.name == _DIRECTION:
            self.markup.append(Markup(tag.start, tag.end, Role.POINT))
        elif text[0] not in "<&\x1b":
            return
        elif text[1:-1].lower() == tag.name and not _NEVER_ARGUMENT(tag.name):
            self.replacements.append(Replacement(tag.start, tag.end, TAG))
        elif _BLOCK(tag.name):
            self.markup.append(Markup(tag.start, tag.end, Role.BREAK, is_space=True))
        else:
            self.markup.append(Markup(tag.start, tag.end, Role.POINT))
