"""gettext catalogues and templates. Only empty translations are filled, and they become fuzzy."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from gapsmt.corpus.formats.po_syntax import (
    ESCAPES,
    Entry,
    Field,
    header_of,
    parse_po,
    plural_numbers,
)
from gapsmt.documents.formats.format_strings import as_literal, directives, same_directives
from gapsmt.documents.passages import Draft, Part, Passage, Translations, with_edges_of
from gapsmt.support.progress import log

_ESCAPED = str.maketrans({character: f"\\{letter}" for letter, character in ESCAPES.items()})
_ENGLISH_PLURALS = "nplurals=2; plural=(n != 1);"


def read(part: Part) -> Iterator[Passage]:
    entries = parse_po(part.text, part.file)
    header, line_end = header_of(entries), part.line_end
    language = header.get("language", "")
    part.warn_unless_suits(language)
    missing = {}  # what a template leaves for its translator
    if not language and part.target_lang:
        language = missing["Language"] = _gettext_code(part.target_lang)
    numbers = plural_numbers(header.get("plural-forms", ""))
    if not numbers and any(entry.is_plural for entry in entries):
        missing["Plural-Forms"] = _plural_forms(language)
        numbers = plural_numbers(missing["Plural-Forms"])
    old = next((entry.forms[0] for entry in entries if entry.is_header), None)
    yield Passage(-1, (), partial(_write_header, old, missing, line_end))
    for entry in entries:
        if not (entry.obsolete or entry.is_header or entry.is_credits):
            yield from _message(entry, numbers or [], line_end)


def _message(entry: Entry, numbers: list[list[int]], line_end: str) -> Iterator[Passage]:
    forms, context, flags = entry.forms, entry.text("msgctxt"), entry.flags
    sources, notes = [entry.text("msgid")], [context]
    if is_plural := entry.is_plural:
        sources = [_source_of_form(entry, taken) for taken in numbers]
        notes = [f"{context} n = {', '.join(map(str, taken[:4]))}".strip() for taken in numbers]
    old = [forms[index].text if index < len(forms) else "" for index in range(len(sources))]
    empty = [index for index, source in enumerate(sources) if source.strip() and not old[index]]
    start = next(iter(entry.fields.values())).start

    def write(draft: Draft, translations: Translations, reviewed: bool) -> None:
        new = dict(zip(empty, translations, strict=True))
        texts = [
            with_edges_of(source, as_literal(flags, source, text)) if (text := new.get(n)) else ""
            for n, source in enumerate(sources)
        ]
        spelt = [
            draft.read(forms[index][1:])
            if old[index]
            else _field(f"msgstr[{index}]" if is_plural else "msgstr", text, line_end)
            for index, text in enumerate(texts)
        ]
        spelt += [draft.read(form[1:]) for form in forms[len(old) :] if form.text]
        draft.replace(forms[0].start, forms[-1].end, line_end.join(spelt))
        is_sound = all(text and fits(sources[index], text) for index, text in new.items())
        if "fuzzy" not in flags and not (reviewed and is_sound):
            _mark_fuzzy(draft, entry, start, line_end)

    fits = partial(same_directives, flags)
    if empty:
        segments = [sources[index].strip() for index in empty]
        yield Passage(start, segments, write, [notes[index] for index in empty], fits)


def _source_of_form(entry: Entry, numbers: list[int]) -> str:
    """The singular serves the form for 1, unless that is also for 21 and must show the number."""
    singular, plural, flags = entry.text("msgid"), entry.text("msgid_plural"), entry.flags
    shows_number = directives(flags, singular) == directives(flags, plural)
    is_singular = 1 in numbers and (max(numbers) == 1 or (shows_number and len(numbers) < 100))
    return singular if is_singular else plural


def _mark_fuzzy(draft: Draft, entry: Entry, start: int, line_end: str) -> None:
    flags = [comment for comment in entry.comments if comment.text.startswith("#,")]
    if flags:  # gettext heeds only the last such line
        draft.replace(flags[-1].start, flags[-1].start + 2, "#, fuzzy,")
    else:
        start = next((each.start for each in entry.comments if each.text.startswith("#|")), start)
        draft.replace(start, start, f"#, fuzzy{line_end}")


def _field(keyword: str, text: str, line_end: str) -> str:
    lines = [f'"{line.translate(_ESCAPED)}"' for line in re.findall(r".*\n|.+", text)]
    return f"{keyword} " + line_end.join(lines if len(lines) == 1 else ['""', *lines])


def _write_header(
    old: Field | None, missing: dict[str, str], line_end: str, draft: Draft, *_: object
) -> None:
    text = old.text if old else ""
    if not _declares(text, draft.encoding):
        missing = missing | {"Content-Type": f"text/plain; charset={draft.encoding.upper()}"}
    for name, value in missing.items():
        line = re.search(rf"(?im)^{name}:.*", text)
        before = text[: line.start()] if line else text.removesuffix("\n") + "\n" * bool(text)
        text = f"{before}{name}: {value}" + (text[line.end() :] if line else "\n")
    field = _field("msgstr", text, line_end)
    if old is None:
        draft.replace(0, 0, f'msgid ""{line_end}{field}{line_end * 2}')
    elif missing:
        draft.replace(old.start, old.end, field)


def _declares(header: str, encoding: str) -> bool:
    charset = re.search(r"charset=([\w-]+)", header)
    with suppress(LookupError):
        return bool(charset and codecs.lookup(charset[1]).name == codecs.lookup(encoding).name)
    return False


def _gettext_code(code: str) -> str:
    base, *rest = code.split("-")
    scripts = {"latn": "@latin", "cyrl": "@cyrillic", "hans": "_CN", "hant": "_TW"}
    region = "".join(f"_{part.upper()}" for part in rest if len(part) < 4)
    script = "".join(scripts.get(part, "") for part in rest)
    return base + region + ("" if region and script.startswith("_") else script)


def _plural_forms(language: str) -> str:
    """The header for a language, from Babel's table."""
    from babel.messages.plurals import PLURALS

    code = language.partition("@")[0].replace("-", "_")
    known = PLURALS.get(code) or PLURALS.get(code.partition("_")[0])
    if not known:
        log.warning("Check the Plural-Forms that is written: it is the one for English.")
        return _ENGLISH_PLURALS
    header = "nplurals={}; plural={};".format(*known)
    numbers = [taken for taken in plural_numbers(header) or () if taken]
    if len(numbers) == 2 < known[0]:  # a form for whole millions, which catalogues do without
        return "nplurals=2; plural=(n > 1);" if numbers[0] == [0, 1] else _ENGLISH_PLURALS
    return header
