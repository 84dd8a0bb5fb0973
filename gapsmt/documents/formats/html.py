"""HTML. A segment is the text between two block tags, or an attribute that people read."""

import re
from collections.abc import Container, Iterator
from html import escape
from html import unescape as _unescape
from itertools import chain

from gapsmt.corpus.languages import direction_of, standard_code
from gapsmt.documents.inline import Code, Inline, Text, nested, plain_text
from gapsmt.documents.paragraphs import paragraph, spelt
from gapsmt.documents.passages import Draft, Part, Passage, Span
from gapsmt.support.limits import DOCUMENT_NESTING


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


_BLOCKS = _names(
    """address article aside base blockquote body button caption center col colgroup datalist dd
    details dialog dir div dl dt fieldset figcaption figure footer form frame frameset h1 h2 h3 h4
    h5 h6 head header hgroup hr html iframe label legend li link main menu meta nav noframes
    noscript ol optgroup option p pre search section select summary table tbody td template textarea
    tfoot th thead title tr ul video audio object canvas"""
)
_VOID = _names("area base br col embed frame hr img input link meta param source track wbr")
_CODE = _names("code kbd samp var tt pre xmp plaintext math svg textarea rt rp script style")
_LIST_ITEMS, _CELLS = _names("li dd dt option"), _names("td th tr")
_OTHER_THAN_P = _BLOCKS - {"p"}
_UNSEEN = _VOID | {"head", "title"}
_PARENTS = _names("ul ol menu dl select datalist optgroup table")
_READ_ATTRIBUTES = _names("alt title placeholder label abbr summary aria-label aria-description")
_READ_META = re.compile(r"(og:|twitter:)?(description|title)|keywords", re.IGNORECASE)
_ATTRIBUTE = re.compile(r"""([^\s/>="']++)(?:\s*=\s*("[^"]*"|'[^']*'|[^\s>]+))?""")
TEMPLATE = r"\{\{[^{}]*\}\}|\{%[^{}]*%\}"
_IN_TEXT = re.compile(rf"({TEMPLATE})|&#?\w+;")
_ENDLESS_REFERENCE = re.compile(r"&#[0-9]{100,};?")  # more digits than `int` may take
_SERVER_CODE = re.compile(r"<\?(?:php|=).*?(?:\?>|\Z)|<%(?:(?!<%).)*?%>", re.DOTALL)

# A comment, a declaration or an end tag; or a start tag, in whose quoted values ">" may stand.
# In a `raw` element, nothing but its own end tag is markup.
_MARKUP = re.compile(
    r"<!--.*?(?:--\s*>|\Z)|<[!?/][^>]*+>?|<(?:(?P<raw>(?ai:script|style))(?![^\s/>])|[A-Za-z])"
    r"""(?:[^>=]++|=\s*+(?:"[^"]*+"|'[^']*+'|[^\s>]*+))*+>?""",
    re.DOTALL,
)
_TAG = re.compile(r"<(/?)([A-Za-z][^\s/>]*)")


def read(part: Part) -> Iterator[Passage]:
    markup = Markup(part, direction_of(part.target_lang) if part.target_lang else None)
    markup.scan(0, len(part.text))
    return iter(markup.passages)


def unescape(text: str) -> str:
    return _unescape(_ENDLESS_REFERENCE.sub("\ufffd", text)) if "&" in text else text


def as_html(text: str) -> str:
    return escape(text, quote=False).replace("\xa0", "&nbsp;")


def _render(draft: Draft, nodes: list[Inline]) -> str:
    return spelt(draft, nodes, as_html)


