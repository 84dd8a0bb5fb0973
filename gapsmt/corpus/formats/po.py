"""gettext PO catalogues as corpora."""

from collections.abc import Iterable, Iterator
from pathlib import PurePath

from gapsmt.corpus.formats.po_syntax import Entry, header_of, parse_po, plural_numbers
from gapsmt.corpus.formats.reading import Pair, Reading
from gapsmt.corpus.languages import language_named, normal_code, unpacked_name


def read_po(text: Iterable[str], file: str, reading: Reading) -> Iterator[Pair]:
    entries = parse_po("".join(text), file)
    header = header_of(entries)
    source = normal_code(header.get("x-source-language", "")) or None
    target = normal_code(header.get("language", "")) or _language_in_path(file, reading)
    direction = reading.orient(source, target, file)
    reading.msgid_sides[file] = 0 if direction == 1 else 1
    singular, plural = _singular_and_plural(header.get("plural-forms", ""))
    for entry in entries:
        if entry.is_header:
            continue
        if entry.obsolete or "fuzzy" in entry.flags:
            reading.skip(file, "obsolete" if entry.obsolete else "fuzzy")
            continue
        if entry.is_credits:
            reading.skip(file, "translators' credits")
            continue
        for sides in _messages(entry, singular, plural):
            if sides[1]:
                first, second = sides[::direction]
                yield from reading.pair(first, second, file, entry.line)
            else:
                reading.skip(file, "not translated")


def _language_in_path(file: str, reading: Reading) -> str | None:
    """The language of fr.po or fr/LC_MESSAGES/app.po, unless it contradicts those known."""
    folders = PurePath(file).parts[:-1]
    name = folders[-2] if folders[1:][-1:] == ("LC_MESSAGES",) else unpacked_name(file).stem
    code = language_named(name)
    return code if reading.agreement(None, code) >= 0 else None


def _singular_and_plural(plural_forms: str) -> tuple[int, int]:
    """The form for 1, and the first other form for a number from 3 up, so not a dual."""
    numbers = plural_numbers(plural_forms) or []
    form_of = {n: form for form, taken in enumerate(numbers) for n in taken}
    singular = form_of.get(1, 0)
    others = (form_of[n] for n in (*range(3, 200), 2) if form_of.get(n, singular) != singular)
    return singular, next(others, int(singular == 0))


def _messages(entry: Entry, singular: int, plural: int) -> list[tuple[str, str]]:
    if not entry.is_plural:
        return [(entry.msgid, entry.text("msgstr"))]
    forms = [form.text for form in entry.forms]
    if len(forms) == 1:  # the language has no plural
        return [(entry.text("msgid_plural") or entry.msgid, forms[0])]
    if max(singular, plural) >= len(forms):  # the header is wrong
        singular, plural = 0, 1
    return [(entry.msgid, forms[singular]), (entry.text("msgid_plural"), forms[plural])]
