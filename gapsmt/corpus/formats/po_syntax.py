"""The entries of a gettext catalogue, each with its place in the text.

The grammar is msgfmt's, in which line breaks and spaces between tokens mean nothing.
"""

import gettext
import re
from functools import cached_property
from typing import NamedTuple

from gapsmt.support.errors import GapsmtError

_BLANK = r"(?>[\s\ufeff]*(?:\\\r?\n[\s\ufeff]*)*)"
_IN_STRING = r'(?>[^"\\\r\n]*(?:\\(?:\r\n|[\s\S])[^"\\\r\n]*)*)'
_STRINGS = rf'(?>(?:{_BLANK}"{_IN_STRING}")+)'
_FORM = r"msgstr\s*\[\s*[0-9]{1,3}\s*\]"
# The lines of an obsolete entry count as its comments, up to that of its translation.
_OLD_LINE = rf"\#~(?!\|)[^\r\n]*+{_STRINGS}?"
_AT_OLD_FORM = rf'\#~(?!\|)(?:[^"\r\n]|"{_IN_STRING}")*?msgstr'
_COMMENT = rf"(?!{_AT_OLD_FORM})(?:{_OLD_LINE}|\#[^\r\n]*)|domain{_STRINGS}"
_COMMENTS = rf"{_BLANK}(?>(?:(?:{_COMMENT}){_BLANK})*)"
# Every part is optional, so that a match ends where an entry stops being valid.
_ENTRY = re.compile(
    rf"""{_COMMENTS}(?P<start>)
    (?:(?P<obsolete>{_OLD_LINE}(?:{_BLANK}(?!\#~\s*msg(?:id|ctxt)){_OLD_LINE})*)
    |(?:msgctxt(?P<msgctxt>{_STRINGS}){_COMMENTS})?
     (?:msgid(?P<msgid>{_STRINGS}){_COMMENTS}
        (?:msgstr(?P<msgstr>{_STRINGS})
        |msgid_plural(?P<msgid_plural>{_STRINGS}){_COMMENTS}
         (?P<forms>(?:{_BLANK}{_FORM}{_STRINGS})*))?)?)""",
    re.VERBOSE,
)
_FIELD = re.compile(rf"\#[^\r\n]*|({_FORM}|[a-z_]+)({_STRINGS})")
_STRING = re.compile(f'"({_IN_STRING})"')
_ESCAPE = re.compile(r"((?:\\[0-7]{1,3}|\\x[0-9A-Fa-f]+)+)|\\(\r\n|[\s\S])")
ESCAPES = dict(zip('abfnrtv"\\', '\a\b\f\n\r\t\v"\\', strict=True))
_CREDITS = ("translator-credits", "translator_credits", "Your names", "Your emails")
_LINE_END = re.compile(r"\r\n?|\n")


class Field(NamedTuple):
    """A keyword and its strings, or a comment."""

    text: str
    start: int
    end: int


class Entry:
    """Its parts are found only when they are asked for: a corpus needs few of them."""

    def __init__(self, match: re.Match[str], line: int, file: str) -> None:
        self._match, self.line, self._file = match, line, file
        self.obsolete = match["obsolete"] is not None
        self.msgid = self.text("msgid")

    def text(self, keyword: str) -> str:
        """Of `msgctxt`, `msgid`, `msgid_plural` or `msgstr`; empty if the entry lacks it."""
        return _unquoted(strings) if (strings := self._match[keyword]) else ""

    @property
    def is_plural(self) -> bool:
        return self._match["msgid_plural"] is not None

    @cached_property
    def fields(self) -> dict[str, Field]:
        """By keyword, such as `msgid` or `msgstr[1]`."""
        fields = {}
        for each in _FIELD.finditer(self._match.string, *self._match.span()):
            if each[1] and (keyword := "".join(each[1].split())) != "domain":
                if keyword in fields:
                    raise _invalid(each.string, each.start(), self._file)
                fields[keyword] = Field(_unquoted(each[2]), *each.span())
        return fields

    @property
    def comments(self) -> list[Field]:
        found = _FIELD.finditer(self._match.string, *self._match.span())
        return [Field(each[0], *each.span()) for each in found if not each[1]]

    @property
    def flags(self) -> list[str]:
        if "#," not in self._match[0]:
            return []
        lines = (comment.text[2:] for comment in self.comments if comment.text.startswith("#,"))
        return " ".join(lines).replace(",", " ").split()

    @property
    def forms(self) -> list[Field]:
        """The translation, or each of its plural forms."""
        return [each for keyword, each in self.fields.items() if keyword.startswith("msgstr")]

    @property
    def is_header(self) -> bool:
        return not (self.msgid or self._match["msgctxt"] or self.obsolete)

    @property
    def is_credits(self) -> bool:
        """Whether translators sign here, by the custom of GNOME or KDE."""
        return self.msgid in _CREDITS


def parse_po(text: str, file: str) -> list[Entry]:
    entries, line, position = [], 1, 0
    for match in _ENTRY.finditer(text):
        start, end = match.start("start"), match.end()
        if start == len(text):
            break
        if not (match["msgstr"] or match["forms"] or match["obsolete"]):
            raise _invalid(text, start if end == len(text) else end, file)
        line += len(_LINE_END.findall(text, position, start))
        entries.append(Entry(match, line, file))
        position = start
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


def _unquoted(strings: str) -> str:
    if "\\" not in strings:
        return "".join(strings.split('"')[1::2])
    return "".join([_ESCAPE.sub(_unescaped, each) for each in _STRING.findall(strings)])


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