class Markup:
    """Follows the tags of a page, or those in a Markdown file, and collects the passages."""

    def __init__(self, part: Part, direction: str | None = None) -> None:
        self._part, self._direction = part, direction
        self._open: list[tuple[str, bool]] = []  # each element, and whether its text is translated
        self.passages: list[Passage] = []

    @property
    def translates(self) -> bool:
        return self._open[-1][1] if self._open else True

    def scan(self, start: int, end: int) -> None:
        """Take a span of the text that is all HTML."""
        items: list[Inline] = []
        first = start
        for span, kind in chain(_tokens(self._part.text, start, end), [((end, end), "end")]):
            if kind == "text":
                items += self._text(*span)
            elif kind != "end" and (code := self.tag(span)):
                items.append(code)
            else:
                if items:
                    nodes = nested(items, self._part.file)
                    self.passages += paragraph((first, span[0]), nodes, _render)
                items, first = [], span[1]

    def tag(self, span: Span) -> Code | None:
        """Take a tag or a comment. Gives None for the tag of a block."""
        text = self._part.text
        tag = _TAG.match(text, *span)
        if not tag:
            return Code((span,))
        name, is_empty = tag[2].lower(), text.endswith("/>", *span)
        if tag[1]:
            self._close([name])
        else:
            self._start(name, (tag.end(), span[1]), is_empty=is_empty or name in _VOID)
        if name in _BLOCKS:
            return None
        if name == "br":  # in the middle of a sentence, it only wraps the line
            is_wrap = text[span[1] : span[1] + 80].lstrip()[:1].islower()
            return Code((span,), "mark" if is_wrap else "break")
        if is_empty or name in _VOID:
            return Code((span,))
        return Code((span,), closes=name) if tag[1] else Code((span,), opens=name)

    def end_paragraph(self) -> None:
        """Close the inline elements that a paragraph of Markdown leaves open, such as `<T>`."""
        while self._open and self._open[-1][0] not in _BLOCKS:
            self._open.pop()

    def _start(self, name: str, rest: Span, *, is_empty: bool) -> None:
        if name in _BLOCKS:  # some end tags may be left out
            self._close(["p"], within=_OTHER_THAN_P)
        elif name == "a":
            self._close(["a"], within=_BLOCKS)
        if name in _LIST_ITEMS or name in _CELLS:
            kin = (
                _LIST_ITEMS if name in _LIST_ITEMS else _CELLS if name == "tr" else _CELLS - {"tr"}
            )
            while self._close(kin, within=_PARENTS):
                pass
        translates, is_asked = self.translates, False
        if rest[1] - rest[0] > len(">") or not self._open:
            translates, is_asked = self._attributes(name, rest)
        if not is_empty:
            is_asked = is_asked and name not in ("script", "style")
            self._open.append((name, translates and (name not in _CODE or is_asked)))
            DOCUMENT_NESTING.check(len(self._open), self._part.file)

    def _attributes(self, name: str, rest: Span) -> tuple[bool, bool]:
        """Take them, and tell whether the element is translated, and whether it asks to be."""
        found = {x[1].lower(): x for x in _ATTRIBUTE.finditer(self._part.text, *rest)}
        values = {key: (x[2] or "").strip("\"'").lower() for key, x in found.items()}
        is_kept = (
            values.get("translate") == "no" or "notranslate" in values.get("class", "").split()
        )
        translates = not is_kept and (self.translates or values.get("translate") in ("yes", ""))
        code = self._part.target_lang
        for key, attribute in found.items():
            if attribute[2] and translates and _is_read(name, key, values):
                self.passages += _attribute(attribute)
            elif attribute[2] and code and name == "html" and key in ("lang", "xml:lang"):
                self._put(attribute.span(2), f'"{escape(standard_code(code))}"')
        if self._direction and translates and name in _BLOCKS:
            self._set_direction(name, rest[0], found.get("dir"), values.get("dir"))
        return translates, values.get("translate") == "yes"

    def _set_direction(
        self, name: str, place: int, attribute: re.Match[str] | None, old: str | None
    ) -> None:
        """The outermost blocks get the target's direction; inner ones, if they had the source's."""
        source = self._part.source_lang
        if attribute and old in ("ltr", "rtl") and old != self._direction:
            if name in ("html", "body") or not source or direction_of(source) == old:
                self._put(attribute.span(2), f'"{self._direction}"')
        elif not (attribute or self._open or name in _UNSEEN) and self._direction == "rtl":
            self._put((place, place), ' dir="rtl"')

    def _put(self, span: Span, text: str) -> None:
        """Replace a span, if anything in the file is translated."""
        self.passages.append(Passage(span[0], (), lambda draft, *_: draft.replace(*span, text)))

    def _close(self, names: Container[str], within: Container[str] = ()) -> bool:
        """Close the innermost of these elements, unless it lies beyond one of `within`."""
        for index in reversed(range(len(self._open))):
            if self._open[index][0] in names:
                del self._open[index:]
                return True
            if self._open[index][0] in within:
                break
        return False

    def _text(self, start: int, end: int) -> Iterator[Inline]:
        text = self._part.text
        if not self.translates:
            kept = [name for name, translates in self._open if not translates]
            is_seen = text[start:end].strip() and kept[-1] not in ("script", "style")
            yield Code(
                ((start, end),), "break" if kept[0] in _BLOCKS else "word" if is_seen else "mark"
            )
            return
        for match in (*_IN_TEXT.finditer(text, start, end), None):
            stop = match.start() if match else end
            if start < stop:
                yield Text(unescape(text[start:stop]), (start, stop))
            if match and match[1]:
                yield Code((match.span(),), "word" if match[1].startswith("{{") else "break")
            elif match:
                yield Text(unescape(match[0]), match.span())
            start = match.end() if match else end


def _is_read(element: str, attribute: str, values: dict[str, str]) -> bool:
    if attribute == "content":
        name = values.get("name") or values.get("property", "")
        return element == "meta" and bool(_READ_META.fullmatch(name))
    if attribute == "value":
        return element == "input" and values.get("type") in ("button", "submit", "reset")
    return attribute in _READ_ATTRIBUTES and element not in ("link", "style")


def _attribute(attribute: re.Match[str]) -> Iterator[Passage]:
    quote = attribute[2][0] if attribute[2][0] in "\"'" else ""
    value, quote = attribute[2].strip(quote), quote or '"'

    def render(_draft: Draft, nodes: list[Inline]) -> str:
        return quote + as_html(plain_text(nodes)).replace(quote, escape(quote)) + quote

    if not re.search(rf"{TEMPLATE}|<[?%]", value):
        for passage in paragraph(attribute.span(2), [Text(unescape(value))], render):
            yield passage._replace(notes=[attribute[1].lower()])


def _tokens(text: str, start: int, end: int) -> Iterator[tuple[Span, str]]:
    """The spans of text and of markup. What is cut off at the end is taken for markup."""
    source, done = _SERVER_CODE.sub(_as_comment, text[start:end]), 0
    found = _MARKUP.search(source)
    while found:
        if done < found.start():
            yield (start + done, start + found.start()), "text"
        done = found.end()
        yield (start + found.start(), start + done), "markup"
        if (name := found["raw"]) and not found[0].endswith("/>"):
            found = re.compile(rf"(?i)</{name}(?![^\s/>])[^>]*+>?(?P<raw>)").search(source, done)
        else:
            found = _MARKUP.search(source, done)
    if done < len(source):
        yield (start + done, end), "text"


def _as_comment(code: re.Match[str]) -> str:
    """A server's code may hold anything, even inside a tag, so it is hidden."""
    return "<?" + "_" * (len(code[0]) - 3) + ">"[: len(code[0]) - 2]
