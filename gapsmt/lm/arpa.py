"""Reading n-gram models in the ARPA text format."""

import math
import re
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gapsmt.corpus.vocabulary import FIRST_WORD, UNKNOWN, Numbering
from gapsmt.files.blocks import StrPath
from gapsmt.files.lines import read_lines
from gapsmt.lm.model import IMPOSSIBLE, LN_10, LanguageModel
from gapsmt.lm.ngrams import Ngrams, model_of
from gapsmt.lm.spelling import NOTICE, RESERVED, unescape
from gapsmt.support.arrays import Float32s, Int32s, Int64s
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import Advance, step

MISSING_UNKNOWN = -100 * LN_10
"""The score of unknown words in a file without <unk>, as in KenLM."""

_BATCH_LINES = 1 << 13
_KENLM_MAGIC = b"mmap lm "
_IRSTLM_FORMATS = ("iARPA", "qARPA", "blmt", "Qblmt")
_COUNT_LINE = re.compile(r"ngram\s+([0-9]{1,3})\s*=\s*([0-9]{1,18})")
_FIX = "Copy the file again, or estimate the model again."

_Strings = NDArray[np.object_]


def read_arpa(path: StrPath, numbering: Numbering) -> LanguageModel:
    """The model in an ARPA file. Its words join `numbering`."""
    _refuse_binary(path)
    listing = _Reader(path, numbering).read()
    unigrams = listing[0]
    # If the file has its own <unk>, that comes first and this entry is ignored.
    listing[0] = Ngrams(
        np.vstack([unigrams.words, [[UNKNOWN]]], dtype=np.int32),
        np.append(unigrams.scores, np.float32(MISSING_UNKNOWN)),
        np.append(unigrams.backoffs, np.float32(0)),
    )
    return model_of(listing, len(numbering) + FIRST_WORD)


def is_kenlm_binary(path: StrPath) -> bool:
    return _first_bytes(path).startswith(_KENLM_MAGIC)


def _first_bytes(path: StrPath) -> bytes:
    """The start of a regular file. A pipe can be read only once, so it gives nothing."""
    try:
        if Path(path).is_file():
            with Path(path).open("rb") as file:
                return file.read(16)
    except OSError:
        pass
    return b""


def _refuse_binary(path: StrPath) -> None:
    if is_kenlm_binary(path):
        raise GapsmtError(
            f"{path} is a KenLM binary, which only KenLM can read. Give the ARPA file that it was "
            "built from, or make one from text with `gapsmt lm estimate`."
        )
    _refuse_irstlm(path, _first_bytes(path).decode("latin-1"))


def _refuse_irstlm(path: StrPath, start: str) -> None:
    if start.startswith(_IRSTLM_FORMATS):
        raise GapsmtError(
            f"{path} is in one of IRSTLM's own formats. "
            "Turn it into ARPA with IRSTLM's `compile-lm --text=yes`."
        )


