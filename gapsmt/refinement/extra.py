"""Language models that the objective takes beside the model's own."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Self

from gapsmt.files.blocks import StrPath, name_of
from gapsmt.files.lines import read_lines
from gapsmt.lm.external import Scorer, open_scorer
from gapsmt.lm.model import LN_10
from gapsmt.support.errors import GapsmtError

ExtraSpec = tuple[StrPath, float] | tuple[StrPath, float, StrPath]
"""A model's file and its weight; for a model of classes or tags, also their file."""


@dataclass(frozen=True)
class ExtraModel:
    scorer: Scorer
    weight: float
    classes: Mapping[str, str] | None = None

    @classmethod
    def open(cls, spec: ExtraSpec) -> Self:
        match spec:
            case (str() | os.PathLike() as path, weight) | (
                str() | os.PathLike() as path,
                weight,
                str() | os.PathLike(),
            ):
                if not isinstance(weight, Real) or not math.isfinite(weight):
                    raise GapsmtError(f"The weight of {path} is {weight!r}. Give a finite number.")
                classes = read_classes(spec[2]) if len(spec) == 3 else None
                return cls(open_scorer(path), float(weight), classes)
        raise GapsmtError(
            f"A language model is given as {spec!r}. Give a list of (file, weight), or of "
            "(file, weight, file of classes)."
        )

    def word_scores(self, words: Sequence[str]) -> list[float]:
        """The natural log probability of each word of a sentence, then of its end."""
        if self.classes is not None:
            words = [self.classes.get(word, "<unk>") for word in words]
        # ARPA files may give an impossible word -inf, and gains are differences.
        return [LN_10 * max(each.log10, -99.0) for each in self.scorer(words)]


def weighted_scores(models: Iterable[ExtraModel], words: Sequence[str]) -> list[float]:
    rows = ([model.weight * score for score in model.word_scores(words)] for model in models)
    return list(map(sum, zip(*rows, strict=True)))


def read_classes(path: StrPath) -> dict[str, str]:
    """A word and its class on each line, as mkcls writes them."""
    classes: dict[str, str] = {}
    for number, line in enumerate(read_lines(path), 1):
        where, fields = f"{name_of(path)}, line {number}", line.split()
        if len(fields) not in (0, 2):
            raise GapsmtError(f"{where}: expected a word and its class. Put one pair on each line.")
        if fields and classes.setdefault(*fields) != fields[1]:
            raise GapsmtError(f"{where}: {fields[0]!r} already has a class. Give each word one.")
    if not classes:
        raise GapsmtError(f"{name_of(path)} is empty. Put a word and its class on each line.")
    return classes
