"""What of Moses can be imported, and the way out for each thing that cannot."""

from pathlib import Path

from gapsmt.moses import old_ini
from gapsmt.moses.ini import Feature, Line, Sections
from gapsmt.support.progress import log

PENALTIES = {
    "WordPenalty": {"words": -1.0},
    "PhrasePenalty": {"segments": 1.0},
    "Distortion": {"jumps": -1.0},
    "UnknownWordPenalty": {"copies": -100.0},
}
"""Moses's features that are multiples of what our search counts."""
PHRASE_TABLE, REORDERING = "PhraseDictionaryMemory", "LexicalReordering"
LANGUAGE_MODELS = "KENLM", "SRILM", "IRSTLM"

_RETRAIN = "Train on the model's corpus with `gapsmt train`"
_FACTORS = f"factored models are not supported. {_RETRAIN}, on surface words."
_SYNTAX = f"hierarchical and syntax models are not supported. {_RETRAIN}: it learns gapped phrases."
_BINARY = "binary tables are not supported. Name the text table that it was made from"
_LATTICES = "lattice and confusion network input is not supported. Remove it and its weights."
_REMOVE = "this is not supported. Remove it, then fit the other weights with `gapsmt tune`."

_BINARY_TABLES = {"ProbingPT", *(f"PhraseDictionary{x}" for x in ("Binary", "OnDisk", "Compact"))}
_BINARY_ENDINGS = ".minphr", ".minlexr", ".binphr.idx", ".binlexr.idx"
_REFUSED_KINDS = {
    **dict.fromkeys(_BINARY_TABLES, f"{_BINARY}, as {PHRASE_TABLE}."),
    **dict.fromkeys(("RuleTable", "PhraseDictionaryScope3"), _SYNTAX),
    "Generation": _FACTORS,
    "InputFeature": _LATTICES,
}
_REFUSED_SECTIONS = {
    **dict.fromkeys(("non-terminals", "max-chart-span"), _SYNTAX),
    **dict.fromkeys(("generation-file", "weight-generation"), _FACTORS),
    **dict.fromkeys(("weight-i", "input-scores"), _LATTICES),
    **dict.fromkeys(("lmodel-oov-feature", "alternate-weight-setting"), _REMOVE),
}
_PHRASE_BASED_SEARCHES = 0, 1, 4
_USED_SECTIONS = {
    *("feature", "weight", "input-factors", "output-factors", "mapping", "inputtype"),
    *("distortion-limit", "max-phrase-length", "search-algorithm"),
}
# These steer only Moses's own search and logging.
_IDLE_SECTIONS = {
    *("stack", "s", "beam-threshold", "b", "threads", "verbose", "v"),
    *("cube-pruning-pop-limit", "cube-pruning-diversity", "cube-pruning-lazy-scoring"),
}
_FACTOR_ARGUMENTS = "factor", "input-factor", "output-factor"
_ARGUMENTS = {
    *_FACTOR_ARGUMENTS,
    *("path", "num-features", "table-limit", "type", "default-scores", "order"),
    *("tuneable", "tuneable-components", "lazyken", "load", "cache-size", "verbosity"),
}
OFF = "0", "false", "no"


def check_sections(sections: Sections) -> None:
    for name, (heading, lines) in sections.items():
        if lines and all(line.text in OFF for line in lines):
            continue
        if name in _REFUSED_SECTIONS:
            raise heading.error(f"[{name}]: {_REFUSED_SECTIONS[name]}")
        if name in old_ini.SECTIONS:
            if "feature" in sections:
                raise heading.error(f"[{name}] is of the old syntax. With [feature], remove it.")
        elif name.startswith("weight-") and lines:
            raise heading.error(f"[{name}]: {_REMOVE}")
        elif name not in _USED_SECTIONS | _IDLE_SECTIONS:
            log.warning("%s: [%s] is ignored.", heading.place, name)
    if sections.integer("search-algorithm", 0) not in _PHRASE_BASED_SEARCHES:
        raise sections["search-algorithm"].heading.error(f"[search-algorithm]: {_SYNTAX}")
    if input_type := sections.integer("inputtype", 0):
        reason = _SYNTAX if input_type == 3 else _LATTICES
        raise sections["inputtype"].heading.error(f"[inputtype]: {reason}")
    for name in "input-factors", "output-factors":
        for line in sections.lines(name):
            if line.text != "0":
                raise line.error(f"[{name}]: {_FACTORS}")


def check_feature(feature: Feature) -> None:
    if feature.kind not in {*PENALTIES, PHRASE_TABLE, REORDERING, *LANGUAGE_MODELS}:
        raise feature.line.error(f"{feature.kind}: {_REFUSED_KINDS.get(feature.kind, _REMOVE)}")
    for key, value in feature.arguments.items():
        if key in _FACTOR_ARGUMENTS and value != "0":
            raise feature.line.error(f"{key}={value}: {_FACTORS}")
        if key == "property-index":
            raise feature.line.error(f"{key}: {_BINARY}, with path=.")
        if key not in _ARGUMENTS and value not in OFF:
            raise feature.line.error(f"{key}={value}: {_REMOVE}")


def file_of(feature: Feature) -> Path:
    """The text file that a feature names. As in Moses, the name may lack its `.gz`."""
    if not (written := feature.arguments.get("path")):
        raise feature.line.error(f"{feature.name} has no file. Give it path=FILE.")
    path = feature.line.path.parent / written
    if not written.endswith(_BINARY_ENDINGS):
        for candidate in path, Path(f"{path}.gz"):
            if candidate.is_file():
                return candidate
    if path.exists() or any(Path(f"{path}{ending}").exists() for ending in _BINARY_ENDINGS):
        raise feature.line.error(f"{written} is not a text file, and {_BINARY}.")
    raise feature.line.error(
        f"{path} does not exist. Correct the path; a relative one starts at this file's folder."
    )


def check_first_row(line: Line) -> None:
    """Each side of a rule of a grammar ends with its left-hand side, such as [X]."""
    lasts = (side.strip().rpartition(" ")[2] for side in line.text.split("|||")[:2])
    if all(len(word) > 2 and word[0] + word[-1] == "[]" for word in lasts):
        raise line.error(_SYNTAX)
