"""Term bases in TBX, of 2008 (`martif`) or 2019 (`tbx`)."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from gapsmt.corpus.formats.reading import LanguagesError, Reading, best_match
from gapsmt.corpus.formats.xml_units import read_units
from gapsmt.corpus.languages import normal_code
from gapsmt.support.errors import GapsmtError

_REJECTED = ("deprecated", "superseded", "notrecommended", "forbidden", "obsolete")


def read_tbx(text: str, file: str, reading: Reading) -> Iterator[tuple[str, str, int]]:
    """Each source term of a concept, the best target term, and the concept's line."""
    units = list(read_units([text], file, {"termEntry", "conceptEntry"}))
    concepts = [(_terms(unit.element), unit.line) for unit in units]
    codes = list(dict.fromkeys(code for terms, _ in concepts for code in terms))
    if not codes:
        return
    main = best_match(normal_code(units[0].context.get("lang", "")), codes)
    try:
        wanted = reading.choose(sorted(codes, key=lambda code: code != main), file)
    except GapsmtError as error:
        model = f"{reading.source_lang or 'a language'} to {reading.target_lang or 'another'}"
        fix = "Check the file." if isinstance(error, LanguagesError) else "Export two of them."
        raise GapsmtError(
            f"{file} has terms in {', '.join(codes)}, and the model is from {model}. {fix}"
        ) from None
    for terms, line in concepts:
        source = best_match(wanted[0], list(terms), besides=wanted[1])
        target = best_match(wanted[1], list(terms), besides=source)
        allowed = [term for term in terms.get(target or "", ()) if term[1] != "rejected"]
        if source and source != target and allowed:
            best = min(allowed, key=lambda term: term[1] != "preferred")[0]
            yield from ((term, best, line) for term, _ in terms[source])


def _terms(concept: Element) -> dict[str, list[tuple[str, str]]]:
    """By language, each term and its status."""
    terms: dict[str, list[tuple[str, str]]] = {}
    for section in (*concept.iter("langSet"), *concept.iter("langSec")):
        for group in section:
            term = group.find(".//term")
            if term is not None and (text := " ".join("".join(term.itertext()).split())):
                language = normal_code(section.get("lang", ""))
                terms.setdefault(language, []).append((text, _status(group)))
    return terms


def _status(group: Element) -> str:
    notes = (*group.iter("termNote"), *group.iter("administrativeStatus"))
    values = [(note.text or "").strip().lower() for note in notes]
    if any(value.startswith(_REJECTED) for value in values):
        return "rejected"
    return "preferred" if any(value.startswith("preferred") for value in values) else ""
