"""A user's language model as a scorer of words, for when no search needs its states."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import SENTENCE_END, UNKNOWN, Numbering
from gapsmt.files.blocks import StrPath
from gapsmt.files.lines import read_lines
from gapsmt.lm.arpa import is_kenlm_binary, read_arpa
from gapsmt.lm.model import LN_10
from gapsmt.lm.ngrams import known_words
from gapsmt.lm.spelling import NOTICE, escape, is_plain
from gapsmt.support.errors import GapsmtError


class WordScore(NamedTuple):
    log10: float
    unknown: bool


class Scorer(Protocol):
    def __call__(self, words: Sequence[str]) -> list[WordScore]:
        """The score of each word of a sentence, then of its end."""


def open_scorer(path: StrPath) -> Scorer:
    """Open an ARPA file or a KenLM binary with kenlm.

    An ARPA file that kenlm refuses (order 1, spaces for tabs, missing prefixes, a pipe) goes to our
    own reader, which either takes it or says what is wrong with it.
    """
    binary = is_kenlm_binary(path)
    if Path(path).is_file() and (model := _kenlm_model(path)) is not None:
        # A binary has lost its comments, so it may well have come from a file with escapes.
        return _KenlmScorer(model, escaped=binary or next(read_lines(path)) == NOTICE)
    if binary:
        raise GapsmtError(
            f"kenlm cannot read the binary {path}: it is damaged, of an order above 6, or from "
            "another version of KenLM. Give the ARPA file that it was built from."
        )
    return _OwnScorer(path)


def _kenlm_model(path: StrPath) -> Any:
    import kenlm

    config = kenlm.Config()
    config.show_progress = False
    config.arpa_complain = kenlm.ARPALoadComplain.NONE
    try:
        return kenlm.Model(os.fsencode(path), config)
    except (OSError, ValueError, MemoryError):
        return None


class _KenlmScorer:
    def __init__(self, model: Any, *, escaped: bool) -> None:
        self._model = model
        self._spell = escape if escaped else lambda word: word if is_plain(word) else "<unk>"

    def __call__(self, words: Sequence[str]) -> list[WordScore]:
        scores = self._model.full_scores(" ".join(map(self._spell, words)))
        return [WordScore(log10, unknown) for log10, _, unknown in scores]


class _OwnScorer:
    def __init__(self, path: StrPath) -> None:
        self._numbering = Numbering()
        self._model = read_arpa(path, self._numbering)
        self._unknown = ~known_words(self._model)
        self._unknown[UNKNOWN] = True

    def __call__(self, words: Sequence[str]) -> list[WordScore]:
        ids = [self._numbering.get(word, UNKNOWN) for word in words]
        scores = self._model.word_scores(Sentences.of([ids])).astype(np.float64) / LN_10
        unknown = self._unknown[[*ids, SENTENCE_END]]
        return list(map(WordScore, scores.tolist(), unknown.tolist()))
