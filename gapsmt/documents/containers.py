"""From the bytes of a file to the texts in it, and back."""

import codecs
import io
import re
import zipfile
import zlib
from collections.abc import Sequence
from copy import copy
from typing import Literal

from gapsmt.files.encodings import decode_whole
from gapsmt.support.errors import GapsmtError
from gapsmt.support.limits import Limit, check_decompressed_size

Syntax = Literal["xml", "html", "po", "text"]

_DECLARATIONS = {
    "xml": re.compile(rb"""\A\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)"""),
    "html": re.compile(rb"""(?i)<(?:meta[^<>]*charset|\?xml[^<>]*encoding)\s*=\s*["']?([\w-]+)"""),
    "po": re.compile(rb"Content-Type: *text/plain; *charset=([\w-]+)"),
}
_WORD_TEXT = re.compile(
    r"""<(?:\w+:)?Override\s(?=[^<>]*wordprocessingml\.(?:document\.main|template\.main|header|footer
    |footnotes|endnotes|comments)\+xml)[^<>]*PartName=["']/?([^"']+)""",
    re.VERBOSE,
)


class TextFile:
    def __init__(self, data: bytes, file: str, syntax: Syntax, encoding: str | None) -> None:
        declared = _declared_encoding(data[: 1 << 16], syntax)
        legacy = None if (declared or "utf").startswith(("utf", "ascii")) else declared
        text, self.encoding, self._mark = decode_whole(data, file, encoding or legacy)
        self.texts = [text]
        self._has_references = syntax in ("xml", "html")
        # A browser does not take a page for UTF-8 unless it is told.
        is_unlabelled = syntax == "html" and not declared and re.search("(?i)<html|<body", text)
        is_ascii = self._has_references and self.encoding == "utf-8" and data.isascii()
        if is_ascii and (is_unlabelled or declared == "ascii"):
            self.encoding = "ascii"

    def packed(self, texts: Sequence[str], encoding: str) -> bytes:
        """Raises UnicodeEncodeError if neither the encoding nor the syntax can hold the text."""
        errors = "xmlcharrefreplace" if self._has_references else "strict"
        return self._mark + texts[0].encode(encoding, errors)


def _declared_encoding(head: bytes, syntax: Syntax) -> str | None:
    match = _DECLARATIONS[syntax].search(head) if syntax in _DECLARATIONS else None
    try:
        name = codecs.lookup(match[1].decode()).name if match else None
    except LookupError:  # such as a template's CHARSET
        return None
    return "cp1252" if name == "iso8859-1" and re.search(rb"[\x80-\x9f]", head) else name


class WordFile:
    """A zip archive, of which only the members that hold text are replaced."""

    encoding = "utf-8"

    def __init__(self, data: bytes, file: str, limit: Limit) -> None:
        try:
            self._archive = archive = zipfile.ZipFile(io.BytesIO(data))
            sizes = {member.filename: member.file_size for member in archive.infolist()}
            check_decompressed_size(sum(m.file_size for m in archive.infolist()), len(data), file)
            limit.check(sizes["[Content_Types].xml"], file)
            types = decode_whole(archive.read("[Content_Types].xml"), file)[0]
            names = [name for name in dict.fromkeys(_WORD_TEXT.findall(types)) if name in sizes]
            limit.check(sum(sizes[name] for name in names), f"{file}, unpacked")
            is_sound = bool(names) and archive.testzip() is None
        except (zipfile.BadZipFile, zlib.error, KeyError, EOFError, RuntimeError, ValueError):
            is_sound = False
        if not is_sound:
            raise GapsmtError(
                f"{file} is not a sound Word document. Save it again as .docx, with no password."
            )
        names.sort(key=lambda name: "document" not in name)
        self._members = {name: TextFile(archive.read(name), file, "xml", None) for name in names}
        self.texts = [member.texts[0] for member in self._members.values()]

    def packed(self, texts: Sequence[str], encoding: str) -> bytes:
        new = {
            name: member.packed([text], member.encoding)
            for (name, member), text in zip(self._members.items(), texts, strict=True)
        }
        with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
            for entry in self._archive.infolist():
                archive.writestr(copy(entry), new.get(entry.filename) or self._archive.read(entry))
        return data.getvalue()
