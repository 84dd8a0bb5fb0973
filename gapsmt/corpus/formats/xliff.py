"""XLIFF 1.2 and 2 as corpora."""

import re
from collections.abc import Iterable, Iterator, Mapping
from xml.etree.ElementTree import Element

from gapsmt.corpus.formats.reading import Pair, Reading
from gapsmt.corpus.formats.segment_text import has_text, text_of
from gapsmt.corpus.formats.xml_units import read_units
from gapsmt.corpus.languages import base_language, normal_code, other_varieties

UNTRANSLATED = ("new", "needs-translation")
"""The states of a target in XLIFF 1.2 that has yet to be translated."""
MACHINE_SUBSTATE = "gapsmt:needs-review"
"""XLIFF 2 has no state of its own for a machine's translation."""
_DECLARED = re.compile(r"""(?:source|target)-language\s*=\s*["']([^"']*)""")


def read_xliff(text: Iterable[str], file: str, reading: Reading) -> Iterator[Pair]:
    unwanted: set[str] = set()
    if any(code != base_language(code) for code in reading.asked):
        text = [whole := "".join(text)]  # the variety that was asked for may come last
        unwanted = other_varieties(reading.asked, [*map(normal_code, _DECLARED.findall(whole))])
    for element, line, context in read_units(text, file, {"trans-unit", "segment"}):
        source, target = languages_of(context)
        translation = element.find("target")
        agreement = max(reading.agreement(source, target), reading.agreement(target, source))
        if agreement < 0 or source in unwanted or target in unwanted:
            reading.skip(file, f"in other languages ({source or '?'} to {target or '?'})")
        elif element.get("translate", context.get("translate")) == "no":
            reading.skip(file, "marked as not to be translated")
        elif translation is None or _is_untranslated(element, translation):
            reading.skip(file, "not translated")
        elif element.get("subState") == MACHINE_SUBSTATE or _is_machine_draft(translation):
            reading.skip(file, "a machine's translation that awaits review")
        else:
            direction = reading.orient(source, target, file)
            for sides in _sentences(element, translation):
                if has_text(sides[0]) and not has_text(sides[1]):
                    reading.skip(file, "not translated")
                else:
                    first, second = map(text_of, sides[::direction])
                    yield from reading.pair(first, second, file, line)


def languages_of(attributes: Mapping[str, str]) -> tuple[str | None, str | None]:
    source = attributes.get("source-language") or attributes.get("srcLang", "")
    target = attributes.get("target-language") or attributes.get("trgLang", "")
    return normal_code(source) or None, normal_code(target) or None


def is_copy(status: Mapping[str, str]) -> bool:
    """Whether Trados records a target as an unconfirmed copy of the source."""
    return status.get("origin") == "source" and status.get("conf", "Draft") == "Draft"


def _is_untranslated(unit: Element, target: Element) -> bool:
    """Tools of XLIFF 2 often leave a translation's state initial, so there it must be a copy."""
    is_initial = unit.tag == "segment" and unit.get("state") == "initial"
    is_same = is_initial and text_of(target) == text_of(unit.find("source"))
    return is_same or target.get("state") in UNTRANSLATED


def _is_machine_draft(target: Element) -> bool:
    is_draft = target.get("state", "").startswith("needs-review")
    return is_draft and target.get("state-qualifier") == "mt-suggestion"


def _sentences(unit: Element, target: Element) -> list[tuple[Element | None, Element | None]]:
    """The sentences that XLIFF 1.2 marks in a unit, else the whole unit as one pair."""
    sources, targets = (
        {mark.get("mid"): mark for mark in marks}
        for marks in (
            unit.iterfind("seg-source//mrk[@mtype='seg']"),
            target.iterfind(".//mrk[@mtype='seg']"),
        )
    )
    if not sources or not targets:
        return [(unit.find("source"), target)]
    for status in unit.iterfind("seg-defs/seg"):
        if is_copy(status.attrib):
            targets.pop(status.get("id"), None)
    return [(mark, targets.get(mid)) for mid, mark in sources.items()]
