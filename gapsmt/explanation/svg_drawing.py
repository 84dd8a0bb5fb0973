"""A derivation in SVG: source above, target below, and a numbered link for each bi-segment."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from gapsmt.explanation.derivation import (
    Bridge,
    Cluster,
    Run,
    clusters,
    is_right_to_left,
    lanes,
    packed,
)
from gapsmt.explanation.document import INK, colour_of
from gapsmt.explanation.shapes import Shape, badge, box, label, text_width
from gapsmt.translation.results import Translation

_BOX = 32
_PADDING = 9
_SPACING = 8
_BETWEEN = 72
"""The height between the source's boxes and the target's."""
_LANE = 13
_MARGIN = 6
_HANG = 20
"""From a source box down to the middle of its number."""


class _Row(NamedTuple):
    runs: list[Run]
    middles: list[float]
    lanes: list[list[Bridge]]


def directions(translation: Translation) -> tuple[bool, bool]:
    """Whether the source, and the target, run from right to left."""
    return is_right_to_left("".join(translation.source_tokens)), is_right_to_left(translation.text)


def panels(translation: Translation, room: float) -> Iterator[Shape]:
    """The drawing, in pieces of equal height that are `room` wide unless one cluster is wider."""
    parts = list(clusters(translation))
    widths = [max(map(_length, each)) for each in parts]
    with_gaps = {step for step, segment in enumerate(translation.segments) if segment.has_gap}
    mirrored = directions(translation)
    rows = [
        [_row(parts[panel], widths[panel], side, mirrored[side]) for side in (0, 1)]
        for panel in packed(widths, room, _SPACING)
    ]
    above, below = (max((len(each[side].lanes) for each in rows), default=0) for side in (0, 1))
    top = _MARGIN + _LANE * above + _BOX
    bottom = top + _BETWEEN
    for (source, target), panel in zip(rows, packed(widths, room, _SPACING), strict=True):
        width = sum(widths[panel]) + _SPACING * len(widths[panel])
        markup = [
            *_links(source, target, with_gaps, top),
            *_side(source, with_gaps, top, -1),
            *_side(target, with_gaps, bottom, 1),
        ]
        yield Shape(width, bottom + _BOX + _LANE * below + _MARGIN, "".join(markup))


def _width(run: Run) -> float:
    return max(text_width(run.text) + 2 * _PADDING, 26)


def _length(runs: Sequence[Run]) -> float:
    return sum(_width(run) + _SPACING for run in runs) - _SPACING


def _row(parts: Sequence[Cluster], widths: Sequence[float], side: int, mirrored: bool) -> _Row:
    runs, middles, start = [], [], _SPACING / 2
    for cluster, width in zip(parts, widths, strict=True):
        x = start + (width - _length(cluster[side])) / 2
        for run in cluster[side]:
            runs.append(run)
            middles.append(x + _width(run) / 2)
            x += _width(run) + _SPACING
        start += width + _SPACING
    if mirrored:
        middles = [start - _SPACING / 2 - x for x in middles]
    return _Row(runs, middles, lanes(runs, middles, start))


def _stroke(step: int, with_gaps: set[int]) -> str:
    return f'stroke="{colour_of(step).line}" stroke-width="{2 if step in with_gaps else 1.2}"'


def _links(source: _Row, target: _Row, with_gaps: set[int], top: float) -> Iterator[str]:
    """A number hangs under each first run of the source, and a line leads on to the target's."""
    starts, ends = (
        {run.step: x for run, x in zip(row.runs, row.middles, strict=True) if run.is_first}
        for row in (source, target)
    )
    neck, bottom = top + _HANG + 11, top + _BETWEEN
    bend = (neck + bottom) / 2
    for step, x in starts.items():
        path = f"M{x:.1f} {top}V{neck}"
        if (end := ends.get(step)) is not None:
            path += f"C{x:.1f} {bend} {end:.1f} {bend} {end:.1f} {bottom}"
        yield f'<path d="{path}" fill="none" {_stroke(step, with_gaps)}/>'
    yield from (badge(x, top + _HANG, step) for step, x in starts.items())


def _side(row: _Row, with_gaps: set[int], edge: float, outward: int) -> Iterator[str]:
    """`edge` is the height of the boxes' inner side; `outward` is -1 for up and 1 for down."""
    for height, lane in enumerate(row.lanes, 1):
        for bridge in lane:
            yield _bridge(bridge, edge + outward * _BOX, outward * height * _LANE)
    y = edge + outward * _BOX / 2
    for run, x in zip(row.runs, row.middles, strict=True):
        paint = f'fill="{colour_of(run.step).fill}" {_stroke(run.step, with_gaps)}'
        yield box(x, y, _width(run), _BOX, paint) + label(x, y, run.text, INK)


def _bridge(bridge: Bridge, foot: float, rise: float) -> str:
    """An arch from each run to the next, with the gap's sign at its top."""
    (fill, line), deck, markup = colour_of(bridge.step), foot + rise, ""
    knee = deck - 8 * rise / abs(rise)
    for left, right in pairwise(bridge.piers):
        arch = (
            f"M{left:.1f} {foot}V{knee}Q{left:.1f} {deck} {left + 8:.1f} {deck}"
            f"H{right - 8:.1f}Q{right:.1f} {deck} {right:.1f} {knee}V{foot}"
        )
        keystone = f"M{(left + right) / 2 - 5:.1f} {deck}l5 -5l5 5l-5 5z"
        markup += (
            f'<path d="{arch}" fill="none" stroke="{line}" stroke-width="2"/>'
            f'<path d="{keystone}" fill="{fill}" stroke="{line}" stroke-width="1.5"/>'
        )
    return markup
