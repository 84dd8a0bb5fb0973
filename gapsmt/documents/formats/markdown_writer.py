"""Writing translated text as Markdown, with no more escapes than it needs.

Whether `*` or `<` is markup depends on all that stands around it. So each paragraph is parsed
again, and spelt more cautiously until it reads as it should.
"""

import re
from collections.abc import Iterator
from functools import cache, cached_property
from typing import Any

from pyromark import Markdown, Options

from gapsmt.documents.inline import Code, Inline, Pair, Text, plain_text
from gapsmt.documents.passages import Draft, Part, Span
from gapsmt.support.progress import log

EMPHASIS = {"Emphasis": "em", "Strong": "strong", "Strikethrough": "del"}

_OPTIONS = (
    Options.ENABLE_TABLES
    | Options.ENABLE_FOOTNOTES
    | Options.ENABLE_STRIKETHROUGH
    | Options.ENABLE_TASKLISTS
    | Options.ENABLE_MATH
    | Options.ENABLE_GFM
)
_FRONT_MATTER = re.compile(r"(---|\+\+\+)[ \t]*\r?\n(?:#.*\n)*[\w\"'-]+ *[:=]")
_HEADING_ID = re.compile(r"\{ ?[#.][^{}]*\}[ \t]*\r?$", re.MULTILINE)
_SPECIAL = re.compile(
    r"[\\`*\[\]<~$|]|(?<![^\W_])_|_(?![^\W_])|&(?=#?\w+;)|!$"
    r"|^[-+=>#:(]|(?:(?<=^\d)|(?<=\d\d))[.)](?= |$)"
)
# What is markup only because of the block around it, or a definition elsewhere.
_ALWAYS = r"\[(?=\^)|^\[(?=[ xX]\]|!)|^[-=*_](?=[-=*_ ]*$)"
_IN_CONTEXT = {"TableCell": r"\|", "Heading": r"#$|\{(?=[^{}]*\}$)", "Image": r"[\[\]\\]"}
_STAND_IN = "![](x)"  # for a code, when a paragraph is parsed out of its file


def parser_for(text: str) -> Markdown:
    """Front matter and heading ids are read only where they plainly are such."""
    options = _OPTIONS
    if _FRONT_MATTER.match(text):
        options |= Options.ENABLE_YAML_STYLE_METADATA_BLOCKS
        options |= Options.ENABLE_PLUSES_DELIMITED_METADATA_BLOCKS
    if _HEADING_ID.search(text):
        options |= Options.ENABLE_HEADING_ATTRIBUTES
    return Markdown(options=options)


def event_name(event: Any) -> tuple[str, str, Any]:
    """Start, End or neither; what the event is about; and its text or details."""
    if isinstance(event, str):
        return "", event, None
    [(name, value)] = event.items()
    if name != "Start" and name != "End":
        return "", name, value
    [(about, details)] = [(value, None)] if isinstance(value, str) else value.items()
    return name, about, details


class MarkdownWriter:
    def __init__(self, part: Part) -> None:
        self._part = part
        self.labels: dict[Code, Span] = {}
        """By its closing bracket, the text of each link whose text is also its label."""

    @cached_property
    def _parser(self) -> Markdown:
        labels = {
            " ".join(label.casefold().split())
            for label in Markdown(options=_OPTIONS).reference_definitions(self._part.text)
        }

        def resolve(link: Any) -> Any:
            return ("x", "") if " ".join(link["reference"].casefold().split()) in labels else None

        return Markdown(options=_OPTIONS, broken_link_callback=resolve)

    def render(self, span: Span, context: str, draft: Draft, nodes: list[Inline]) -> str:
        nodes = list(_tight(nodes))
        always, special = _escaped_in(context)
        for escaped, as_tags in ((always, False), (special, False), (special, True)):
            pieces = list(self._pieces(nodes, draft, escaped, as_tags))
            if self._reads_as("".join(alone for _, alone in pieces), nodes):
                return "".join(spelt for spelt, _ in pieces)
        line = self._part.text.count("\n", 0, span[0]) + 1
        log.warning("%s, line %d: left as it is, to keep its markup whole.", self._part.file, line)
        return draft.read(span)

    def _pieces(
        self, nodes: list[Inline], draft: Draft, escaped: re.Pattern[str], as_tags: bool
    ) -> Iterator[tuple[str, str]]:
        """Each piece as it is written, and in a form that needs nothing else of the file."""
        last = ""
        for node in nodes:
            if isinstance(node, Text):
                text = escaped.sub(lambda mark: f"\\{mark[0]}", node.text)
                yield draft.read(node.span) if node.span else text, text
                last = ""
            elif isinstance(node, Code):
                code = draft.read(*node.spans)
                code = " " * (last.endswith("`") and code.startswith("`")) + code
                yield (last := code), _STAND_IN + "\n" * (node.kind == "break" and "\n" in code)
            else:
                inner = list(self._pieces(node.children, draft, escaped, as_tags))
                opening, closing = self._ends(node, draft, as_tags)
                yield from (opening, *inner, closing)
                last = ""

    def _ends(self, pair: Pair, draft: Draft, as_tags: bool) -> list[tuple[str, str]]:
        ends = [draft.read(*pair.opening.spans), draft.read(*pair.closing.spans)]
        if ends[0] == "[":
            label = self.labels.get(pair.closing)
            return [("[", "["), (f"][{draft.read(label)}]" if label else ends[1], "](x)")]
        if ends[0].startswith("<"):
            return [(end, _STAND_IN) for end in ends]
        if as_tags:
            tag = EMPHASIS[pair.opening.opens or ""]
            return [(f"<{tag}>", _STAND_IN), (f"</{tag}>", _STAND_IN)]
        return [(end, end) for end in ends]

    def _reads_as(self, markdown: str, nodes: list[Inline]) -> bool:
        """Text that became markup would be missing, and markup that failed would be extra text."""
        texts = []
        for event in self._parser.events(markdown.lstrip()):
            _, name, value = event_name(event)
            if name == "Text":
                texts.append(value)
            elif name == "CodeBlock":
                return False
        return "".join("".join(texts).split()) == "".join(plain_text(nodes).split())


@cache
def _escaped_in(context: str) -> tuple[re.Pattern[str], re.Pattern[str]]:
    """What must be escaped in such a block, and all that may have to be."""
    always = "|".join(filter(None, (_ALWAYS, _IN_CONTEXT.get(context))))
    return re.compile(always), re.compile(f"{always}|{_SPECIAL.pattern}")


def _tight(nodes: list[Inline]) -> Iterator[Inline]:
    """Emphasis cannot be empty, or start or end with a space."""
    for node in nodes:
        if not isinstance(node, Pair):
            yield node
            continue
        children, after = list(_tight(node.children)), []
        if node.opening.opens in EMPHASIS:
            if children and isinstance(first := children[0], Text) and first.text[:1].isspace():
                yield Text(" ")
                children[0] = Text(first.text.lstrip())
            if children and isinstance(last := children[-1], Text) and last.text[-1:].isspace():
                children[-1], after = Text(last.text.rstrip()), [Text(" ")]
        if node.opening.opens not in EMPHASIS or any(child != Text("") for child in children):
            yield node.holding(children)
        yield from after