class _Reader:
    def __init__(self, path: StrPath, numbering: Numbering) -> None:
        self._path, self._numbering = path, numbering
        self._lines = read_lines(path)
        self._number = 0  # of the last line read
        self._escaped = False
        self._ids = {word: word_id for word, word_id in RESERVED.items() if word_id == UNKNOWN}

    def read(self) -> list[Ngrams]:
        self._skip_preamble()
        counts, line = self._counts()
        listing = []
        with step("Reading the language model", sum(counts)) as advance:
            for order, count in enumerate(counts, 1):
                if line == f"\\{order}-grams:":
                    listing.append(self._section(order, count, advance))
                    line = self._next_line()
                elif count == 0:
                    listing.append(self._section(order, 0, advance))
                else:
                    raise self._unexpected(f"\\{order}-grams:")
        if line != "\\end\\":
            raise self._unexpected("\\end\\")
        return listing

    def _error(self, number: int, fault: str) -> GapsmtError:
        return GapsmtError(f"{self._path}, line {number}: {fault}. {_FIX}")

    def _unexpected(self, heading: str) -> GapsmtError:
        return self._error(self._number, f"by the counts in the header, {heading} should be here")

    def _cut_off(self) -> GapsmtError:
        return GapsmtError(f"{self._path} is cut off after line {self._number}. {_FIX}")

    def _next_line(self) -> str:
        """The next line that is not blank."""
        for line in self._lines:
            self._number += 1
            if line.strip():
                return line.strip()
        raise self._cut_off()

    def _skip_preamble(self) -> None:
        for line in self._lines:
            self._number += 1
            if self._number == 1:
                _refuse_irstlm(self._path, line)
            if line.strip() == "\\data\\":
                return
            self._escaped |= line.strip() == NOTICE
        raise GapsmtError(
            f"{self._path} is not an ARPA file: it has no \\data\\ line. "
            "To make a language model from text, run `gapsmt lm estimate`."
        )

    def _counts(self) -> tuple[list[int], str]:
        """The number of n-grams of each order, and the line that follows them."""
        counts: list[int] = []
        while (match := _COUNT_LINE.fullmatch(line := self._next_line())) or not counts:
            if not match or int(match[1]) != len(counts) + 1:
                raise self._error(self._number, f"expected `ngram {len(counts) + 1}=COUNT`")
            counts.append(int(match[2]))
        return counts, line

    def _section(self, order: int, count: int, advance: Advance) -> Ngrams:
        batches = [self._parse([], order)]
        while count:
            lines = list(islice(self._lines, min(count, _BATCH_LINES)))
            if not lines:
                raise self._cut_off()
            batches.append(self._parse(lines, order))
            self._number += len(lines)
            count -= len(batches[-1].words)
            advance(len(batches[-1].words))
        return Ngrams(*map(np.concatenate, zip(*batches, strict=True)))

    def _parse(self, lines: list[str], order: int) -> Ngrams:
        fields, firsts, widths = _split(lines)
        numbers = np.flatnonzero(widths) + self._number + 1
        firsts, widths = firsts[widths > 0], widths[widths > 0]
        for row in np.flatnonzero((widths <= order) | (widths > order + 2))[:1]:
            if fields[firsts[row]].startswith("\\"):
                raise self._error(numbers[row], f"the header counts more {order}-grams than this")
            raise self._error(numbers[row], f"expected a log probability and a {order}-gram")
        scores = self._weights(fields[firsts], numbers)
        backoffs = np.zeros_like(scores)
        weighted = widths == order + 2
        backoffs[weighted] = self._weights(fields[firsts[weighted] + order + 1], numbers[weighted])
        words = self._words(fields[firsts[:, None] + np.arange(1, order + 1)], numbers)
        return Ngrams(words, scores, backoffs)

    def _weights(self, fields: _Strings, numbers: Int64s) -> Float32s:
        try:
            weights = fields.astype(np.float64)
        except ValueError:
            weights = np.array([_number_or_nan(field) for field in fields])
        weights[weights == -np.inf] = IMPOSSIBLE / LN_10
        for row in np.flatnonzero(~(np.abs(weights) < 1e30))[:1]:
            raise self._error(numbers[row], f"{fields[row][:40]!r} is not a log probability")
        return (weights * LN_10).astype(np.float32)

    def _words(self, spellings: _Strings, numbers: Int64s) -> Int32s:
        flat, order = spellings.ravel().tolist(), spellings.shape[1]
        if order == 1:
            self._ids.update(zip(flat, map(self._new_id, flat), strict=True))
        try:
            return np.fromiter(map(self._ids.__getitem__, flat), np.int32).reshape(-1, order)
        except KeyError as error:
            word = error.args[0]
            number = numbers[flat.index(word) // order]
            raise self._error(number, f"the word {word[:40]!r} is not among the 1-grams") from None

    def _new_id(self, spelling: str) -> int:
        if spelling in RESERVED:
            return RESERVED[spelling]
        return self._numbering[unescape(spelling) if self._escaped else spelling]


def _split(lines: list[str]) -> tuple[_Strings, Int64s, Int64s]:
    """All fields, where each line's begin, and how many it has. Only spaces and tabs divide."""
    text = " \n ".join([*lines, ""]).replace("\t", " ")
    fields = np.fromiter(filter(None, text.split(" ")), dtype=np.object_)
    ends = np.flatnonzero(fields == "\n")
    widths = np.diff(ends, prepend=-1) - 1
    return fields, ends - widths, widths


def _number_or_nan(field: str) -> float:
    try:
        return float(field)
    except ValueError:
        return math.nan
