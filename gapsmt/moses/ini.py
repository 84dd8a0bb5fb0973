"""The syntax of moses.ini: sections of lines, and the features that they declare."""

import math
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from gapsmt.files.lines import read_lines
from gapsmt.support.errors import GapsmtError


class Line(NamedTuple):
    path: Path
    number: int
    text: str

    @property
    def place(self) -> str:
        return f"{self.path}, line {self.number}"

    def error(self, message: str) -> GapsmtError:
        return GapsmtError(f"{self.place}: {message}")

    def integer(self, text: str) -> int:
        try:
            return int(text)
        except ValueError:
            raise self.error(f"{text[:40]!r} is not a whole number. Correct it.") from None

    def number_in(self, text: str) -> float:
        try:
            if math.isfinite(number := float(text)) and abs(number) < 1e20:
                return number
        except ValueError:
            pass
        raise self.error(f"{text[:40]!r} is not a usable number. Correct it.")


class Section(NamedTuple):
    heading: Line
    lines: list[Line]


class Sections(dict[str, Section]):
    def lines(self, name: str) -> list[Line]:
        return self[name].lines if name in self else []

    def integer(self, name: str, default: int) -> int:
        lines = self.lines(name)
        return lines[0].integer(lines[0].text) if lines else default


@dataclass(frozen=True)
class Feature:
    """One line of [feature], with its weights."""

    line: Line
    kind: str
    name: str
    arguments: dict[str, str]
    weights: list[float]

    def integer(self, key: str, default: int) -> int:
        return self.line.integer(self.arguments[key]) if key in self.arguments else default

    def check_weights(self, count: int) -> None:
        if len(self.weights) != count or not count:
            example = f"{self.name}=" + " 0.2" * min(max(count, 1), 20)
            raise self.line.error(
                f"{self.name} has {count} scores and {len(self.weights)} weights. "
                f"Give [weight] a line like `{example}`."
            )


_SHORT_NAMES = {"dl": "distortion-limit", "du": "drop-unknown", "ttl": "ttable-limit"}


def read_sections(path: Path) -> Sections:
    sections, current = Sections(), None
    for number, text in enumerate(read_lines(path), 1):
        line = Line(path, number, text.partition("#")[0].strip())
        if line.text.startswith("[") and "]" in line.text:
            name = line.text[1:].partition("]")[0]
            current = sections.setdefault(_SHORT_NAMES.get(name, name), Section(line, []))
        elif line.text and current:
            current.lines.append(line)
        elif line.text:
            raise line.error("expected a heading such as [feature]. Give the model's moses.ini.")
    return sections


def declared_features(sections: Sections) -> list[Feature]:
    """The features of the syntax that Moses has had since 2013."""
    weights = dict(map(_named_weights, sections.lines("weight")))
    features: dict[str, Feature] = {}
    unnamed: Counter[str] = Counter()
    for line in sections.lines("feature"):
        kind, *settings = line.text.split()
        for setting in settings:
            if "=" not in setting:
                raise line.error(f"{setting[:40]!r} is not key=value. A path cannot hold a space.")
        arguments = dict(setting.split("=", 1) for setting in settings)
        if not (name := arguments.pop("name", "")):
            name = f"{kind}{unnamed[kind]}"
            unnamed[kind] += 1
        if name in features or "[" in name:
            raise line.error(f"the name {name} is taken or holds a bracket. Give another name=.")
        features[name] = Feature(line, kind, name, arguments, weights.get(name, []))
    return list(features.values())


def _named_weights(line: Line) -> tuple[str, list[float]]:
    name, equals, values = line.text.partition("=")
    if not equals:
        raise line.error("expected a name and its weights, as in `LM0= 0.5`. Correct it.")
    return name.strip(), list(map(line.number_in, values.split()))
