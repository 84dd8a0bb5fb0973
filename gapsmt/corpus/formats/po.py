"""gettext PO catalogues."""

import re
from collections.abc import Iterable, Iterator

import polib

from gapsmt.corpus.formats.reading import Pair, Reading
from gapsmt.corpus.languages import normal_code
from gapsmt.support.errors import GapsmtError


def read_po(lines: Iterable[str], file: str, reading: Reading) -> Iterator[Pair]:
    catalogue = _parse(lines, file)
    codes = (catalogue.metadata.get(key, "") for key in ("X-Source-Language", "Language"))
    source, target = (normal_code(code.partition("@")[0]) or None for code in codes)
    direction = reading.orient(source, target, file)
    for entry in catalogue:
        if entry.obsolete or entry.fuzzy:
            reading.skip(file, "obsolete" if entry.obsolete else "fuzzy")
            continue
        for sides in _messages(entry):
            if sides[1]:
                first, second = sides[::direction]
                yield from reading.pair(first, second, file, entry.linenum or 1)
            else:
                reading.skip(file, "not translated")


def _parse(lines: Iterable[str], file: str) -> polib.POFile:
    # polib would end a line at any Unicode separator, and would take a lone line for a path.
    text = "".join(" ".join(line.splitlines()) + "\n" for line in lines) + "\n"
    try:
        return polib.pofile(text, encoding="utf-8")
    except (OSError, ValueError, KeyError, IndexError) as error:
        line = re.search(r"\((line \d+)\)", str(error))
        where = f"{file}, {line[1]}" if line else file
        raise GapsmtError(
            f"{where}: not valid PO. `msgfmt --check` shows what to repair."
        ) from None


def _messages(entry: polib.POEntry) -> list[tuple[str, str]]:
    if not entry.msgid_plural:
        return [(entry.msgid, entry.msgstr)]
    forms = [form for _, form in sorted(entry.msgstr_plural.items())] or [""]
    if len(forms) == 1:  # a language with no plural
        return [(entry.msgid_plural, forms[0])]
    return [(entry.msgid, forms[0]), (entry.msgid_plural, forms[1])]
