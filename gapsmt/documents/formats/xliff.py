"""XLIFF 1.2 and 2. Only missing targets are filled, and their state asks for a review."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from gapsmt.corpus.formats.segment_text import CODE_TAGS, is_deletion
from gapsmt.corpus.formats.xliff import MACHINE_SUBSTATE, UNTRANSLATED, is_copy, languages_of
from gapsmt.corpus.languages import standard_code
from gapsmt.documents.formats.xml_tree import Element, as_xml, parse_xml, with_attributes
from gapsmt.documents.inline import Code, Inline, Tagged, Text, nested, paired, plain_text
from gapsmt.documents.paragraphs import spelt
from gapsmt.documents.passages import Draft, Part, Passage, Translations, with_edges_of
from gapsmt.support.errors import GapsmtError

_WRAP = re.compile(r"\n[ \t]+")  # of an indented file, and no part of the message
_INHERITED = ("translate", "xml:space", "source-language", "target-language", "trgLang")


def read(part: Part) -> Iterator[Passage]:
    root = parse_xml(part.text, part.file)
    if root.tag != "xliff":
        raise GapsmtError(f"{part.file} is XML, but not XLIFF. Check the file.")
    units = [(unit, context, languages_of(context)[1]) for unit, context in _units(root, {})]
    suited = [each for each in units if part.suits(each[2])]
    if units and not suited:
        part.warn_unless_suits(units[0][2])
    for unit, context, _ in suited or units:
        yield from _unit(unit, part, keeps_space=context.get("xml:space") == "preserve")
    is_version_2 = "srcLang" in root.attributes
    name = "trgLang" if is_version_2 else "target-language"
    # XLIFF 2 allows no target without a language, and "und" is the code for an unknown one.
    language = standard_code(part.target_lang or "und" * is_version_2)
    for element in [root] if is_version_2 else root.children:
        if language and element.tag in ("xliff", "file") and not element.attributes.get(name):
            yield Passage(element.opening[0], (), partial(_set, element, {name: language}))


def _units(parent: Element, outer: dict[str, str]) -> Iterator[tuple[Element, dict[str, str]]]:
    """The units to translate, each with the attributes that it inherits."""
    context = outer | {
        key: parent.attributes[key] for key in _INHERITED if key in parent.attributes
    }
    if parent.tag not in ("trans-unit", "segment"):
        for child in parent.children:
            if child.tag not in ("header", "bin-unit"):
                yield from _units(child, context)
    elif context.get("translate") != "no" and not _is_locked(parent):
        yield parent, context


def _is_locked(element: Element) -> bool:
    return any(
        name.rpartition(":")[2] in ("locked", "approved") and value in ("true", "yes", "locked")
        for name, value in element.attributes.items()
    )


@dataclass
class _Gap:
    """A source that lacks a translation, and the element that is to hold one, if there is any."""

    source: Element
    target: Element | None
    tagged: Tagged
    status: Element | None
    """Trados's record of the segment."""


def _unit(unit: Element, part: Part, *, keeps_space: bool) -> Iterator[Passage]:
    source = unit.find("seg-source") or unit.find("source")
    if source and (gaps := list(_gaps(unit, source, part.file))):
        segments = [gap.tagged.text.strip() for gap in gaps]
        if not (keeps_space or source.attributes.get("xml:space") == "preserve"):
            segments = [_WRAP.sub(" ", segment) for segment in segments]
        write = partial(_write, unit, source, gaps)
        yield Passage(
            unit.span[0], segments, write, [unit.attributes.get("resname", "")] * len(gaps)
        )


def _gaps(unit: Element, source: Element, file: str) -> Iterator[_Gap]:
    """Those of a unit, or of the sentences that it marks."""
    target = unit.find("target")
    state = (target and target.attributes.get("state")) or unit.attributes.get("state")
    sources, targets = _sentences(source), _sentences(target) if target else {}
    if not sources or (not targets and target and plain_text(_inline(target, file)).strip()):
        sources, targets = {"": source}, {"": target} if target else {}
    records = unit.find("seg-defs")
    statuses = {each.attributes.get("id"): each for each in records.children} if records else {}
    for key, sentence in sources.items():
        nodes, place, status = _inline(sentence, file), targets.get(key), statuses.get(key)
        text, old = plain_text(nodes), plain_text(_inline(place, file)) if place else ""
        may_be_copy = state in (*UNTRANSLATED, "initial") or (status and is_copy(status.attributes))
        is_missing = not old.strip() or (may_be_copy and old.strip() == text.strip())
        has_place = place or not targets
        if is_missing and has_place and text.strip() and not (status and _is_locked(status)):
            yield _Gap(sentence, place, Tagged(nodes), status)


