"""Writing the pieces of a translated sentence as text: capitals, quotes and spaces."""

import re
from collections.abc import Sequence
from itertools import pairwise

from gapsmt.text import patterns
from gapsmt.text.prepared import Sentence
from gapsmt.text.style import CLOSERS, OPENERS, Style
from gapsmt.text.tokens import (
    CLITIC,
    DOUBLE_QUOTES,
    MARK,
    NUMBER,
    SENTENCE_ENDS,
    SINGLE_QUOTES,
    TAG,
    WORD,
    tokenize,
)
from gapsmt.text.tracing import Piece

_QUOTES = frozenset(DOUBLE_QUOTES + SINGLE_QUOTES)
# Each language spaces these in its own way. Other symbols keep the spaces that they came with.
_CONVENTIONAL = _QUOTES | SENTENCE_ENDS | {*",;:%$€£¥…¿¡、，：；", "..."}
_UNSPACED = re.compile(patterns.UNSPACED)
_LEFT, _RIGHT = -1, 1
_LONGEST_OPERATOR = 4  # marks in a row, as in `a->*b`


def capitalise(pieces: Sequence[Piece], sentence: Sentence, *, first: bool) -> None:
    """Give a capital to the first word if asked, and to a word after a full stop of our own."""
    has_inner_stop = "." in sentence.tokens[:-1]
    is_due = first
    for piece in pieces:
        if piece.kind in (MARK, TAG):
            is_due = is_due or (piece.word == "." and not has_inner_stop)
            continue
        if is_due and piece.text is None and not piece.word[1:2].isupper():
            piece.word = piece.word[0].title() + piece.word[1:]
        elif is_due and piece.text and piece.is_term and not piece.is_kept:
            piece.text = _capitalised_term(piece.text)
        is_due = False


def _capitalised_term(text: str) -> str:
    """Words like "macOS" and addresses stay as they are."""
    word, kind, start, _ = next((t for t in tokenize(text) if t.kind != MARK), ("", MARK, 0, 0))
    if kind not in (WORD, CLITIC) or not word.islower():
        return text
    return text[:start] + text[start].title() + text[start + 1 :]


def join(pieces: Sequence[Piece], line: str, sentence: Sentence, style: Style) -> str:
    spacer = _Spacer(line, sentence, style)
    parts = [spelling(piece, style) for piece in pieces[:1]]
    for left, right in pairwise(pieces):
        if not (right.word == "." and left.kind == WORD and parts[-1].endswith(".")):  # "etc.."
            parts += [spacer.between(left, right), spelling(right, style)]
    return "".join(parts)


def spelling(piece: Piece, style: Style) -> str:
    return style.spell(piece.word, piece.kind) if piece.text is None else piece.text


def settle_quotes(pieces: Sequence[Piece]) -> None:
    """A quotation mark of unclear role closes the open quotation, or else opens one."""
    for opening, closing, unclear in (tuple(DOUBLE_QUOTES), tuple(SINGLE_QUOTES)):
        is_open = False
        for piece in pieces:
            if piece.word == unclear:
                piece.word = closing if is_open or piece is pieces[-1] else opening
            if piece.word in (opening, closing):
                is_open = piece.word == opening


class _Spacer:
    """Each of two neighbours asks for a space or for none; none wins."""

    def __init__(self, line: str, sentence: Sentence, style: Style) -> None:
        self._style, self._kinds, self._words = style, sentence.kinds, sentence.literals
        inner = [line[end:start] for (_, end), (start, _) in pairwise(sentence.spans)]
        self._spaces = [" ", *inner, " "]  # before each source token, and after the last

    def between(self, left: Piece, right: Piece) -> str:
        if (
            left.position is not None
            and right.position == left.position + 1
            and not any(map(self._is_conventional, (left.position, left.position + 1)))
        ):
            return self._spaces[left.position + 1]
        if left.word in SENTENCE_ENDS and right.word in SENTENCE_ENDS:
            return ""
        if _UNSPACED.match(left.word[-1:]) and _UNSPACED.match(right.word):
            return ""
        wishes = self._wish(left, _RIGHT, right), self._wish(right, _LEFT, left)
        return "" if "" in wishes else max(wishes)  # a no-break space sorts after a plain one

    def _wish(self, piece: Piece, side: int, neighbour: Piece) -> str:
        if piece.kind == CLITIC:
            return "" if piece.word[0 if side == _LEFT else -1] == "'" else " "
        if piece.position is not None and (kept := self._kept(piece.position, side)) is not None:
            return kept
        if piece.kind != MARK:
            return " "
        usual = self._style.space_before if side == _LEFT else self._style.space_after
        return usual(piece.word, neighbour.kind)

    def _kept(self, position: int, side: int) -> str | None:
        """The space that markup or a symbol keeps on one side, if the source settles it."""
        kind, word = self._kinds[position], self._words[position]
        if kind in (WORD, NUMBER) or self._is_conventional(position):
            return None
        if self._space(position, side):
            return None if word in OPENERS or word in CLOSERS else " "
        is_inner_side = kind == TAG and word.startswith("</") == (side == _LEFT)
        leans_on_text = self._kinds[position + side] not in (MARK, CLITIC)
        return "" if is_inner_side or leans_on_text else None

    def _space(self, position: int, side: int) -> str:
        return self._spaces[position + (side == _RIGHT)]

    def _is_conventional(self, position: int) -> bool:
        """Whether this is punctuation of the sentence, and not inside something like `a:b`."""
        word = self._words[position]
        if word in _QUOTES or (word in _CONVENTIONAL and not word.isascii()):
            return True
        is_inside = self._touches_text(position, _LEFT) and self._touches_text(position, _RIGHT)
        return word in _CONVENTIONAL and not is_inside

    def _touches_text(self, position: int, side: int) -> bool:
        for _ in range(_LONGEST_OPERATOR):
            if self._space(position, side):
                break
            position += side
            if self._kinds[position] != MARK:
                return self._kinds[position] != TAG
        return False
