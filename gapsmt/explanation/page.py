"""An explanation in HTML: a page of its own, or a piece of a notebook's."""

from collections.abc import Sequence
from importlib.resources import files

from gapsmt.explanation.derivation import is_right_to_left
from gapsmt.explanation.document import (
    COLOURS,
    Bar,
    Block,
    Cell,
    Column,
    Drawing,
    Heading,
    Note,
    Span,
    Table,
)
from gapsmt.explanation.shapes import escaped
from gapsmt.explanation.svg_drawing import directions, panels

_MIXED_ROOM = 640
_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>gapsmt explain</title>
<style>
body {{ max-width: 60rem; margin: 0 auto; padding: 1.5rem 1rem 4rem; color: #1b1f27; }}
@media (prefers-color-scheme: dark) {{ body {{ background: #14171d; color: #e4e7ec; }} }}
</style>
</head>
<body>
{}
</body>
</html>
"""


def render(blocks: Sequence[Block]) -> str:
    return _PAGE.format(fragment(blocks))


def fragment(blocks: Sequence[Block]) -> str:
    """It takes its text colour from the page around it, and styles nothing outside itself."""
    style = files("gapsmt.explanation").joinpath("page.css").read_text(encoding="utf-8")
    style += "".join(
        f".gapsmt .c{at} {{ --fill: {fill}; --line: {line}; }}\n"
        for at, (fill, line) in enumerate(COLOURS)
    )
    body = "\n".join(map(_block, blocks))
    # The other two classes keep a notebook's MathJax off the user's dollars and backslashes.
    classes = "gapsmt tex2jax_ignore mathjax_ignore"
    return f'<div class="{classes}">\n<style>\n{style}</style>\n{body}\n</div>'


def _block(block: Block) -> str:
    match block:
        case Heading(text, level):
            return f"<h{level}>{escaped(text)}</h{level}>"
        case Note(text):
            return f"<p>{escaped(text)}</p>"
        case Drawing():
            return _drawing(block)
        case Table():
            return _table(block)


def _drawing(drawing: Drawing) -> str:
    """One SVG for each cluster, which the browser wraps like words.

    That cannot serve two sides that run in opposite directions, so those come in whole lines.
    """
    translation = drawing.translation
    source, target = directions(translation)
    is_mixed = source != target
    pieces = "".join(
        shape.svg("Bi-segments", f' style="min-width:{0.7 * shape.width:.0f}px"')
        for shape in panels(translation, _MIXED_ROOM if is_mixed else 0)
    )
    caption = f"<figcaption>{escaped(drawing.caption)}</figcaption>" if drawing.caption else ""
    layout = 'class="lines"' if is_mixed else f'dir="{"rtl" if source else "ltr"}"'
    return f"<figure>{caption}<div {layout}>{pieces}</div></figure>"


def _table(table: Table) -> str:
    headings = "".join(f'<th class="{kind}">{escaped(text)}</th>' for text, kind in table.columns)
    has_head = any(column.heading for column in table.columns)
    head = f"<thead><tr>{headings}</tr></thead>" if has_head else ""
    rows = "\n".join(
        f"<tr{' class=total' * (table.name == 'features' and not row[1])}>"
        f"{''.join(map(_cell, table.columns, row))}</tr>"
        for row in table.rows
    )
    return f'<table class="{table.name}">{head}<tbody>\n{rows}</tbody></table>'


def _cell(column: Column, cell: Cell) -> str:
    if isinstance(cell, Bar):
        sign, width = "loss" if cell.share < 0 else "gain", 50 * abs(cell.share)
        return f'<td class="bar"><div class="{sign}" style="width:{width:.1f}%"></div></td>'
    is_mirrored = column.kind == "words" and is_right_to_left("".join(s.text for s in cell))
    return (
        f'<td class="{column.kind}" dir="{"rtl" if is_mirrored else "ltr"}" '
        f'data-heading="{escaped(column.heading)}">{"".join(map(_span, cell))}</td>'
    )


def _span(span: Span) -> str:
    text = escaped(span.text)
    if span.style == "plain":
        return text
    if span.style in ("number", "chip", "new", "old", "gap"):
        return f'<bdi class="{span.style} c{span.step % len(COLOURS)}">{text}</bdi>'
    return f'<span class="{span.style}">{text}</span>'
