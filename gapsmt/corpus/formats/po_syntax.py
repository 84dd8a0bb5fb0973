"""The entries of a gettext catalogue, each with its place in the text.

The grammar is msgfmt's, in which line breaks and spaces between tokens mean nothing.
"""

import gettext
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from gapsmt.support.errors import GapsmtError

_TOKEN = re.compile(
    r"""(?:[\s\ufeff]|\\\r?\n)*+
    (?:(?P<obsolete>\#~(?!\|))
    |(?P<comment>\#[^\r\n]*)
    |(?P<keyword>domain|msgctxt|msgid_plural|msgid|msgstr(?:\s*\[\s*[0-9]{1,3}\s*\])?)
    |(?P<string>"(?:[^"\\\r\n]++|\\\r\n|\\[\s\S])*+")
    |(?P<error>[^\r\n]+))""",
    re.VERBOSE,
)
_ESCAPE = re.compile(r"((?:\\[0-7]{1,3}|\\x[0-9A-Fa-f]+)+)|\\(\r\n|[\s\S])")
ESCAPES = dict(zip('abfnrtv"\\', '\a\b\f\n\r\t\v"\\', strict=True))
_KEYWORDS = re.compile(r"(msgctxt )?msgid (msgstr|msgid_plural( msgstr\[\d+\])+)")
_CREDITS = ("translator-credits", "translator_credits", "Your names", "Your emails")
_LINE_END = re.compile(r"\r\n?|\n")


class Field(NamedTuple):
    """A keyword and its strings, or a comment."""

    text: str
    start: int
    end: int


@dataclass
class Entry:
    fields: dict[str, Field] = field(default_factory=dict)
    """By keyword, such as `msgid` or `msgstr[1]`."""
    comments: list[Field] = field(default_factory=list)
    line: int = 1
    obsolete: bool = False

    def text(self, keyword: str) -> str:
        return self.fields[keyword].text if keyword in self.fields else ""

    @property
    def flags(self) -> list[str]:
        lines = (comment.text[2:] for comment in self.comments if comment.text.startswith("#,"))
        return " ".join(lines).replace(",", " ").split()

    @property
    def forms(self) -> list[Field]:
        """The translation, or each of its plural forms."""
        return [each for keyword, each in self.fields.items() if keyword.startswith("msgstr")]

    @property
    def is_header(self) -> bool:
        return not (self.text("msgid") or "msgctxt" in self.fields or self.obsolete)

    @property
    def is_credits(self) -> bool:
        """Whether translators sign here, by the custom of GNOME or KDE."""
        return self.text("msgid") in _CREDITS


def parse_po(text: str, file: str) -> list[Entry]:
    entries, line, position = [], 1, 0
    for entry in _entries(text, file):
        start = next(iter(entry.fields.values())).start
        line += len(_LINE_END.findall(text, position, start))
        entry.line, position = line, start
        if not (entry.obsolete or _KEYWORDS.fullmatch(" ".join(entry.fields))):
            raise _invalid(text, start, file)
        entries.append(entry)
    return entries


def header_of(entries: list[Entry]) -> dict[str, str]:
    """The header's values, by their names in lower case."""
    text = next((entry.text("msgstr") for entry in entries if entry.is_header), "")
    lines = (line.partition(":") for line in text.split("\n"))
    return {name.strip().lower(): value.strip() for name, _, value in lines}


def plural_numbers(plural_forms: str) -> list[list[int]] | None:
    """For each form of a sound Plural-Forms header, the numbers below 200 that take it."""
    count = re.search(r"nplurals\s*=\s*([1-9][0-9]?)\b", plural_forms)
    formula = re.search(r"plural\s*=([^;]+)", plural_forms)
    if not count or not formula:
        return None
    try:
        forms = list(map(gettext.c2py(formula[1].strip()), range(200)))
    except (ValueError, SyntaxError, ArithmeticError):
        return None
    return [[n for n, form in enumerate(forms) if form == index] for index in range(int(count[1]))]


def _entries(text: str, file: str) -> Iterator[Entry]:
    entry, has_forms = Entry(), False
    for keyword, value, is_obsolete in _fields(text, file):
        if has_forms and keyword in ("#", "domain", "msgctxt", "msgid"):
            yield entry
            entry, has_forms = Entry(), False
        has_forms |= keyword.startswith("msgstr")
        if keyword == "#":
            entry.comments.append(value)
        elif keyword in entry.fields and not is_obsolete:
            raise _invalid(text, value.start, file)
        elif keyword != "domain":
            entry.fields[keyword], entry.obsolete = value, is_obsolete
    if entry.fields:
        yield entry


def _fields(text: str, file: str) -> Iterator[tuple[str, Field, bool]]:
    """Each keyword, or `#` for a comment, with its text and whether it stands after `#~`."""
    keyword, start, end, strings = "", 0, 0, list[str]()
    is_obsolete, obsolete_until = False, 0
    for token in _TOKEN.finditer(text + "\n#"):  # the comment ends the last field
        kind = token.lastgroup or ""
        first, last = token.span(kind)
        if kind == "string" and keyword:
            string, end = text[first + 1 : last - 1], last
            strings.append(_ESCAPE.sub(_unescaped, string) if "\\" in string else string)
        elif kind in ("keyword", "comment"):
            if keyword and not strings and not is_obsolete:
                raise _invalid(text, start, file)
            if keyword:
                yield keyword, Field("".join(strings), start, end), is_obsolete
            keyword, start, strings = "".join((token["keyword"] or "").split()), first, []
            is_obsolete = start < obsolete_until
            if kind == "comment":
                yield "#", Field(token[kind], first, last), False
        elif first >= obsolete_until:
            if kind != "obsolete":
                raise _invalid(text, first, file)
            line_end = _LINE_END.search(text, last)
            obsolete_until = line_end.start() if line_end else len(text)


def _unescaped(escape: re.Match[str]) -> str:
    if not escape[1]:
        return "" if escape[2].endswith("\n") else ESCAPES.get(escape[2], escape[0])
    codes = escape[1].split("\\")[1:]
    data = bytes((int(code[1:], 16) if code[0] == "x" else int(code, 8)) & 255 for code in codes)
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("latin-1")


def _invalid(text: str, position: int, file: str) -> GapsmtError:
    line = len(_LINE_END.findall(text, 0, position)) + 1
    return GapsmtError(f"{file}, line {line}: not valid PO. `msgfmt --check` shows what to repair.")
