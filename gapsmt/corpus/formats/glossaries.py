"""The entries of a glossary file. docs/guide/glossary.md lists the forms that are read."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from gapsmt.corpus.formats.columns import Heading, Row, cell_at, heading_of
from gapsmt.corpus.formats.delimited import hinted_delimiter, lenient_rows, split_rows
from gapsmt.corpus.formats.detection import declared_encoding
from gapsmt.corpus.formats.reading import Reading, best_match
from gapsmt.corpus.languages import unpacked_name
from gapsmt.files.blocks import StrPath, name_of, read_blocks
from gapsmt.files.encodings import ZIP, decode
from gapsmt.files.lines import split_lines
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import log

_TITLE_ROWS = 5
_TIGHT = re.compile(r"[,;|](?!\s)(?!(?<=\d,)\d)")  # as in a CSV file, and not in prose or 3,5
_TBX = re.compile(r"<(?:martif|tbx)[\s>]")
_FIX = "Head the two columns `source` and `target`."


class Entry(NamedTuple):
    source: str
    target: str
    """Blank for a string to keep."""
    place: str
    """The file and line, for error messages."""


def read_glossary(path: StrPath, reading: Reading) -> Iterator[Entry]:
    file, data = name_of(path), b"".join(read_blocks(path))
    if data.startswith(ZIP):
        from gapsmt.corpus.formats.xlsx import visible_sheets

        for name, rows in visible_sheets(data, file, reading):
            yield from _entries(rows, name, reading)
        return
    text = "".join(decode(iter([data]), file, reading.encoding or declared_encoding(data)))
    if text.lstrip().startswith("<") and _TBX.search(text):
        from gapsmt.corpus.formats.tbx import read_tbx

        for source, target, line in read_tbx(text, file, reading):
            yield Entry(source, target, f"{file}, line {line}")
        return
    if text.lstrip().startswith("<?xml"):
        raise GapsmtError(f"{file} is XML, but not TBX. Export it as TBX, TSV, CSV or xlsx.")
    lines = list(chain.from_iterable(split_lines([text], file)))
    if delimiter := hinted_delimiter(lines):
        lines[0] = ""
    rows = split_rows(lines, lines, delimiter or _delimiter(lines, file), file)
    yield from _entries(rows, file, reading)


def _delimiter(lines: Sequence[str], file: str) -> str:
    """The delimiter found on the most lines. A string to keep has no second cell."""
    tabs = sum("\t" in line.strip() for line in lines)
    bars = sum("|||" in line for line in lines)
    suffix, filled = unpacked_name(file).suffix.lower(), sum(bool(line.strip()) for line in lines)
    is_tsv, tight = suffix in (".tsv", ".tab"), sum(bool(_TIGHT.search(line)) for line in lines)
    if suffix == ".csv" or tight > max(tabs, bars, filled / 2 if is_tsv else 0):
        cut = {mark: sum(len(row) > 1 for row in lenient_rows(lines, mark)) for mark in ";,|"}
        best = max(cut, key=cut.__getitem__)
        if cut[best] > max(tabs, bars) or not (tabs or bars):
            return best if cut[best] else ","
    if tabs or bars or is_tsv:
        return "|||" if bars > tabs else "\t"
    doubtful = [number for number, line in enumerate(lines, 1) if re.search("[,;|]", line)]
    if 2 * len(doubtful) > filled:
        raise GapsmtError(
            f"{file}, line {doubtful[0]}: this may be a term and its translation, or one string "
            "to keep. End the file's name in .csv for the first, or in .tsv for the second."
        )
    return "\t"


def _entries(rows: Iterable[Row], file: str, reading: Reading) -> Iterator[Entry]:
    filled = [row for row in rows if any(map(str.strip, row.cells))]
    first, columns = _header(filled, file, reading)
    source, target = columns or _unheaded_columns(filled, file)
    for number, cells in filled[first:]:
        sides = [cell_at(cells, column).rstrip("\0") for column in (source, target)]  # padding
        entry = Entry(sides[0], sides[1], f"{file}, line {number}")
        if entry.source.strip():
            yield entry
        else:
            log.warning("%s: skipped, since the column of source terms is empty.", entry.place)


def _header(rows: Sequence[Row], file: str, reading: Reading) -> tuple[int, Sequence[int]]:
    """The index of the first row of terms, and the columns that a header names."""
    is_first_pair = True
    for index, (number, cells) in enumerate(rows[:_TITLE_ROWS]):
        headings = [heading_of(cell) or Heading(None, None) for cell in cells]
        if columns := _headed_columns(headings, reading, may_guess=is_first_pair):
            return index + 1, columns
        codes = list(dict.fromkeys(each.language for each in headings if each.language))
        if is_first_pair and len(codes) > 1:
            raise GapsmtError(
                f"{file}, line {number}: the header names {', '.join(codes)}, but the model is "
                f"from {reading.source_lang or 'an unnamed language'} to "
                f"{reading.target_lang or 'an unnamed language'}. {_FIX}"
            )
        is_first_pair = is_first_pair and sum(bool(cell.strip()) for cell in cells) < 2
    return 0, ()


def _headed_columns(
    headings: Sequence[Heading], reading: Reading, *, may_guess: bool
) -> Sequence[int]:
    codes = {each.language: column for column, each in enumerate(headings) if each.language}
    if reading.source_lang and reading.target_lang:
        source = best_match(reading.source_lang, list(codes), besides=reading.target_lang)
        target = best_match(reading.target_lang, list(codes), besides=source)
        if source and target and source != target:
            return codes[source], codes[target]
    sides = [each.side for each in headings]
    if 0 in sides and 1 in sides:
        return sides.index(0), sides.index(1)
    if may_guess and len(codes) == 2:
        direction = -1 if reading.is_reversed(*codes) else 1
        if reading.agreement(*list(codes)[::direction]) >= 0:
            return list(codes.values())[::direction]
    return ()


def _unheaded_columns(rows: Sequence[Row], file: str) -> Sequence[int]:
    cells = [(at, cell) for row in rows for at, cell in enumerate(row.cells) if cell.strip()]
    columns = sorted({at for at, _ in cells}) or [0]
    lettered = sorted({at for at, cell in cells if any(map(str.isalpha, cell))})
    columns = lettered if len(lettered) > 1 else columns
    if len(columns) > 2:
        number = next(row.number for row in rows if cell_at(row.cells, columns[2]).strip())
        log.warning(
            "%s, line %d: cells after the second are taken for notes. If they are not: %s",
            file,
            number,
            _FIX,
        )
    return [*columns, columns[-1] + 1][:2]
