"""Excel workbooks. Each visible sheet is a table."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import openpyxl
from openpyxl.utils.escape import unescape

from gapsmt.corpus.formats.columns import ColumnsError, Row, read_table
from gapsmt.corpus.formats.reading import Pair, Reading
from gapsmt.support.errors import GapsmtError
from gapsmt.support.limits import ENTITY_EXPANSION, check_decompressed_size

_STRICT = re.compile(rb"""(?<==["'])http://purl\.oclc\.org/ooxml/(\w+)/""")
_TRANSITIONAL = rb"http://schemas.openxmlformats.org/\1/2006/"


def visible_sheets(data: bytes, file: str, reading: Reading) -> Iterator[tuple[str, Iterator[Row]]]:
    """What to call each sheet in messages, and its rows."""
    with _as_workbook(file):
        _check_archive(data, file)
        book = openpyxl.load_workbook(_transitional(data), read_only=True, data_only=True)
        if not book.sheetnames:
            raise ValueError("no sheets")
    sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    for sheet in sheets:
        yield file if len(sheets) == 1 else f"{file}, sheet {sheet.title!r}", _rows(sheet, file)
    for _ in range(len(book.worksheets) - len(sheets)):
        reading.skip(file, "a hidden sheet")


def read_xlsx(data: bytes, file: str, reading: Reading) -> Iterator[Pair]:
    errors, has_pairs = [], False
    for name, rows in visible_sheets(data, file, reading):
        try:
            for pair in read_table(rows, name, reading):
                has_pairs = True
                yield pair
        except ColumnsError as error:  # perhaps a sheet of notes
            errors.append(error)
            reading.skip(name, "a whole sheet with no clear pair of columns; see --columns")
    if errors and not has_pairs:
        raise errors[0]


@contextmanager
def _as_workbook(file: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that we do not use
            yield
    except GapsmtError:
        raise
    except Exception:  # openpyxl lets through whatever its zip and XML parsers raise
        raise GapsmtError(
            f"{file} is a zip archive, but not a sound xlsx workbook. "
            "Unpack it, or save it again as xlsx or CSV."
        ) from None


def _check_archive(data: bytes, file: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        check_decompressed_size(sum(member.file_size for member in members), len(data), file)
        for member in members:
            with archive.open(member) as stream:
                if member.filename.endswith(".xml") and b"<!ENTITY" in stream.read(1 << 16):
                    raise ENTITY_EXPANSION.error(file)  # no spreadsheet declares any


def _transitional(data: bytes) -> io.BytesIO:
    """A Strict Open XML workbook as an ordinary one. For cells, only the namespaces differ."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = (archive.read(name) for name in archive.namelist() if name.endswith(".rels"))
        if not any(map(_STRICT.search, parts)):
            return io.BytesIO(data)
        with zipfile.ZipFile(converted := io.BytesIO(), "w") as copy:
            for name in archive.namelist():
                copy.writestr(name, _STRICT.sub(_TRANSITIONAL, archive.read(name)))
    return converted


def _rows(sheet: Any, file: str) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs state them wrongly
    rows = enumerate(sheet.iter_rows(), 1)
    while True:
        with _as_workbook(file):
            number, cells = next(rows, (0, ()))
        if not number:
            return
        yield Row(number, [_text(cell) for cell in cells])


def _text(cell: Any) -> str:
    value = cell.value
    if value is None or cell.data_type == "e":
        return ""
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    return unescape(str(value))
