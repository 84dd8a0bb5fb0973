"""A derivation in characters. Numbers pair the two sides, and bridges span the gaps.

╭───────────╮
ne  mange  pas
1━  ──2──  ━1━
"""

from collections.abc import Iterator, Sequence

from rich.cells import cell_len, chop_cells
from rich.text import Text

from gapsmt.explanation.derivation import Cluster, Run, clusters, lanes, packed
from gapsmt.explanation.document import INK, colour_of, visible
from gapsmt.translation.results import Translation

_SPACING = 2
_Row = list[tuple[int, Run]]
"""Runs, each with the cell where it starts."""


def draw(translation: Translation, room: int) -> Text:
    """Lines of at most `room` cells, broken between clusters where that is enough."""
    parts = [Cluster(*(_fitted(side, room) for side in each)) for each in clusters(translation)]
    widths = [max(map(_length, each)) for each in parts]
    with_gaps = {step for step, segment in enumerate(translation.segments) if segment.has_gap}
    lines: list[Text] = []
    for panel in packed(widths, room, _SPACING):
        for row in _rows([each.source for each in parts[panel]], widths[panel], room):
            lines += [*reversed(_bridges(row, "╭┬╮")), _words(row), _rules(row, with_gaps)]
        for row in _rows([each.target for each in parts[panel]], widths[panel], room):
            lines += [_rules(row, with_gaps), _words(row), *_bridges(row, "╰┴╯")]
        lines.append(Text())
    return Text("\n").join(lines[:-1])


def _fitted(runs: Sequence[Run], room: int) -> list[Run]:
    """The runs made safe to print, and cut if wider than a line."""
    fitted = []
    for run in runs:
        pieces = chop_cells(visible(run.text), room) or [""]
        for at, piece in enumerate(pieces):
            ends = run.is_first and at == 0, run.is_last and at == len(pieces) - 1
            fitted.append(Run(run.step, piece, *ends))
    return fitted


def _width(run: Run) -> int:
    return max(cell_len(run.text), len(str(run.step + 1)))


def _length(runs: Sequence[Run]) -> int:
    return sum(_width(run) + _SPACING for run in runs) - _SPACING


def _rows(sides: Sequence[list[Run]], widths: Sequence[int], room: int) -> Iterator[_Row]:
    """One side of a panel. It takes several rows only if it is one cluster that is too wide."""
    if widths[0] > room:
        for line in packed(list(map(_width, sides[0])), room, _SPACING):
            yield _placed(sides[0][line], 0)
        return
    row, start = [], 0
    for runs, width in zip(sides, widths, strict=True):
        row += _placed(runs, start)
        start += width + _SPACING
    if row:
        yield row


def _placed(runs: Sequence[Run], start: int) -> _Row:
    row = []
    for run in runs:
        row.append((start, run))
        start += _width(run) + _SPACING
    return row


def _words(row: _Row) -> Text:
    line = Text()
    for start, run in row:
        line.append(" " * (start - line.cell_len))
        line.append(run.text, f"{INK} on {colour_of(run.step).fill}")
    return line


def _rules(row: _Row, with_gaps: set[int]) -> Text:
    line = Text()
    for start, run in row:
        rule = format(run.step + 1, f"{'━' if run.step in with_gaps else '─'}^{_width(run)}")
        line.append(" " * (start - len(line))).append(rule, colour_of(run.step).line)
    return line


def _bridges(row: _Row, corners: str) -> list[Text]:
    """A line for each lane, the nearest first. `corners` are the left, inner and right joints."""
    middles = [start + (_width(run) - 1) // 2 for start, run in row]
    edge = row[-1][0] + _width(row[-1][1]) - 1
    lines: list[dict[int, tuple[str, str]]] = []
    for lane in lanes([run for _, run in row], middles, edge):
        cells: dict[int, tuple[str, str]] = {}
        for step, piers, start, end in lane:
            colour = colour_of(step).line
            cells |= dict.fromkeys(range(int(start), int(end) + 1), ("─", colour))
            for pier in piers:
                cells[int(pier)] = corners[0 if pier == start else 2 if pier == end else 1], colour
                for nearer in lines:
                    nearer[int(pier)] = "│", colour
        lines.append(cells)
    return [Text.assemble(*(cells.get(at, " ") for at in range(max(cells) + 1))) for cells in lines]
