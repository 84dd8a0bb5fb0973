"""Translation memories in TMX 1.1 to 1.4."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from xml.etree.ElementTree import Element

from gapsmt.corpus.formats.reading import Pair, Reading, best_match
from gapsmt.corpus.formats.segment_text import has_text, text_of
from gapsmt.corpus.formats.xml_units import Unit, read_units
from gapsmt.corpus.languages import normal_code, other_varieties

_SAMPLE_UNITS = 1000


def read_tmx(text: Iterable[str], file: str, reading: Reading) -> Iterator[Pair]:
    units = read_units(text, file, {"header", "tu"})
    sample = list(islice(units, _SAMPLE_UNITS))
    in_file = _languages(sample)
    if not in_file:
        return
    source_lang, target_lang = reading.choose(in_file, file)
    unwanted = other_varieties((source_lang, target_lang), in_file)
    rank = {code: index for index, code in enumerate(in_file)}
    for unit in chain(sample, units):
        if unit.element.tag != "tu":
            continue
        segments = _segments(unit.element)
        # Of several varieties in a unit, always take the same one.
        codes = sorted(segments.keys() - unwanted, key=lambda x: (rank.get(x, len(rank)), x))
        source = best_match(source_lang, codes, besides=target_lang)
        target = best_match(target_lang, codes, besides=source or source_lang)
        if not source or not target or source == target:
            reading.skip(file, f"no text in {target_lang if source else source_lang}")
        elif has_text(segments[source]) != has_text(segments[target]):
            reading.skip(file, "one side is empty")
        else:
            reading.declared[file].update((source, target))
            sides = text_of(segments[source]), text_of(segments[target])
            yield from reading.pair(*sides, file, unit.line)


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
