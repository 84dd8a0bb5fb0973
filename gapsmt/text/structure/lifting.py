"""Lifting the structure off a line, so that the tokeniser sees what a reader would."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from gapsmt.text.prepared import Markup, Role
from gapsmt.text.structure.scanning import Scanner
from gapsmt.text.tokenising.scripts import is_unspaced
from gapsmt.text.tokenising.tokens import CLASSES, Rules, Token

IsAccelerator = Callable[[str, str, str], bool]
"""Judges a `_` or `&`, given the letters before it, itself, and the letters after it."""

_OBJECT = "\ufffc"  # stands for a token of a class; every tokeniser leaves it by itself


class Lifted(NamedTuple):
    text: str
    """The line without its markup."""
    markup: list[Markup]
    spans: list[tuple[int, int]]
    """Where each character of the text starts and ends in the line."""
    classes: dict[int, str]
    """The class of the token that the character at an offset stands for."""

    def located(self, tokens: Sequence[Token], line: str) -> Iterator[Token]:
        """The tokens of the text, as tokens of the line."""
        for word, kind, first, last in tokens:
            start, end = self.spans[first][0], self.spans[last - 1][1]
            if word == _OBJECT and first in self.classes:
                yield Token(line[start:end], self.classes[first], start, end)
            else:
                yield Token(word, kind, start, end)


def lift(
    line: str, rules: Rules, is_accelerator: IsAccelerator, *, has_ordinals: bool
) -> Lifted | None:
    """None if there is nothing to lift."""
    scanner = Scanner(line, rules, has_ordinals=has_ordinals)
    scanner.scan()
    markup = scanner.markup + [
        Markup(at, at + 1, Role.ACCELERATOR)
        for at, before, after in scanner.accelerated
        if is_accelerator(before, line[at], after)
    ]
    if not markup and not scanner.replacements:
        return None
    markup = _with_spaces(sorted(markup), line)
    edits = [(each.start, each.end, " " * each.is_space) for each in markup]
    text, spans, classes, done = [], list[tuple[int, int]](), {}, 0
    for start, end, reading in sorted([*edits, *scanner.replacements, (len(line), len(line), "")]):
        text.append(line[done:start])
        spans += pairwise(range(done, start + 1))
        if reading in CLASSES:
            classes[len(spans)] = reading
        if reading:
            text.append(_OBJECT if reading in CLASSES else reading)
            spans.append((start, end))
        done = end
    return Lifted("".join(text), markup, spans, classes)


def _with_spaces(markup: list[Markup], line: str) -> list[Markup]:
    """Let markup separate words that would run together, as in `runs.</a><a>The`."""
    first = 0
    for last, each in enumerate(markup):
        if last + 1 < len(markup) and markup[last + 1].start == each.end:
            continue
        run, first = markup[first : last + 1], last + 1
        before, after = line[run[0].start - 1 : run[0].start], line[each.end : each.end + 1]
        if not after.isalnum() or is_unspaced(after) or each.role is Role.ACCELERATOR:
            continue
        has_object = any(one.role is Role.POINT and one.end - one.start > 1 for one in run)
        if (
            (before.isalnum() and has_object and "<wbr" not in line[run[0].start : each.end])
            or (before.islower() and after.isupper())
            or (before in tuple(".,;:!?") and after.isalpha())
        ):
            markup[last] = each._replace(is_space=True)
    return markup
