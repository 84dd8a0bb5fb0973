"""Telling the format of a corpus by its content, so that pipes and odd names work."""

import re
from collections.abc import Iterator
from itertools import chain

from gapsmt.corpus.formats.columns import read_table
from gapsmt.corpus.formats.delimited import read_rows
from gapsmt.corpus.formats.reading import Pair, Reading
from gapsmt.corpus.languages import unpacked_name
from gapsmt.files.blocks import StrPath, name_of, read_blocks
from gapsmt.files.encodings import ZIP, decode
from gapsmt.files.lines import split_lines
from gapsmt.support.errors import GapsmtError

_HEAD_SIZE = 1 << 18
_XML = re.compile(r"\s*<(?:\?xml|!DOCTYPE|!--|(?:\w+:)?(?:tmx|xliff)[\s>])")
_ROOT = re.compile(r"<(?:\w{1,20}:)?(tmx|xliff)[\s>]")
_PO = re.compile(r'(?:[\s\ufeff]++|#[^\r\n]*+)*+(?:msgid|msgctxt|domain)\s*"')
_MSGSTR = re.compile(r'[\r\n][ \t]*msgstr(?:\[0\])?[ \t]+"')
_DECLARED = re.compile(
    rb"""\A\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)"""
    rb"""|(?:"|\\n)Content-Type: *text/plain; *charset=([\w-]+)"""
)
# These declarations often outlive a change of encoding, so the bytes decide instead.
_UNRELIABLE = re.compile(r"utf|ucs|charset|(us-)?ascii", re.IGNORECASE)


def read_corpus(path: StrPath, reading: Reading) -> Iterator[Pair]:
    file, blocks = name_of(path), read_blocks(path)
    head = b""
    while len(head) < _HEAD_SIZE and (block := next(blocks, b"")):
        head += block
    if head.startswith(ZIP):
        from gapsmt.corpus.formats.xlsx import read_xlsx

        return read_xlsx(head + b"".join(blocks), file, reading)
    text = decode(chain([head], blocks), file, reading.encoding or declared_encoding(head))
    start = next(text, "")
    text = chain([start], text)
    if _XML.match(start) and (root := _ROOT.search(start)):
        from gapsmt.corpus.formats.tmx import read_tmx
        from gapsmt.corpus.formats.xliff import read_xliff

        return (read_tmx if root[1] == "tmx" else read_xliff)(text, file, reading)
    if start.lstrip().startswith("<?xml"):
        raise GapsmtError(f"{file} is XML, but neither TMX nor XLIFF. Export it as one of those.")
    if is_po(start):
        from gapsmt.corpus.formats.po import read_po

        return read_po(text, file, reading)
    lines = chain.from_iterable(split_lines(text, file))
    return read_table(read_rows(lines, file, unpacked_name(file).suffix.lower()), file, reading)


def is_po(start: str) -> bool:
    """Whether text starts as a catalogue does, or is a damaged one."""
    return bool((_PO.match(start) and "msgstr" in start) or _MSGSTR.search(start))


def declared_encoding(head: bytes) -> str | None:
    """What an XML or PO file says that it is in, if that can be trusted."""
    match = _DECLARED.search(head)
    name = (match[1] or match[2]).decode() if match else None
    if name and name.lower() == "iso-8859-1":
        return "windows-1252"  # the same, with punctuation in place of unused control characters
    return None if name is None or _UNRELIABLE.match(name) else name
