"""HTML. A segment is the text between two block tags, or an attribute that people read."""

import re
from collections.abc import Iterator
from functools import partial
from html import escape
from html import unescape as _unescape
from html.parser import HTMLParser

from gapsmt.corpus.languages import standard_code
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
_PARENTS = _names("ul ol menu dl select datalist optgroup table")
_READ_ATTRIBUTES = _names("alt title placeholder label abbr summary aria-label aria-description")
_READ_META = re.compile(r"(og:|twitter:)?(description|title)|keywords", re.IGNORECASE)
_ATTRIBUTE = re.compile(r"""([^\s/>="']++)(?:\s*=\s*("[^"]*"|'[^']*'|[^\s>]+))?""")
TEMPLATE = r"\{\{[^{}]*\}\}|\{%[^{}]*%\}"
_IN_TEXT = re.compile(rf"({TEMPLATE})|&#?\w+;")
_ENDLESS_REFERENCE = re.compile(r"&#[0-9]{100,};?")  # more digits than `int` may take
_SERVER_CODE = re.compile(r"<\?(?:php|=).*?(?:\?>|\Z)|<%(?:(?!<%).)*?%>", re.DOTALL)


def read(part: Part) -> Iterator[Passage]:
    markup = Markup(part)
    markup.scan(0, len(part.text))
    return iter(markup.passages)


def unescape(text: str) -> str:
    return _unescape(_ENDLESS_REFERENCE.sub("\ufffd", text))


def as_html(text: str) -> str:
    return escape(text, quote=False).replace("\xa0", "&nbsp;")


class Markup:
    """Follows the tags of a page, or those in a Markdown file, and collects the passages."""

    def __init__(self, part: Part) -> None:
        self._part = part
        self._open: list[tuple[str, bool]] = []  # each element, and whether its text is translated
        self.passages: list[Passage] = []

    @property
    def translates(self) -> bool:
        return self._open[-1][1] if self._open else True

    def scan(self, start: int, end: int) -> None:
        """Take a span of the text that is all HTML."""
        items: list[Inline] = []
        first = start
        for span, kind in (*_tokens(self._part.text, start, end), ((end, end), "end")):
            if kind == "text":
                items += self._text(*span)
            elif kind != "end" and (code := self.tag(span)):
                items.append(code)
            else:
                nodes, render = nested(items, self._part.file), partial(spelt, escape=as_html)
                self.passages += paragraph((first, span[0]), nodes, render)
                items, first = [], span[1]

    def tag(self, span: Span) -> Code | None:
        """Take a tag or a comment. Gives None for the tag of a block."""
        text = self._part.text
        tag = re.compile(r"<(/?)([A-Za-z][^\s/>]*)").match(text, *span)
        if not tag:
            return Code((span,))
        name, is_empty = tag[2].lower(), text.endswith("/>", *span)
        if tag[1]:
            self._close(frozenset([name]))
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
            self._close(frozenset(["p"]), within=_BLOCKS - {"p"})
        elif name == "a":
            self._close(frozenset(["a"]), within=_BLOCKS)
        if name in _LIST_ITEMS or name in _CELLS:
            kin = (
                _LIST_ITEMS if name in _LIST_ITEMS else _CELLS if name == "tr" else _CELLS - {"tr"}
            )
            while self._close(kin, within=_PARENTS):
                pass
        found = {x[1].lower(): x for x in _ATTRIBUTE.finditer(self._part.text, *rest)}
        values = {key: (x[2] or "").strip("\"'").lower() for key, x in found.items()}
        is_kept = (
            values.get("translate") == "no" or "notranslate" in values.get("class", "").split()
        )
        translates = not is_kept and (self.translates or values.get("translate") in ("yes", ""))
        for key, attribute in found.items():
            if attribute[2] and translates and _is_read(name, key, values):
                self.passages += _attribute(attribute)
            elif attribute[2] and name == "html" and key in ("lang", "xml:lang"):
                self.passages.append(
                    Passage(rest[0], (), partial(self._relabel, attribute.span(2)))
                )
        if not is_empty:
            is_asked = values.get("translate") == "yes" and name not in ("script", "style")
            self._open.append((name, translates and (name not in _CODE or is_asked)))
            DOCUMENT_NESTING.check(len(self._open), self._part.file)

    def _close(self, names: frozenset[str], within: frozenset[str] = frozenset()) -> bool:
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

    def _relabel(self, span: Span, draft: Draft, *_: object) -> None:
        if self._part.target_lang:
            draft.replace(*span, f'"{escape(standard_code(self._part.target_lang))}"')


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
    # Like a browser, read <![..]> as a comment. A server's code is hidden from the parser.
    source = _SERVER_CODE.sub(_as_comment, text[start:end]).replace("<![", "<!?")
    source = source.replace("&#", "&_")  # it need not read references, and fails on endless ones
    tokenizer = _Tokenizer(source)
    tokenizer.feed(source + "<p>")  # close() takes quadratic time in some versions of Python
    starts = [(at, kind) for at, kind in tokenizer.starts if at < len(source)]
    ends = [*(at for at, _ in starts[1:]), len(source)]
    if not starts or starts[0][0]:
        yield (start, start + (starts[0][0] if starts else len(source))), "markup"
    for (first, kind), last in zip(starts, ends, strict=False):
        yield (start + first, start + last), kind


def _as_comment(code: re.Match[str]) -> str:
    return "<?" + "_" * (len(code[0]) - 3) + ">"[: len(code[0]) - 2]


class _Tokenizer(HTMLParser):
    def __init__(self, text: str) -> None:
        super().__init__()
        self._lines = [0, *(match.end() for match in re.finditer("\n", text))]
        self.starts: list[tuple[int, str]] = []

    def feed(self, data: str) -> None:
        super().feed(data)
        self._markup()  # where it stopped

    def _markup(self, *_: object, kind: str = "markup") -> None:
        line, column = self.getpos()
        self.starts.append((self._lines[line - 1] + column, kind))

    def handle_data(self, data: str) -> None:
        self._markup(kind="text")

    handle_starttag = handle_startendtag = handle_endtag = _markup  # type: ignore[assignment]
    handle_comment = handle_decl = handle_pi = _markup  # type: ignore[assignment]
