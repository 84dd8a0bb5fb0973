"""Carrying spans and points of a source sentence over to its translation, well nested."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

from gapsmt.text.prepared import Role, Sentence
from gapsmt.text.restoring.tracing import Piece
from gapsmt.text.tokenising.tokens import CLITIC, MARK

# What a span gains by taking in a target word that translates words inside it, outside it, or both.
# So it reaches over one foreign word to take in one of its own, but not over two.
_INSIDE, _OUTSIDE, _BOTH, _SLIGHT = 1.0, -0.6, 0.3, 0.01


class Anchor(NamedTuple):
    """Something that stands in a gap: gap `n` has `n` tokens before it."""

    gap: int
    role: Role


@dataclass
class _Span:
    """A pair of anchors, by their indices. It lacks one if it runs on into another sentence."""

    opening: int | None
    closing: int | None = None
    inside: "list[_Span | int]" = field(default_factory=list)


def project(
    anchors: Sequence[Anchor], sentence: Sentence, pieces: Sequence[Piece]
) -> list[tuple[int, int]]:
    """The target gap and the index of each anchor, in the order of the output.

    The anchors are in order and well nested, and the pieces have their links.
    """
    stack = [_Span(None)]
    for index, (_, role) in enumerate(anchors):
        if role is Role.OPENING:
            stack.append(_Span(index))
            stack[-2].inside.append(stack[-1])
        elif role is not Role.CLOSING:
            stack[-1].inside.append(index)
        elif len(stack) > 1:
            stack.pop().closing = index
        else:
            stack[0].inside = [_Span(None, index, stack[0].inside)]
    return list(_Projection(anchors, sentence, pieces).place(stack[0].inside, range(len(pieces))))


class _Projection(NamedTuple):
    anchors: Sequence[Anchor]
    sentence: Sentence
    pieces: Sequence[Piece]

    def place(self, siblings: Sequence[_Span | int], room: range) -> Iterator[tuple[int, int]]:
        """Spans take their words first. Points then keep their order, between the spans."""
        places: dict[int, range] = {}
        spans = [(rank, each) for rank, each in enumerate(siblings) if isinstance(each, _Span)]
        for rank, span in sorted(spans, key=lambda x: None not in (x[1].opening, x[1].closing)):
            if (place := self._range(span, room, list(places.values()))) is not None:
                places[rank] = place
        taken, earliest = list(places.values()), room.start
        for rank, each in enumerate(siblings):
            if rank not in places:  # a point, or a span that found no word
                gap = self.anchors[each if isinstance(each, int) else each.opening or 0].gap
                earliest = self._cut(gap, range(earliest, room.stop), taken)
                places[rank] = range(earliest, earliest)
        for rank in sorted(places, key=lambda rank: (places[rank].start, places[rank].stop, rank)):
            each, place = siblings[rank], places[rank]
            if isinstance(each, int):
                yield place.start, each
                continue
            yield from [] if each.opening is None else [(place.start, each.opening)]
            yield from self.place(each.inside, place)
            yield from [] if each.closing is None else [(place.stop, each.closing)]

    def _range(self, span: _Span, room: range, taken: Sequence[range]) -> range | None:
        first = 0 if span.opening is None else self.anchors[span.opening].gap
        last = len(self.sentence.tokens) if span.closing is None else self.anchors[span.closing].gap
        if span.opening is None:
            return range(room.start, self._cut(last, room, taken))
        if span.closing is None:
            return range(self._cut(first, room, taken), room.stop)
        best, best_gain, start, gain = None, float("-inf"), room.start, 0.0
        blocked = {at for each in taken for at in each}
        for at in room if first < last else ():
            if gain <= 0 or at in blocked:
                start, gain = at, 0.0
            if at not in blocked:
                gain += self._gain(self.pieces[at], range(first, last))
                if gain > best_gain:
                    best, best_gain = range(start, at + 1), gain
        return best

    def _gain(self, piece: Piece, sources: range) -> float:
        inside = [position in sources for position in piece.links or ()]
        if any(inside):
            return _INSIDE if all(inside) else _BOTH
        words = [p for p in piece.covers if self.sentence.kinds[p] != MARK or piece.kind == MARK]
        if not inside and words and words[0] in sources and words[-1] in sources:
            return _SLIGHT
        # A span whose words were all dropped takes the nearest.
        distance = min(abs(2 * p + 1 - sources.start - sources.stop) for p in piece.covers)
        loss = _OUTSIDE if inside else -_SLIGHT
        return loss - _SLIGHT * (distance / len(self.sentence.tokens) + (piece.kind == MARK))

    def _cut(self, gap: int, room: range, taken: Sequence[range]) -> int:
        """The target gap that leaves the fewest words on the wrong side of a source gap.

        What was inside the sentence stays inside, if it can.
        """
        if gap in (0, len(self.sentence.tokens)):
            return room.stop if gap else room.start
        crossings = [0.0, *accumulate(self._side(self.pieces[at], gap) for at in room)]
        inner = {at for each in taken for at in each[1:]}
        costs = [
            (at in (0, len(self.pieces)), cost + (at > 0 and self._is_elided(at)), at)
            for at, cost in enumerate(crossings, room.start)
            if at not in inner
        ]
        return min(costs)[2]

    def _side(self, piece: Piece, gap: int) -> float:
        """Positive for a piece that belongs after the gap, negative for one before it."""
        positions, weight = (piece.links, 1.0) if piece.links else (piece.covers, _SLIGHT)
        return weight * sum(1 if position >= gap else -1 for position in positions) / len(positions)

    def _is_elided(self, gap: int) -> bool:
        return self.pieces[gap - 1].kind == CLITIC and self.pieces[gap - 1].word[-1] == "'"
