"""The syntax of moses.ini before 2013, with a section for each kind of table and of weight."""

from collections import Counter

from gapsmt.moses.ini import Feature, Line, Sections

SECTIONS = {
    *("ttable-file", "ttable-limit", "lmodel-file", "distortion-file"),
    *("weight-t", "weight-l", "weight-d", "weight-lr", "weight-w", "weight-p", "weight-u"),
}

_TABLES = {
    "0": "PhraseDictionaryMemory",
    "1": "PhraseDictionaryBinary",
    "2": "PhraseDictionaryOnDisk",
    "6": "RuleTable",
    "12": "PhraseDictionaryCompact",
}
_LANGUAGE_MODELS = {"0": "SRILM", "1": "IRSTLM", "5": "RANDLM", "8": "KENLM", "9": "KENLM"}
_PENALTIES = {
    "weight-w": "WordPenalty",
    "weight-p": "PhrasePenalty",
    "weight-u": "UnknownWordPenalty",
    "weight-d": "Distortion",
}


def old_features(sections: Sections) -> list[Feature]:
    """The features under the names that Moses gives them when it converts such a file."""
    reader = _Reader(sections)
    for section, kind in _PENALTIES.items():
        for line in sections.lines(section)[:1]:
            reader.add(line, kind, {}, section, 1)
    for line in sections.lines("ttable-file"):
        reader.add_table(line)
    for line in sections.lines("lmodel-file"):
        reader.add_language_model(line)
    for line in sections.lines("distortion-file"):
        reader.add_reordering(line)
    reader.check_all_used()
    return reader.features


class _Reader:
    def __init__(self, sections: Sections) -> None:
        self.features: list[Feature] = []
        self._sections = sections
        self._kinds: Counter[str] = Counter()
        self._weights = {
            name: [(line, text) for line in sections.lines(name) for text in line.text.split()]
            for name in sorted(SECTIONS)
            if name.startswith("weight-")
        }

    def add(
        self, line: Line, kind: str, arguments: dict[str, str], section: str, count: int
    ) -> None:
        """Add a feature, which takes the next `count` weights of a section."""
        left = self._weights[section]
        if not 0 < count <= len(left):
            raise line.error(f"this needs {count} of [{section}], where {len(left)} are left.")
        weights = [place.number_in(text) for place, text in left[:count]]
        del left[:count]
        self.features.append(Feature(line, kind, f"{kind}{self._kinds[kind]}", arguments, weights))
        self._kinds[kind] += 1

    def add_table(self, line: Line) -> None:
        if len(line.text.split()) == 4:  # the oldest files have no type
            line = line._replace(text=f"0 {line.text}")
        code, source, target, count, path = _fields(line, "type factor factor scores path")
        arguments = {"input-factor": source, "output-factor": target, "path": path}
        for limit in self._sections.lines("ttable-limit")[:1]:
            arguments["table-limit"] = str(limit.integer(limit.text.split()[0]))
        kind = _TABLES.get(code, f"phrase table type {code}")
        self.add(line, kind, arguments, "weight-t", line.integer(count))

    def add_language_model(self, line: Line) -> None:
        code, factor, order, path = _fields(line, "type factor order path")
        kind = _LANGUAGE_MODELS.get(code, f"language model type {code}")
        self.add(line, kind, {"factor": factor, "order": order, "path": path}, "weight-l", 1)

    def add_reordering(self, line: Line) -> None:
        factors, kind, count, path = _fields(line, "factors type scores path")
        source, _, target = factors.partition("-")
        arguments = {"input-factor": source, "output-factor": target or "0"}
        section = "weight-lr" if "weight-lr" in self._sections else "weight-d"
        arguments |= {"type": kind, "path": path}
        self.add(line, "LexicalReordering", arguments, section, line.integer(count))

    def check_all_used(self) -> None:
        for name, left in self._weights.items():
            if left:
                raise left[0][0].error(f"no table takes this weight of [{name}]. Remove it.")


def _fields(line: Line, names: str) -> list[str]:
    fields, count = line.text.split(), len(names.split())
    if len(fields) < count:
        raise line.error(f"expected the {count} fields `{names}`. Correct it.")
    return fields[:count]
