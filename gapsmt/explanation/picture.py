"""An explanation as one SVG file: its drawings and their steps, on a transparent ground."""

from collections.abc import Iterator, Sequence

from gapsmt.explanation.derivation import is_right_to_left
from gapsmt.explanation.document import (
    GREY,
    INK,
    Bar,
    Block,
    Cell,
    Drawing,
    Heading,
    Note,
    Span,
    Table,
    colour_of,
)
from gapsmt.explanation.shapes import Shape, badge, box, label, text_width
from gapsmt.explanation.svg_drawing import directions, panels

_ROOM = 900
_MARGIN = 12
_ROW = 32
_SIZE = 14
_GUTTER = 16


def render(blocks: Sequence[Block]) -> str:
    shapes: list[Shape] = []
    for block in blocks:
        if isinstance(block, Drawing):
            shapes.append(_drawing(block))
        elif isinstance(block, Table) and block.name == "steps":
            shapes.append(_together(shapes.pop(), _table(block)))
    # Two systems that agree on every line leave nothing to draw.
    shapes = shapes or [_caption(each.text) for each in blocks if isinstance(each, Heading | Note)]
    whole = _stacked(shapes, 28)
    framed = Shape(
        whole.width + 2 * _MARGIN, whole.height + 2 * _MARGIN, whole.at(_MARGIN, _MARGIN)
    )
    drawn = [block.translation for block in blocks if isinstance(block, Drawing)]
    title = " ".join(f"{' '.join(each.source_tokens)} → {each.text}" for each in drawn[:1])
    return framed.svg(title or "Comparison", ' xmlns="http://www.w3.org/2000/svg"') + "\n"


def _drawing(drawing: Drawing) -> Shape:
    translation = drawing.translation
    lines = _stacked(list(panels(translation, _ROOM)), 18, flush_right=all(directions(translation)))
    return _stacked([_caption(drawing.caption), lines], 4) if drawing.caption else lines


def _caption(text: str) -> Shape:
    width = text_width(text, _SIZE)
    return Shape(width, 20, label(width / 2, 10, text, size=_SIZE))


def _stacked(shapes: Sequence[Shape], spacing: float, *, flush_right: bool = False) -> Shape:
    width, y, markup = max((shape.width for shape in shapes), default=0), 0.0, []
    for shape in shapes:
        markup.append(shape.at(width - shape.width if flush_right else 0, y))
        y += shape.height + spacing
    return Shape(width, max(y - spacing, 0), "".join(markup))


def _together(left: Shape, right: Shape) -> Shape:
    """Lay the pieces side by side if they fit, else one under another."""
    start, height = left.width + 3 * _GUTTER, max(left.height, right.height)
    if start + right.width > 1.2 * _ROOM:
        return _stacked([left, right], _GUTTER)
    markup = left.at(0, (height - left.height) / 2) + right.at(start, (height - right.height) / 2)
    return Shape(start + right.width, height, markup)


def _table(table: Table) -> Shape:
    x, markup = 0.0, []
    for at, column in enumerate(table.columns):
        width = text_width(column.heading, 11)
        cells = [Shape(width, _ROW, label(width / 2, _ROW / 2 + 4, column.heading, size=11))]
        cells += [_cell(row[at]) for row in table.rows]
        is_mirrored = is_right_to_left("".join(_text(row[at]) for row in table.rows))
        stack = _stacked(
            cells,
            0,
            flush_right=column.kind == "figure" or (column.kind == "words" and is_mirrored),
        )
        markup.append(stack.at(x, 0))
        x += stack.width + _GUTTER
    return Shape(x - _GUTTER, _ROW * (len(table.rows) + 1), "".join(markup))


def _spans(cell: Cell) -> Iterator[Span]:
    return (span for span in (() if isinstance(cell, Bar) else cell) if span.text.strip())


def _text(cell: Cell) -> str:
    return "".join(span.text for span in _spans(cell))


def _cell(cell: Cell) -> Shape:
    x, y, markup = 0.0, _ROW / 2, []
    for text, style, step in list(_spans(cell))[:: -1 if is_right_to_left(_text(cell)) else 1]:
        width = {"number": 24, "faint": text_width(text, _SIZE)}.get(style) or text_width(
            text, _SIZE
        ) + 14
        (fill, line), middle = colour_of(step), x + width / 2
        paints = {
            "chip": f'fill="{fill}" stroke="{line}" stroke-width="1.5"',
            "new": f'fill="{fill}" stroke="{line}" stroke-width="1.5"',
            "old": f'fill="{fill}"',
            "gap": f'fill="none" stroke="{GREY}" stroke-dasharray="3 3"',
        }
        if style in paints:
            markup.append(box(middle, y, width, 24, paints[style]))
        ink = INK if style in ("chip", "new", "old") else GREY
        markup.append(
            badge(middle, y, step) if style == "number" else label(middle, y, text, ink, _SIZE)
        )
        x += width + 4
    return Shape(max(x - 4, 0), _ROW, "".join(markup))
