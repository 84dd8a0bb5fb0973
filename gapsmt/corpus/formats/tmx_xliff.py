"""Translation memories: TMX 1.1 to 1.4, and XLIFF 1.2 and 2."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from xml.etree.ElementTree import Element

from gapsmt.corpus.formats.reading import Pair, Reading, best_match
from gapsmt.corpus.formats.xml_units import Unit, read_units
from gapsmt.corpus.inline_codes import ENTITY, PLACEHOLDER, TAG
from gapsmt.corpus.languages import base_language, normal_code

_SAMPLE_UNITS = 1000
_CODE_TAGS = frozenset({"bpt", "ept", "ph", "it", "ut", "x", "bx", "ex", "sc", "ec"})
_PROTECTED = re.compile(rf"{TAG}|{PLACEHOLDER}|{ENTITY}")
_UNTRANSLATED = ("new", "needs-translation")


def read_tmx(text: Iterable[str], file: str, reading: Reading) -> Iterator[Pair]:
    units = read_units(text, file, {"header", "tu"})
    sample = list(islice(units, _SAMPLE_UNITS))
    codes = _languages(sample)
    if not codes:
        return
    source_lang, target_lang = reading.choose(codes, file)
    for unit in chain(sample, units):
        if unit.element.tag == "tu":
            segments = _segments(unit.element)
            source = _pick(source_lang, target_lang, list(segments), codes)
            target = _pick(target_lang, source or source_lang, list(segments), codes)
            if source and target and source != target:
                yield from reading.pair(
                    _text(segments[source]), _text(segments[target]), file, unit.line
                )
            else:
                reading.skip(file, f"no text in {target_lang if source else source_lang}")


def _segments(unit: Element) -> dict[str, Element]:
    return {
        normal_code(variant.attrib["lang"]): segment
        for variant in reversed(unit.findall("tuv"))
        if variant.get("lang", "").strip() and (segment := variant.find("seg")) is not None
    }


def _languages(units: Sequence[Unit]) -> list[str]:
    """The codes in use, the declared source first."""
    codes = list(
        dict.fromkeys(code for unit in units for code in reversed(_segments(unit.element)))
    )
    declared = units[0].element.get("srclang") if units else None
    source = best_match(normal_code(declared), codes) if declared else None
    return sorted(codes, key=lambda code: code != source)


def _pick(wanted: str, other: str, codes: Sequence[str], in_file: Sequence[str]) -> str | None:
    """A unit's code for a language: any region, unless one was asked for and the file has it."""
    if wanted != base_language(wanted) and wanted in in_file:
        codes = [code for code in codes if code in (wanted, base_language(wanted))]
    return best_match(wanted, codes, besides=other)


def read_xliff(text: Iterable[str], file: str, reading: Reading) -> Iterator[Pair]:
    for element, line, context in read_units(text, file, {"trans-unit", "segment"}):
        source = context.get("source-language") or context.get("srcLang")
        target = context.get("target-language") or context.get("trgLang")
        source, target = (normal_code(code) if code else None for code in (source, target))
        translation = element.find("target")
        if max(reading.agreement(source, target), reading.agreement(target, source)) < 0:
            reading.skip(file, f"in other languages ({source or '?'} to {target or '?'})")
        elif element.get("translate", context.get("translate")) == "no":
            reading.skip(file, "marked as not to be translated")
        elif translation is None or translation.get("state") in _UNTRANSLATED:
            reading.skip(file, "not translated")
        else:
            direction = reading.orient(source, target, file)
            for sides in _sentences(element, translation):
                first, second = sides[::direction]
                yield from reading.pair(first, second, file, line)


def _sentences(unit: Element, target: Element) -> list[tuple[str, str]]:
    """The sentences that XLIFF 1.2 marks in a unit, else the whole unit as one pair."""
    sources, targets = (
        {mark.get("mid"): mark for mark in marks}
        for marks in (
            unit.iterfind("seg-source//mrk[@mtype='seg']"),
            target.iterfind(".//mrk[@mtype='seg']"),
        )
    )
    if sources and targets:
        return [(_text(mark), _text(targets.get(mid))) for mid, mark in sources.items()]
    return [(_text(unit.find("source")), _text(target))]


def _text(element: Element | None) -> str:
    """The text of a segment, with its inline codes as tags that the tokeniser protects."""
    if element is None:
        return ""
    return (element.text or "") + "".join(_inline(child) + (child.tail or "") for child in element)


def _inline(element: Element) -> str:
    if element.tag in _CODE_TAGS:
        code = "".join(element.itertext()) or element.get("equiv-text") or element.get("equiv", "")
        return code if code and not _PROTECTED.sub("", code).strip() else f"<{element.tag}/>"
    if element.tag in ("g", "pc"):
        return f"<{element.tag}>{_text(element)}</{element.tag}>"
    return " " if element.tag == "cp" else _text(element)  # cp is a control character
