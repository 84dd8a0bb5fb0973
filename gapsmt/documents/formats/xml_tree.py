"""An XML text as a tree whose elements know their places in it."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from html import escape

from gapsmt.corpus.formats.xml_units import GuardedParser
from gapsmt.documents.passages import Span
from gapsmt.support.errors import GapsmtError

_START_TAG = re.compile(r"""<(?:[^>"']++|"[^"]*+"|'[^']*+')*+>""")
_ATTRIBUTE = re.compile(r"""\s+([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')""")


@dataclass(slots=True, eq=False)
class Element:
    name: str
    """With its prefix."""
    attributes: dict[str, str]
    opening: Span
    closing: Span = (0, 0)
    """Empty in `<a/>`."""
    content: list["Element | str"] = field(default_factory=list)

    @property
    def tag(self) -> str:
        return self.name.rpartition(":")[2]

    @property
    def prefix(self) -> str:
        return self.name.removesuffix(self.tag)

    @property
    def span(self) -> Span:
        return self.opening[0], self.closing[1]

    @property
    def text(self) -> str:
        return "".join(each for each in self.content if isinstance(each, str))

    @property
    def children(self) -> list["Element"]:
        return [each for each in self.content if isinstance(each, Element)]

    def find(self, tag: str) -> "Element | None":
        return next((child for child in self.children if child.tag == tag), None)

    def walk(self) -> Iterator["Element"]:
        """This element and all that are in it, in the order of the text."""
        waiting = [self]
        while waiting:
            yield (element := waiting.pop())
            waiting += reversed(element.children)


def parse_xml(text: str, file: str) -> Element:
    return _TreeBuilder(text, file).root


def as_xml(text: str) -> str:
    return escape(text, quote=False).replace("\r", "&#13;")


def with_attributes(start_tag: str, values: Mapping[str, str | None]) -> str:
    """A start tag with these attributes set, or taken out where the value is None."""
    bare = start_tag.removesuffix(">").removesuffix("/").rstrip()
    kept = _ATTRIBUTE.sub(lambda match: "" if match[1] in values else match[0], bare)
    added = (f' {name}="{escape(value)}"' for name, value in values.items() if value is not None)
    return kept + "".join(added) + start_tag[len(bare) :]


class _TreeBuilder(GuardedParser):
    def __init__(self, text: str, file: str) -> None:
        super().__init__(file)
        self._source, self._open = text, [Element("", {}, (0, 0))]
        self._data = "".join(self.cleaned([text])).encode()
        self._byte = self._character = 0
        self.feed(self._data, is_last=True)
        self.root = self._open[0].children[0]

    def _position(self) -> int:
        """expat counts bytes, and we count characters."""
        byte = self.parser.CurrentByteIndex
        self._character += len(self._data[self._byte : byte].decode())
        self._byte = byte
        return self._character

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag = _START_TAG.match(self._source, self._position())
        if not tag:
            raise GapsmtError(f"{self.where()}: an entity holds elements. Write them out.")
        element = Element(name, attributes, tag.span())
        self._open[-1].content.append(element)
        self._open.append(element)

    def end(self, name: str) -> None:
        element = self._open.pop()
        if self._source.endswith("/>", *element.opening):
            element.closing = element.opening[1], element.opening[1]
        else:
            start = self._position()
            element.closing = start, self._source.index(">", start) + 1

    def text(self, text: str) -> None:
        self._open[-1].content.append(text)
