"""Bi-segments as text; docs/reference/bank.md describes the format."""

import re
from collections.abc import Callable

import numpy as np

from gapsmt.bank.listing import END, Listing
from gapsmt.corpus.vocabulary import GAP, Vocabulary
from gapsmt.support.arrays import Int32s

GAP_SIGN = "◇"

_UNSAFE = re.compile(r"[\s\x00-\x1f\x7f-\x9f\ud800-\udfff\ufeff]")


def escape(word: str) -> str:
    """A spelling that is not the gap's, and has nothing that divides words, fields or lines."""
    if word == GAP_SIGN:
        return f"\\{word}"
    return _UNSAFE.sub(lambda unsafe: f"\\u{ord(unsafe[0]):04x}", word.replace("\\", "\\\\"))


class Speller(dict[int, str]):
    """Turns rows of ids into phrases, spelling each word once."""

    def __init__(self, vocabulary: Vocabulary, escape: Callable[[str], str]) -> None:
        super().__init__({END: "", GAP: f" {GAP_SIGN}"})
        self._vocabulary, self._escape = vocabulary, escape

    def __missing__(self, word: int) -> str:
        self[word] = spelling = " " + self._escape(self._vocabulary.word(word))
        return spelling

    def phrases(self, segments: Int32s) -> list[str]:
        return ["".join(map(self.__getitem__, row))[1:] for row in segments.tolist()]


class TextFormat:
    """Tab-separated rows of source, target, count and features, under a row of headings."""

    def __init__(self, source: Vocabulary, target: Vocabulary, features: list[str]) -> None:
        self._source, self._target = Speller(source, escape), Speller(target, escape)
        self._row = "%s\t%s\t%d" + "\t%.7g" * len(features) + "\n"
        self.heading = "\t".join(["source", "target", "count", *map(escape, features)]) + "\n"

    def rows(self, listing: Listing) -> str:
        columns = (
            self._source.phrases(listing.sources),
            self._target.phrases(listing.targets),
            listing.counts.tolist(),
            *(listing.scores.T + np.float32(0)).tolist(),  # adding 0 turns -0 into 0
        )
        return "".join(map(self._row.__mod__, zip(*columns, strict=True)))
