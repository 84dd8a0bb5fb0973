"""Streaming the units of an XML file through expat, within the limits."""

import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from gapsmt.support.errors import GapsmtError
from gapsmt.support.limits import ENTITY_EXPANSION, XML_NESTING

# XML forbids control characters, but exported memories have them, raw or as references.
_CONTROL = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|&#x0*(?:[0-8bcefBCEF]|1[0-9a-fA-F]);"
    r"|&#0*(?:[0-8]|1[124-9]|2[0-9]|3[01]);"
)
_LONGEST_REFERENCE = 10


class Unit(NamedTuple):
    element: Element
    """Its tags have no prefixes, and `xml:lang` is `lang`."""
    line: int
    context: dict[str, str]
    """The attributes of the elements around it; the innermost wins."""


def read_units(text: Iterable[str], file: str, tags: Collection[str]) -> Iterator[Unit]:
    """Each outermost element with one of these tags."""
    collector = _Collector(file, tags)
    for piece in collector.cleaned(text):
        collector.feed(piece)
        yield from collector.take()
    collector.feed("", is_last=True)
    yield from collector.take()


class GuardedParser(ABC):
    """expat within the limits. Nothing outside the file is ever opened."""

    def __init__(self, file: str) -> None:
        self._file, self.depth = file, 0
        self._entity_sizes = dict.fromkeys(("lt", "gt", "amp", "quot", "apos"), 1)
        self.parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.UseForeignDTD(True)  # so that an undeclared &nbsp; is text, not an error
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self.text
        parser.SkippedEntityHandler = lambda name, _is_parameter: self.text(f"&{name};")
        parser.EntityDeclHandler = self._entity

    @abstractmethod
    def start(self, name: str, attributes: dict[str, str]) -> None: ...

    @abstractmethod
    def end(self, name: str) -> None: ...

    @abstractmethod
    def text(self, text: str) -> None: ...

    @staticmethod
    def cleaned(text: Iterable[str]) -> Iterator[str]:
        """Text that expat accepts, of the same length, so that every element keeps its place."""
        rest = ""
        for number, piece in enumerate(text):
            if not number:  # XML allows nothing before its declaration
                piece = re.sub(r"\A(\s+)(<\?xml[^>]*>)", r"\2\1", piece)
            piece = rest + piece
            cut = piece.rfind("&", -_LONGEST_REFERENCE)
            piece, rest = (piece, "") if cut < 0 else (piece[:cut], piece[cut:])
            yield _CONTROL.sub(_as_space, piece)
        yield rest

    def feed(self, data: str | bytes, *, is_last: bool = False) -> None:
        try:
            self.parser.Parse(data, is_last)
        except expat.ExpatError as error:
            raise GapsmtError(
                f"{self._file}, line {error.lineno}: the XML is cut off or damaged "
                f"({expat.ErrorString(error.code)}). Repair it, or export the file again."
            ) from None

    def where(self) -> str:
        return f"{self._file}, line {self.parser.CurrentLineNumber}"

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        if self.depth > XML_NESTING.most:
            raise XML_NESTING.error(self.where())
        self.start(name, attributes)

    def _end(self, name: str) -> None:
        self.end(name)
        self.depth -= 1

    def _entity(self, name: str, is_parameter: bool, value: str | None, *_ids: object) -> None:
        if is_parameter:
            return
        if value is None:
            raise GapsmtError(
                f"{self.where()}: the entity {name} stands for another file, which is not read. "
                "Write the text out without entities."
            )
        inner = re.findall(r"&([^#&;]+);", value)
        size = len(value) + sum(self._entity_sizes.get(x, ENTITY_EXPANSION.most) for x in inner)
        ENTITY_EXPANSION.check(size, self.where())
        self._entity_sizes.setdefault(name, size)


def _as_space(control: re.Match[str]) -> str:
    """A space in as many characters. `&#1;` is too short for a reference to one, so it is a tab."""
    size = len(control[0])
    return " " if size == 1 else "&#9;" if size == 4 else f"&#{32:0{size - 3}};"


class _Collector(GuardedParser):
    def __init__(self, file: str, tags: Collection[str]) -> None:
        super().__init__(file)
        self._tags, self._line = tags, 0
        self._contexts: list[dict[str, str]] = [{}]
        self._builder: TreeBuilder | None = None
        self._units: list[Unit] = []

    def take(self) -> list[Unit]:
        units, self._units = self._units, []
        return units

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        attributes = {key.removeprefix("xml:"): value for key, value in attributes.items()}
        if self._builder is None and tag in self._tags:
            self._builder, self._line = TreeBuilder(), self.parser.CurrentLineNumber
        if self._builder is None:
            self._contexts.append(self._contexts[-1] | attributes)
        else:
            self._builder.start(tag, attributes)

    def end(self, name: str) -> None:
        if self._builder is None:
            self._contexts.pop()
        else:
            element = self._builder.end(name.rpartition(":")[2])
            if self.depth == len(self._contexts):
                self._units.append(Unit(element, self._line, self._contexts[-1]))
                self._builder = None

    def text(self, text: str) -> None:
        if self._builder is not None:
            self._builder.data(text)
