"""Putting the markup of a sentence back into its translation."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import groupby

from gapsmt.text.prepared import Lexicon, Markup, PreparedLine, Role, Sentence
from gapsmt.text.restoring.contexts import script_of
from gapsmt.text.restoring.links import link, word_for
from gapsmt.text.restoring.projection import Anchor, project
from gapsmt.text.restoring.tracing import Piece
from gapsmt.text.tokenising.tokens import SPACE, WORD

_INNER_SPACES = " ", "\xa0", "\u202f"


def is_lone_quote(sentence: Sentence) -> bool:
    """Whether it is one of the marks around a whole line; see `splitting.enclosing_marks`."""
    return len(sentence.tokens) == 1 and sentence.capitals != "" and sentence.tokens[0] in "“”‘’"


def extent(line: PreparedLine, index: int) -> tuple[int, int]:
    """The part of the line that a sentence's translation replaces. The rest is copied.

    That is its tokens, and markup beside them that must follow only some of its words.
    """
    sentences = line.sentences
    start, end = sentences[index].spans[0][0], sentences[index].spans[-1][1]
    if is_lone_quote(sentences[index]):  # the space inside « » is the glyph's
        start -= (
            sentences[index].tokens[0] in "”’" and line.text[start - 1 : start] in _INNER_SPACES
        )
        end += sentences[index].tokens[0] in "“‘" and line.text[end : end + 1] in _INNER_SPACES
        return start, end
    if not line.markup:
        return start, end
    previous = sentences[index - 1].spans[-1][1] if index else 0
    following = sentences[index + 1].spans[0][0] if index + 1 < len(sentences) else len(line.text)
    inside = range(start, end)
    for each in reversed(line.markup_in(previous, start)):
        if each.role is Role.BREAK:
            break
        is_own = each.role is Role.ACCELERATOR and each.end - each.start == 1
        start = (
            each.start
            if is_own or (each.role is Role.OPENING and each.partner in inside)
            else start
        )
    for each in line.markup_in(end, following):
        if each.role is Role.BREAK:
            break
        is_own = each.role is Role.ACCELERATOR and each.end - each.start > 1
        end = each.end if is_own or (each.role is Role.CLOSING and each.partner in inside) else end
    return start, end


class Placer:
    """For one sentence, whose pieces have their final text."""

    def __init__(self, line: PreparedLine, index: int, pieces: Sequence[Piece]) -> None:
        self._line, self._sentence, self._pieces = line, line.sentences[index], pieces
        self._start, self._end = extent(line, index)

    def gaps(self, spaces: Sequence[str], lexicon: Lexicon | None) -> list[str]:
        """What stands before each piece and after the last. Accelerators go into the pieces."""
        gaps = ["", *spaces, ""] if self._pieces else [""]
        markup = self._not_inside_kept_words(self._line.markup_in(self._start, self._end))
        if not markup:
            return gaps
        link(self._pieces, self._sentence, lexicon)
        markup = [e for e in markup if e.role is not Role.ACCELERATOR or not self._accelerate(e)]
        anchors = [Anchor(_gap_of(each, self._sentence), each.role) for each in markup]
        placed = project(anchors, self._sentence, self._pieces)
        for gap, group in groupby(placed, lambda place: place[0]):
            here = _without_empty_emphasis([markup[index] for _, index in group], self._line.text)
            gaps[gap] = self._written(here, gaps[gap], gap) if here else gaps[gap]
        return gaps

    def _not_inside_kept_words(self, markup: Sequence[Markup]) -> list[Markup]:
        """A word that is not translated keeps the markup inside it, as in `H<i>2</i>O`."""
        absorbed: set[Markup] = set()
        for piece in self._pieces if markup else ():
            if piece.position is None:
                continue
            start, end = self._sentence.spans[piece.position]
            inner = self._line.markup_in(start, end)
            if not inner or self._line.without_markup(start, end) != piece.text:
                continue
            partners = {each.partner for each in inner}
            for each in reversed(markup):
                start = each.start if each.end == start and each.start in partners else start
            for each in markup:
                end = each.end if each.start == end and each.start in partners else end
            if all(partner < 0 or start <= partner < end for partner in partners):
                piece.text = self._line.text[start:end]
                absorbed.update(self._line.markup_in(start, end))
        return [each for each in markup if each not in absorbed]

    def _accelerate(self, accelerator: Markup) -> bool:
        """On the same letter if the source's was inside its word, and else on the first."""
        line, spans = self._line.text, self._sentence.spans
        typed = line[accelerator.start : accelerator.end].strip()
        is_shortcut = len(typed) > 1  # 文件(_F)
        sign, letter = (typed[1], typed[2]) if is_shortcut else (typed, line[accelerator.end])
        position = max(bisect_right(spans, (accelerator.end, len(line))) - 1, 0)
        piece = word_for(position, self._pieces)
        if piece is None or not piece.text:
            return False
        is_initial, opener = accelerator.end == spans[position][0], self._pieces[0]
        if is_initial and opener.kind == WORD and list(opener.covers) == [position] == [0]:
            piece = opener  # &Reload is "&Neu laden"
        text = piece.text or ""
        if script_of(text) != WORD and letter.isascii():
            last = [each for each in self._pieces if each.kind == WORD][-1]
            last.text = f"{last.text}({sign}{letter.upper()})"
            return True
        same = (at for at, each in enumerate(text) if each.lower() == letter.lower())
        first = next((at for at, each in enumerate(text) if each.isalnum()), 0)
        at = first if is_initial else next(same, first)
        piece.text = text[:at] + sign + text[at:]
        return True

    def _written(self, markup: Sequence[Markup], space: str, gap: int) -> str:
        """Some markup in one gap of the target, with the space that the words there want."""
        line, text = self._line, self._line.text
        start, end = markup[0].start, markup[-1].end
        while start > self._start and text[start - 1].isspace():
            start -= 1
        while end < self._end and text[end].isspace():
            end += 1
        is_whole = list(line.markup_in(start, end)) == markup and self._fills_a_gap(start, end)
        if is_whole and bool(line.without_markup(start, end)) == bool(space):
            return text[start:end]
        parts, is_inner = list[str](), 0 < gap < len(self._pieces)
        for each in markup:
            before, after = (text[at : at + 1].isspace() for at in (each.start - 1, each.end))
            is_point = each.role not in (Role.OPENING, Role.CLOSING)
            if is_point and each.is_space and not (before or after):
                space = ""  # a line break is space enough
            elif is_point and before and after:
                parts.append(" " * (gap > 0 or bool(parts)))
                space = space or " " * (gap == 0)
            elif each.role is Role.OPENING or (is_point and before):
                parts.append(space or " " * (is_point and is_inner))
                space = ""
            parts.append(text[each.start : each.end])
        return "".join(parts) + space

    def _fills_a_gap(self, start: int, end: int) -> bool:
        """Whether a stretch of the line has no token in it, and no markup right beside it."""
        beside = self._line.markup_in(max(start - 1, 0), end + 1)
        has_token = bool(self._line.without_markup(start, end).strip())
        touches = any(each.end == start for each in self._line.markup_in(self._start, start)[-1:])
        return not (has_token or touches or (beside[-1].start == end and end < self._end))


def _gap_of(markup: Markup, sentence: Sentence) -> int:
    """Markup inside a token moves to its edge, so that a pair takes in the whole of it."""
    gap = bisect_left(sentence.spans, (markup.start,))
    is_inside = gap > 0 and sentence.spans[gap - 1][1] > markup.start
    return gap - (is_inside and markup.role is Role.OPENING and sentence.kinds[gap - 1] != SPACE)


def _without_empty_emphasis(markup: Sequence[Markup], text: str) -> list[Markup]:
    """Markdown would show the stars of `****`."""
    starts = {each.start for each in markup}
    return [each for each in markup if each.partner not in starts or text[each.start] not in "*_~"]
