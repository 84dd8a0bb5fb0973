"""Telling opening from closing quotation marks, and both from apostrophes, in any style."""

import re
from bisect import bisect_left
from collections.abc import Sequence

from gapsmt.text.tokenising.tokens import (
    CLITIC,
    DOUBLE_QUOTES,
    MARK,
    NUMBER,
    SINGLE_QUOTES,
    WORD,
    Token,
)

_DOUBLE = {'"': '"”“', "“": '”"“', "„": '“”"', "”": "”", "«": "»", "»": "«»", "「": "」"}
_SINGLE = {"'": "'’", "‘": "’'", "‚": "‘’'", "’": "’", "‹": "›", "›": "‹", "`": "'", "『": "』"}
CLOSING_GLYPHS = _DOUBLE | _SINGLE
"""The marks that can close each opening one, the most usual first."""

_GLYPHS = frozenset("".join(CLOSING_GLYPHS) + "".join(CLOSING_GLYPHS.values()))
_MOSTLY_CLOSING = "”»’›"

MAY_HAVE_QUOTES = re.compile(r"[\"“”„«»‘‚‹›`「『'’](?<!\w['’](?=\w))").search


def with_quotes_paired(tokens: list[Token], text: str) -> list[Token]:
    """Give each pair of marks its roles. A mark with no partner keeps that of its own chunk."""
    opened: list[int] = []
    marks = [at for at, t in enumerate(tokens) if t.kind == MARK and text[t.start] in _GLYPHS]
    for at, following in zip(marks, [*marks[1:], None], strict=False):
        glyph, (leans_left, leans_right) = text[tokens[at].start], _leans(tokens, at)
        partners = [
            each for each in opened[-4:] if glyph in CLOSING_GLYPHS[text[tokens[each].start]]
        ]
        if leans_left and leans_right and (at - 1 in opened[-1:] or tokens[at - 1].word in "(["):
            leans_left = False  # as in (“a”) and ““a” b”
        if partners and (leans_left or not leans_right or glyph not in CLOSING_GLYPHS):
            if following and _is_possessive(tokens, at) and _only_closes(tokens, following, text):
                tokens[at] = tokens[at]._replace(word="'")
                continue
            first = partners[-1]
            del opened[bisect_left(opened, first) :]
            roles = DOUBLE_QUOTES if text[tokens[first].start] in _DOUBLE else SINGLE_QUOTES
            tokens[first] = tokens[first]._replace(word=roles[0])
            tokens[at] = tokens[at]._replace(word=roles[1])
        elif glyph in CLOSING_GLYPHS and _can_open(tokens, at, glyph):
            opened.append(at)
    return tokens


def with_possessives(tokens: list[Token], text: str, *, splits: bool, joins: bool) -> list[Token]:
    """An apostrophe that closes no quotation belongs to its word, as in "boys'" and "po'".

    With `splits`, the possessive becomes the clitic "'s". With `joins`, any other joins its word.
    """
    if "'" not in text and "’" not in text:
        return tokens
    result: list[Token] = []
    is_open = False
    for at, token in enumerate(tokens):
        is_apostrophe = token.kind == MARK and text[token.start] in "'’"
        follows_word = at > 0 and tokens[at - 1].kind == WORD and tokens[at - 1].end == token.start
        closes_nothing = token.word == "'" or (token.word == "’" and not is_open)
        if is_apostrophe and follows_word and closes_nothing:
            if splits and _is_possessive(tokens, at):
                result.append(Token("'s", CLITIC, token.start, token.end))
                continue
            if joins:
                result[-1] = result[-1]._replace(word=f"{result[-1].word}'", end=token.end)
                continue
        is_open = token.word in "‘`" or (is_open and token.word != "’")
        result.append(token)
    return result


def _leans(tokens: Sequence[Token], at: int) -> tuple[bool, bool]:
    """Whether a mark touches what is before it, and whether it touches a word after it."""
    touches_left = at > 0 and tokens[at - 1].end == tokens[at].start
    touches_right = at + 1 < len(tokens) and tokens[at + 1].start == tokens[at].end
    return touches_left, touches_right and tokens[at + 1].word not in ".,;:!?)]”’"


def _can_open(tokens: Sequence[Token], at: int, glyph: str) -> bool:
    leans_left, leans_right = _leans(tokens, at)
    if glyph in _MOSTLY_CLOSING:
        return leans_right and not (leans_left and tokens[at - 1].kind != MARK)
    follows_text = leans_left and tokens[at - 1].kind in (WORD, NUMBER)
    return glyph not in "\"'" or not follows_text or (leans_right and glyph == '"')


def _is_possessive(tokens: Sequence[Token], at: int) -> bool:
    """Whether an apostrophe stands where that of "the boys' dog" does."""
    is_followed = at + 1 < len(tokens) and tokens[at + 1].kind != MARK
    return is_followed and tokens[at].word in "’'" and tokens[at - 1].word[-1] in "sS"


def _only_closes(tokens: Sequence[Token], at: int, text: str) -> bool:
    return text[tokens[at].start] in "'’" and _leans(tokens, at) == (True, False)
