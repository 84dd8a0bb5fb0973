"""An explanation in a terminal. Colour adds to it, but nothing is said by colour alone."""

import io
from collections.abc import Iterable, Iterator, Sequence

from rich import table as rich_table
from rich.console import Console, RenderableType
from rich.padding import Padding
from rich.text import Text

from gapsmt.explanation.document import (
    GAIN,
    INK,
    LOSS,
    Bar,
    Block,
    Cell,
    Drawing,
    Heading,
    Note,
    Span,
    Table,
    colour_of,
    visible,
)
from gapsmt.explanation.terminal_drawing import draw

_NARROWEST, _WIDEST = 40, 120
_HALF_BAR = 7
_STYLES = {"faint": "dim", "strong": "bold", "changed": "bold", "gap": "bold", "name": "dim"}
_MARKS = {"changed": "[{}]", "new": "[{}]", "name": "({})"}


def render(blocks: Iterable[Block], width: int, color: bool) -> str:
    width, file = min(max(width, _NARROWEST), _WIDEST), io.StringIO()
    console = Console(
        file=file,
        width=width,
        height=25,
        color_system="256" if color else None,
        no_color=False,
        force_jupyter=False,
        legacy_windows=False,
    )
    for block in blocks:
        console.print(_renderable(block, width))
        if not (isinstance(block, Heading) and block.level == 2):
            console.print()
    return "\n".join(line.rstrip(" ") for line in file.getvalue().rstrip().split("\n")) + "\n"


def _renderable(block: Block, width: int) -> RenderableType:
    content: RenderableType
    match block:
        case Heading(text, 1):
            title = Text(visible(f"══ {text} "), "bold")
            return title.append("═" * (width - title.cell_len))
        case Heading(text):
            return Text(visible(text), "bold underline")
        case Note(text):
            content = Text(visible(text), "dim")
        case Drawing(translation, caption):
            captions = [Text(visible(caption), "dim")] if caption else []
            content = Text("\n").join([*captions, draw(translation, width - 2)])
        case Table(name="rivals"):
            content = _rivals(block)
        case Table():
            content = _table(block, has_bars=width >= 76)
    return Padding(content, (0, 0, 0, 2), expand=False)


def _table(table: Table, *, has_bars: bool) -> rich_table.Table:
    shown = [at for at, column in enumerate(table.columns) if has_bars or column.kind != "bar"]
    grid = _grid(show_header=any(column.heading for column in table.columns))
    for heading, kind in (table.columns[at] for at in shown):
        grid.add_column(
            heading,
            justify="right" if kind == "figure" else "left",
            no_wrap=kind in ("figure", "bar"),
            overflow="fold",
        )
    for row in table.rows:
        cells: list[RenderableType] = [_cell(row[at]) for at in shown]
        if table.name == "features" and row[1]:  # not a total
            cells[0] = Padding(cells[0], (0, 0, 0, 2))
        grid.add_row(*cells)
    return grid


def _rivals(table: Table) -> rich_table.Table:
    """The reasons go under each translation, since a terminal has no room for them beside it."""
    grid = _grid(show_header=False)
    grid.add_column(justify="right", no_wrap=True)
    grid.add_column(overflow="fold")
    for margin, text, *reasons in table.rows:
        grid.add_row(_cell(margin), _cell(text))
        for column, cell in zip(table.columns[2:], reasons, strict=True):
            if cell:
                line = Text.assemble((f"{column.heading.lower()} ", "dim"), _cell(cell))
                grid.add_row("", Padding(line, (0, 0, 0, 2)))
    return grid


def _grid(*, show_header: bool) -> rich_table.Table:
    return rich_table.Table(box=None, pad_edge=False, show_header=show_header, header_style="dim")


def _cell(cell: Cell) -> Text:
    if isinstance(cell, Bar):
        bar = "■" * round(abs(cell.share) * _HALF_BAR)
        loss, gain = (bar, "") if cell.share < 0 else ("", bar)
        return Text.assemble((loss.rjust(_HALF_BAR), LOSS), ("│", "dim"), (gain, GAIN))
    return Text.assemble(*_styled(cell))


def _styled(spans: Sequence[Span]) -> Iterator[tuple[str, str]]:
    for text, style, step in spans:
        fill, line = colour_of(step)
        box = f"{INK} on {fill}"
        styles = {**_STYLES, "chip": box, "new": box, "old": line, "number": f"bold {line}"}
        yield visible(_MARKS.get(style, "{}").format(text)), styles.get(style, "")
