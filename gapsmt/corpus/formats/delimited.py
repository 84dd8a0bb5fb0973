"""The rows of a TSV, CSV or `source ||| target` file."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice

from gapsmt.corpus.formats.columns import Row
from gapsmt.support.errors import GapsmtError
from gapsmt.support.limits import LINE_LENGTH

_SAMPLE_LINES = 1000
_BARS = re.compile(r"(?<!\S)\|\|\|(?!\S)")
_QUOTED = re.compile(r'"((?:[^"]|"")*)"')
_HINT = re.compile(r'"?sep=([,;|\t])"?[,;]*', re.IGNORECASE)  # Excel's way to declare the delimiter


def read_rows(lines: Iterator[str], file: str, suffix: str) -> Iterator[Row]:
    sample = list(islice(lines, _SAMPLE_LINES))
    if hint := hinted_delimiter(sample):
        sample[0] = ""
    if not any(map(str.strip, sample)):
        sample += lines
    return split_rows(chain(sample, lines), sample, hint or _delimiter(sample, file, suffix), file)


def hinted_delimiter(sample: Sequence[str]) -> str | None:
    """The delimiter that a first line such as `sep=;` declares."""
    hint = _HINT.fullmatch(sample[0].strip(" ") if sample else "")
    return hint[1] if hint else None


def split_rows(
    lines: Iterable[str], sample: Sequence[str], delimiter: str, file: str
) -> Iterator[Row]:
    if delimiter == "|||":
        return (Row(number, _split_at_bars(line)) for number, line in enumerate(lines, 1))
    if delimiter == "\t" and not _is_quoted_tsv(sample):
        return (Row(number, _split_at_tabs(line)) for number, line in enumerate(lines, 1))
    return _csv_rows(lines, delimiter, file)


def _split_at_bars(line: str) -> list[str]:
    return _BARS.split(line) if _BARS.search(line) else line.split("|||")


def _split_at_tabs(line: str) -> list[str]:
    """Quotes are text here, except in a cell that only a spreadsheet would have written."""
    return [
        cell[1:-1].replace('""', '"') if '""' in cell[1:-1] and _QUOTED.fullmatch(cell) else cell
        for cell in line.split("\t")
    ]


def _csv_rows(lines: Iterable[str], delimiter: str, file: str) -> Iterator[Row]:
    csv.field_size_limit(max(csv.field_size_limit(), LINE_LENGTH.most))
    ended = (line.replace("\r", " ").rstrip(" ") + "\n" for line in lines)
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 1
    try:
        for cells in reader:
            yield Row(number, cells)
            number = reader.line_num + 1
    except csv.Error:
        raise GapsmtError(
            f"{file}, line {number}: a quoted cell does not end where it should. Put the whole "
            "cell in quotes and double those inside it, or save the file with tabs between cells."
        ) from None


def _delimiter(sample: Sequence[str], file: str, suffix: str) -> str:
    """The delimiter that gives the most rows of equal width. In a tie, the rarer in prose."""
    filled = [line for line in sample if line.strip()][:_SAMPLE_LINES]
    scores = {
        "|||": _regularity([_split_at_bars(line) for line in filled]),
        "\t": _regularity(
            lenient_rows(filled, "\t")
            if _is_quoted_tsv(filled)
            else [line.split("\t") for line in filled]
        ),
    }
    has_tabbed_header = bool(filled) and "\t" in filled[0] and "|||" not in filled[0]
    order = ["\t", "|||"] if has_tabbed_header or suffix in (".tsv", ".tab") else ["|||", "\t"]
    best = max(order, key=scores.__getitem__)
    if not filled or (scores[best] >= 0.5 and suffix != ".csv"):
        return best
    scores |= {mark: _regularity(lenient_rows(filled, mark)) for mark in ";,|"}
    best = max("\t", ";", ",", "|||", "|", key=scores.__getitem__)
    # Prose has commas too, so a file that is not called .csv needs stronger proof.
    if scores[best] >= (0.5 if suffix == ".csv" else 0.9):
        return best
    raise GapsmtError(
        f"{file} is not TMX, XLIFF, PO or xlsx, and its lines are not in columns (tabs, commas, "
        "semicolons or |||). If it has one language only, give it with --source or --target."
    )


def lenient_rows(lines: Iterable[str], delimiter: str) -> list[list[str]]:
    rows: list[list[str]] = []
    with suppress(csv.Error):
        ended = (line.replace("\r", " ") + "\n" for line in lines)
        rows += csv.reader(ended, delimiter=delimiter, skipinitialspace=True)
    return rows


def _regularity(rows: Sequence[Sequence[str]]) -> float:
    """The share of rows that have the usual number of cells, two or more. Titles do not count."""
    titles = next((index for index, row in enumerate(rows[:4]) if len(row) > 1), 0)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return max(widths.values(), default=0) / max(len(rows) - titles, 1)


def _is_quoted_tsv(sample: Sequence[str]) -> bool:
    """A spreadsheet quotes every cell that has a quote; in a plain corpus, quotes are just text."""
    cells = re.findall(r'"(?:[^"]|"")*"(?![^\t\n])|[^\t\n]+', "\n".join(sample))
    quoted = [cell for cell in cells if '"' in cell]
    if len(sample) == _SAMPLE_LINES and cells and quoted[-1:] == cells[-1:]:
        quoted = quoted[:-1]  # it may go on past the sample
    if not all(_QUOTED.fullmatch(cell) and not ("\t" in cell and "\n" in cell) for cell in quoted):
        return False
    return len(quoted) >= 0.6 * len(cells) or any(
        re.search('["\t\n]', cell[1:-1]) for cell in quoted
    )
