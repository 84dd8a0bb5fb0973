"""Finding the two sides of a corpus among the columns of a table."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from gapsmt.corpus.formats.reading import Pair, Reading, best_match
from gapsmt.corpus.languages import language_named, languages_in_name, plain
from gapsmt.support.errors import GapsmtError

_SAMPLE_ROWS = 200
_SOURCE = re.compile("source|src|original|msgid|input|quelle|quelltext|ausgangstext|origen")
_TARGET = re.compile(
    "target|tgt|trg|translation|translated|msgstr|output|cible|traduction|ziel|zieltext|ubersetzung"
)
_FILLER = re.compile("texte?|sentences?|segments?|phrases?|terms?|strings?|lang|language|langue")


class Row(NamedTuple):
    number: int
    cells: Sequence[str]


class Heading(NamedTuple):
    side: int | None
    """0 for the source, 1 for the target."""
    language: str | None


class ColumnsError(GapsmtError):
    """The table does not show which two columns to read."""


def read_table(rows: Iterable[Row], file: str, reading: Reading) -> Iterator[Pair]:
    filled = (row for row in rows if any(map(str.strip, row.cells)))
    sample = list(islice(filled, _SAMPLE_ROWS))
    if not sample:
        return
    first, header = _find_header(sample, reading.columns or ())
    body = sample[first:] or sample
    source, target = _choose_columns(header, body, file, reading)
    width = max(
        len(header),
        Counter(len(row.cells) for row in body if len(row.cells) > 1).most_common(1)[0][0],
    )
    for _ in range(first):
        reading.skip(file, "a title or header row")
    for number, cells in chain(sample[first:], filled):
        if any(map(str.strip, cells[width:])) and reading.columns is None:
            reading.skip(file, "more cells than the other rows")
        else:
            yield from reading.pair(cell_at(cells, source), cell_at(cells, target), file, number)


def cell_at(cells: Sequence[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def heading_of(cell: str) -> Heading | None:
    """Make sense of "fr-CA", "Source text", "text_en" or "French (Canada)"."""
    if code := language_named(cell):
        return Heading(None, code)
    name, _, remark = plain(cell).partition("(")
    words = [word for word in re.split(r"[\s_:.]+", name) if word and not _FILLER.fullmatch(word)]
    sides = [
        int(not _SOURCE.fullmatch(w)) for w in words if _SOURCE.fullmatch(w) or _TARGET.fullmatch(w)
    ]
    codes = [code for word in words if (code := language_named(word))]
    if not words or len(sides) + len(codes) < len(words) or len(codes) > 1:
        return None
    return Heading(
        sides[0] if sides else None, codes[0] if codes else language_named(remark.rstrip(")"))
    )


def _find_header(sample: Sequence[Row], names: Sequence[str]) -> tuple[int, Sequence[str]]:
    """The index of the first row of data, and the header if there is one. Titles fill one cell."""
    wide = [
        index for index, row in enumerate(sample) if sum(bool(c.strip()) for c in row.cells) > 1
    ]
    wanted = {plain(name) for name in names if not name.isdecimal()}
    for index in wide[:3]:
        cells = sample[index].cells
        headings = {heading_of(cell) for cell in cells} - {None}
        if len(headings) > 1 or (wanted and wanted <= {*map(plain, cells)}):
            return index + 1, cells
    return next(iter(wide), 0), ()


def _choose_columns(
    header: Sequence[str], body: Sequence[Row], file: str, reading: Reading
) -> Sequence[int]:
    width = max(len(row.cells) for row in body)
    headings = [
        heading_of(cell_at(header, column)) or Heading(None, None)
        for column in range(max(width, len(header)))
    ]
    if reading.columns and width > 1:
        columns = [_named_column(name, header, len(headings), file) for name in reading.columns]
        reading.settle(*(headings[column].language for column in columns))
        return columns
    columns = _text_columns(header, body, reading)
    sides = [[column for column in columns if headings[column].side == side] for side in (0, 1)]
    if [len(found) for found in sides] == [1, 1]:
        columns = [sides[0][0], sides[1][0]]
    codes = {code: column for column in columns if (code := headings[column].language)}
    if len(columns) == 2:
        first, second = (headings[column].language for column in columns)
        if first or second:
            return columns[:: reading.orient(first, second, file)]
        return columns[:: _direction_by_name(file, reading)]
    if len(codes) > 1:
        source_lang, target_lang = reading.choose(list(codes), file)
        source = best_match(source_lang, list(codes), besides=target_lang)
        target = best_match(target_lang, list(codes), besides=source)
        if source and target and source != target:
            return codes[source], codes[target]
    raise _unclear(header or body[0].cells, columns, file)


def _text_columns(header: Sequence[str], body: Sequence[Row], reading: Reading) -> list[int]:
    """Leave out the columns of numbers and keys, and those that only a few stray cells reach."""
    counts = Counter(
        column
        for row in body
        for column, cell in enumerate(row.cells)
        if any(map(str.isalpha, cell))
    )
    columns = [
        column
        for column in range(max(len(row.cells) for row in body))
        if counts[column] > (0 if heading_of(cell_at(header, column)) else len(body) / 4)
    ]
    if len(columns) > 2 and "id" not in (reading.source_lang, reading.target_lang):  # Indonesian
        columns = [c for c in columns if plain(cell_at(header, c)) not in ("id", "key")]
    return columns if len(columns) > 1 else sorted(counts)  # perhaps little is translated yet


def _direction_by_name(file: str, reading: Reading) -> int:
    source, target = languages_in_name(file)
    is_relevant = max(reading.agreement(source, target), reading.agreement(target, source)) >= 0
    return reading.orient(source, target, file) if is_relevant else 1


def _named_column(name: str, header: Sequence[str], width: int, file: str) -> int:
    names = [plain(cell) for cell in header]
    if name.isdecimal() and 1 <= int(name) <= width:
        return int(name) - 1
    if plain(name) in names:
        return names.index(plain(name))
    raise ColumnsError(
        f"{file} has no column {name!r}. Give --columns two headings, or numbers from 1 to {width}."
    )


def _unclear(cells: Sequence[str], columns: Sequence[int], file: str) -> ColumnsError:
    if len(columns) < 2:
        return ColumnsError(
            f"{file} does not have two columns of text. Check it, or name them with --columns."
        )
    listed = ", ".join(f"{column + 1} ({cell_at(cells, column)[:25]!r})" for column in columns[:10])
    return ColumnsError(
        f"{file} has text in columns {listed}. Name the source and the target with --columns, "
        f"as in --columns {columns[0] + 1},{columns[1] + 1}."
    )
