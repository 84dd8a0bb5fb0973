"""From bytes to text: by the file's own marks, never by a silent guess."""

import codecs
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from gapsmt.files.blocks import peek
from gapsmt.support.errors import GapsmtError

if TYPE_CHECKING:
    from gapsmt.files.windows_1252 import Windows1252Check

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",  # before UTF-16's, which it starts with
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
ZIP = b"PK\x03\x04"
_NOT_TEXT = {
    ZIP: "a zip archive or an office document",
    b"\xd0\xcf\x11\xe0\xa1\xb1": "an old or encrypted Word or Excel file",
    b"%PDF-1.": "a PDF file",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard",
    b"\xde\x12\x04\x95": "a compiled gettext catalogue",
}
_SAMPLE_SIZE = 1 << 14
_BELOW_SPACE = bytes(range(32))


def decode(blocks: Iterator[bytes], name: str, encoding: str | None = None) -> Iterator[str]:
    """The text of the blocks, without a byte-order mark, in pieces that are never empty.

    `encoding` serves files that are not plainly Unicode, so one value will do for a corpus with a
    legacy side and a UTF-8 side.
    """
    head, blocks = peek(blocks, (*_BYTE_ORDER_MARKS, *_NOT_TEXT))
    decoder, at_start = _decoder_for(head, name, encoding), True
    for block in blocks:
        if text := decoder.decode(block):
            text, at_start = text.lstrip("\ufeff") if at_start else text, False
        if text:
            yield text
    if text := decoder.decode(b""):
        yield text


def decode_whole(data: bytes, name: str, encoding: str | None = None) -> tuple[str, str, bytes]:
    """The text, and what is needed to save it in the same way: its encoding and byte-order mark."""
    decoder = _decoder_for(data, name, encoding)
    text = decoder.decode(data) + decoder.decode(b"")
    mark = next((mark for mark in _BYTE_ORDER_MARKS if data.startswith(mark)), b"")
    return text.removeprefix("\ufeff"), decoder.encoding, mark


def _decoder_for(head: bytes, name: str, encoding: str | None) -> "_Decoder":
    for mark, kind in _NOT_TEXT.items():
        if head.startswith(mark):
            hint = " `gapsmt translate-file` takes DOCX." * name.lower().endswith(".docx")
            fix = f"Unpack it, or save it as plain text.{hint}"
            raise GapsmtError(f"{name} is {kind}, not text. {fix}")
    fallback = _standard_name(encoding) if encoding else None
    return _Decoder(name, _unicode_form(head) or _named_form(head, fallback), fallback)


def _standard_name(encoding: str) -> str:
    try:
        "a".encode(encoding)  # also refuses the codecs that are not for text
    except (LookupError, ValueError):
        raise GapsmtError(
            f"{encoding!r} is not a known encoding. Give --encoding a name such as utf-8, "
            "windows-1250, windows-1251 or shift_jis."
        ) from None
    name = codecs.lookup(encoding).name
    return {"utf-16": "utf-16-le", "utf-32": "utf-32-le"}.get(name, name)


def _unicode_form(head: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    return _unmarked_utf16(head[:_SAMPLE_SIZE])


def _named_form(head: bytes, encoding: str | None) -> str | None:
    """The encoding that the user named, unless the file is plainly UTF-8."""
    is_utf8 = encoding and _decodes(head, "utf-8") and not head.decode(errors="ignore").isascii()
    return "utf-8" if is_utf8 else encoding


def _unmarked_utf16(sample: bytes) -> str | None:
    """Tell UTF-16 by the zero bytes of its ASCII characters; a stray NUL is not enough."""
    if sample.count(0) < 2:
        return None
    texts = {form: sample.decode(form, "ignore") for form in ("utf-16-le", "utf-16-be")}
    plain = {form: len(re.findall("[\t\n\r -~]", text)) for form, text in texts.items()}
    form = max(plain, key=plain.__getitem__)
    if plain[form] < sample.count(0) / 2 or not _decodes(sample, form):
        return None
    # In an alphabetic script every other byte is small. In Chinese, line ends must decide.
    small = len(sample) - len(sample.translate(None, _BELOW_SPACE))
    if small >= 0.4 * len(sample):
        return form
    has_wide_line_ends = texts[form].count("\n") > sample.count(b"\n") / 8
    is_narrow_text = _decodes(sample, "utf-8") and not re.search(rb"[\x01-\x08\x0e-\x19]", sample)
    return form if has_wide_line_ends and not is_narrow_text else None


def _decodes(start: bytes, encoding: str) -> bool:
    try:
        codecs.getincrementaldecoder(encoding)().decode(start)
    except UnicodeError:
        return False
    return True


class _Decoder:
    """With no encoding: UTF-8, or Windows-1252 if the first non-ASCII bytes are not UTF-8."""

    def __init__(self, name: str, encoding: str | None, named: str | None) -> None:
        self._name, self._named = name, named
        self._encoding = encoding or "utf-8"
        self._decoder = codecs.getincrementaldecoder(self._encoding)()
        self._undecided = encoding is None
        self._western: Windows1252Check | None = None
        self._line = 1

    @property
    def encoding(self) -> str:
        return "cp1252" if self._western else self._encoding

    def decode(self, block: bytes) -> str:
        """Decode the next block; an empty one ends the file."""
        text = self._as_western(block) if self._western else self._as_expected(block)
        self._undecided = self._undecided and text.isascii()
        self._line += text.count("\n")
        return text

    def _as_expected(self, block: bytes) -> str:
        try:
            return self._decoder.decode(block, final=not block)
        except UnicodeDecodeError as error:
            data, start = error.object, error.start
        if self._undecided:
            from gapsmt.files.windows_1252 import Windows1252Check

            self._western = Windows1252Check()
            if self._western.fault(data) is None:
                return data.decode("cp1252")
        raise self._error(data, start)

    def _as_western(self, block: bytes) -> str:
        if self._western and (fault := self._western.fault(block)) is not None:
            raise self._error(block, fault)
        return block.decode("cp1252")

    def _error(self, data: bytes, start: int) -> GapsmtError:
        line = self._line + data[:start].decode(self._encoding, "replace").count("\n")
        where = f"{self._name}, line {line}"
        if self._western:
            return GapsmtError(
                f"{where}: the encoding is unclear. The file is not all UTF-8, and does not read "
                "as Western European text in Windows-1252. Repair the line, or name the encoding "
                "with --encoding (such as windows-1250, windows-1251 or windows-1252)."
            )
        fix = "check --encoding" if self._named else "if all of it is in another, use --encoding"
        return GapsmtError(
            f"{where}: byte 0x{data[start]:02X} is not valid in the file's encoding, "
            f"{self._encoding.upper()}. Repair the line, or {fix}."
        )
