"""JSON message files: those of i18next, Vue, FormatJS, Flutter (ARB) and browser extensions."""

import json
import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from gapsmt.corpus.languages import standard_code
from gapsmt.documents.paragraphs import has_words
from gapsmt.documents.passages import Draft, Part, Passage, Span, Translations, with_edges_of
from gapsmt.support.errors import GapsmtError
from gapsmt.support.limits import DOCUMENT_NESTING

_TOKEN = re.compile(
    r'(?P<string>"(?:[^"\\]++|\\.)*+"?)(?P<colon>\s*:)?|[\[\]{}]'
    r"|(?P<lenient>//[^\r\n]*|/\*.*?(?:\*/|\Z)|,(?=\s*[\]}]))|,",  # comments; a last comma
    re.DOTALL,
)
# In an ICU message this apostrophe would start a quotation, and l'{name} would show its braces.
_QUOTING = re.compile(r"(?<!')'(?=\{(?!\{)|[#}])")
# Where each message is an object, one of these holds its text, and those below describe it.
_MESSAGE_KEYS = {"message", "defaultMessage", "string"}
_OTHER_KEYS = {"description", "placeholders", "id", "context", "meaning", "file"}
_OTHER_KEYS |= {"comment", "developer_comment", "extractedComments"}


class _String(NamedTuple):
    span: Span
    path: tuple[str, ...]
    """The keys that lead to it. An array adds its index."""


def read(part: Part) -> Iterator[Passage]:
    strings = _strings(part)
    as_ascii = part.text.isascii() and bool(re.search(r"\\u(?!00[0-7])", part.text))
    paths = [path for _, path in strings if not any(key.startswith(("@", "$")) for key in path)]
    messages = _messages(paths)
    for span, path in strings:
        text = json.loads(part.text[slice(*span)], strict=False)
        if path[-1:] == ("@@locale",) and part.target_lang:
            code = standard_code(part.target_lang).replace("-", "_")
            yield Passage(span[0], (), partial(_write_locale, span, code))
        elif path in messages and has_words(text):
            write = partial(_write, span, text, as_ascii)
            yield Passage(span[0], [text.strip()], write, [".".join(path)])


def _messages(paths: list[tuple[str, ...]]) -> set[tuple[str, ...]]:
    """A description is for translators only if messages are objects, and not groups of others."""
    fields = {path: path[1] if path[1:] else "" for path in paths}
    owners = {path[0] for path in paths if len(path) == 2 and path[1] in _MESSAGE_KEYS}
    are_objects = owners and (
        all(path[0] in owners for path in paths)
        or {*fields.values()} <= _MESSAGE_KEYS | _OTHER_KEYS
    )
    return {path for path in paths if not (are_objects and fields[path] in _OTHER_KEYS)}


def _write(span: Span, text: str, as_ascii: bool, draft: Draft, new: Translations, _: bool) -> None:
    if new[0] and new[0] != text.strip():
        message = new[0] if _QUOTING.search(text) else _QUOTING.sub("’", new[0])
        spelt = json.dumps(with_edges_of(text, message), ensure_ascii=as_ascii)
        draft.replace(*span, spelt.encode(errors="backslashreplace").decode())  # lone surrogates


def _write_locale(span: Span, code: str, draft: Draft, *_: object) -> None:
    draft.replace(*span, json.dumps(code))


def _strings(part: Part) -> list[_String]:
    """Every string that is a value. The standard parser checks the syntax, but gives no places."""
    strings, keys = [], list[str | int]()
    for token in _TOKEN.finditer(part.text):
        if token[0] in "[{":
            keys.append(0)
            DOCUMENT_NESTING.check(len(keys), part.file)
        elif token[0] in "]}":
            del keys[-1:]
        elif token[0] == "," and keys and isinstance(keys[-1], int):
            keys[-1] += 1
        elif token["colon"] and keys:
            keys[-1] = token["string"][1:-1]
        elif token["string"]:
            strings.append(_String(token.span(), tuple(map(str, keys))))
    strict = _TOKEN.sub(lambda t: "\n" * t[0].count("\n") if t["lenient"] else t[0], part.text)
    try:
        json.loads(strict, strict=False, parse_int=str)
    except json.JSONDecodeError as error:
        raise GapsmtError(
            f"{part.file}, line {error.lineno}: not valid JSON ({error.msg}). Repair it."
        ) from None
    return strings