def _sentences(element: Element) -> dict[str, Element]:
    marks = (each for each in element.walk() if each.attributes.get("mtype") == "seg")
    return {mark.attributes.get("mid", str(number)): mark for number, mark in enumerate(marks)}


def _inline(element: Element, file: str) -> list[Inline]:
    items: list[Inline] = []
    for child in element.content:
        if isinstance(child, str):
            items.append(Text(child))
            continue
        get, whole = child.attributes.get, (child.span,)
        key = get("rid") or get("startRef") or get("id", "")
        if child.tag in ("bpt", "bx", "sc", "sm"):
            items.append(Code(whole, opens=key))
        elif child.tag in ("ept", "ex", "ec", "em"):
            items.append(Code(whole, closes=key))
        elif child.tag == "it" or is_deletion(child.attributes):
            items.append(Code(whole))
        elif child.tag in CODE_TAGS or get("translate") == "no" or get("mtype") == "protected":
            items.append(Code(whole, "word"))
        else:
            items.append(
                paired(Code((child.opening,)), Code((child.closing,)), _inline(child, file))
            )
    return nested(items, file)


def _write(
    unit: Element,
    source: Element,
    gaps: Sequence[_Gap],
    draft: Draft,
    translations: Translations,
    reviewed: bool,
) -> None:
    target, contents = unit.find("target"), []
    for gap, new in zip(gaps, translations, strict=True):
        nodes = gap.tagged.nodes_of(with_edges_of(gap.tagged.text, new)) if new else []
        contents.append(spelt(draft, nodes, as_xml))
        if new and gap.status:
            _set(gap.status, {"conf": "Translated" if reviewed else "Draft", "origin": "mt"}, draft)
    if target and gaps[0].target not in (None, target):  # it has its sentences marked
        for gap, content in zip(gaps, contents, strict=True):
            if gap.target and content:
                draft.replace(*gap.target.span, _holding(gap.target, content, draft))
        content = draft.read((target.opening[1], target.closing[0]))
    else:
        content = _copy_with(source, gaps, contents, draft)
    state: dict[str, str | None] = {}
    if unit.tag == "segment":
        substate = None if reviewed else MACHINE_SUBSTATE
        _set(unit, {"state": "reviewed" if reviewed else "translated", "subState": substate}, draft)
    elif reviewed:
        state = {"state": "translated", "state-qualifier": None}
    else:
        state = {"state": "needs-review-translation", "state-qualifier": "mt-suggestion"}
    if target:
        draft.replace(*target.span, _holding(target, content, draft, state))
    else:
        name, space = f"{source.prefix}target", source.attributes.get("xml:space")
        opening = with_attributes(f"<{name}>", {"xml:space": space} | state)
        before = draft.read((unit.opening[1], unit.children[0].span[0]))
        indent, end = before[len(before.rstrip()) :], source.span[1]
        draft.replace(end, end, f"{indent}{opening}{content}</{name}>")


def _copy_with(source: Element, gaps: Sequence[_Gap], contents: Sequence[str], draft: Draft) -> str:
    """What a source holds, with other contents in its sentences."""
    if gaps[0].source is source:
        return contents[0]
    pieces, position = [], source.opening[1]
    for gap, content in zip(gaps, contents, strict=True):
        pieces += [draft.read((position, gap.source.opening[1])), content]
        position = gap.source.closing[0]
    return "".join(pieces) + draft.read((position, source.closing[0]))


def _holding(
    element: Element, content: str, draft: Draft, values: Mapping[str, str | None] | None = None
) -> str:
    opening = re.sub(r"\s*/>$", ">", with_attributes(draft.read(element.opening), values or {}))
    return f"{opening}{content}</{element.name}>"


def _set(element: Element, values: Mapping[str, str | None], draft: Draft, *_: object) -> None:
    draft.replace(*element.opening, with_attributes(draft.read(element.opening), values))
