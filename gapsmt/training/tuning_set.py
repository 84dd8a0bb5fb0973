"""The sentence pairs that fit the weights: the user's, or some held out of the corpus."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.sentences import Sentences
from gapsmt.decoder.batch import Request
from gapsmt.files.blocks import StrPath
from gapsmt.files.lines import read_line_pairs
from gapsmt.store.stored import TextPart
from gapsmt.support.arrays import Int64s
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import log
from gapsmt.translation.requests import OpenVocabulary

FEWEST_HELD_OUT, MOST_HELD_OUT = 100, 1000
"""With fewer pairs, tuned weights are no better than the default ones."""

_HELD_OUT_SHARE = 0.1
_LONGEST_HELD_OUT = 100


@dataclass(frozen=True, eq=False)
class TuningSet:
    requests: list[Request]
    references: Sentences

    @classmethod
    def of_lines(cls, pairs: Iterable[tuple[str, str]], text: TextPart) -> Self:
        codec = text.codec
        return cls._of_tokens(
            (
                (codec.source_tokens(source), codec.target_tokens(target))
                for source, target in pairs
            ),
            text,
        )

    @classmethod
    def of_corpus(cls, corpus: Corpus, text: TextPart) -> Self:
        pairs = (
            (
                list(map(text.source.word, left.tolist())),
                list(map(text.target.word, right.tolist())),
            )
            for left, right in zip(corpus.source, corpus.target, strict=True)
        )
        return cls._of_tokens(pairs, text)

    @classmethod
    def _of_tokens(
        cls, pairs: Iterable[tuple[Sequence[str], Sequence[str]]], text: TextPart
    ) -> Self:
        vocabulary, requests, references = OpenVocabulary(text.target), [], []
        for source, target in pairs:
            requests.append(Request(list(map(text.source.id, source)), vocabulary.ids(source)))
            references.append(vocabulary.ids(target))
        return cls(requests, Sentences.of(references))


def read_tuning_pairs(
    source: StrPath, target: StrPath, encoding: str | None
) -> list[tuple[str, str]]:
    pairs = list(read_line_pairs(source, target, encoding=encoding))
    whole = [pair for pair in pairs if all(map(str.strip, pair))]
    if not whole:
        raise GapsmtError(f"{source} and {target} have no sentence pair to tune on. Give some.")
    if len(whole) < len(pairs):
        log.warning("%s: skipped %d pairs with an empty side.", source, len(pairs) - len(whole))
    return whole


def choose_held_out(corpus: Corpus, seed: int) -> Int64s:
    """The pairs to tune on, with different sources; none if the corpus cannot spare enough."""
    wanted = min(MOST_HELD_OUT, int(_HELD_OUT_SHARE * len(corpus)))
    short = np.flatnonzero(corpus.source.lengths <= _LONGEST_HELD_OUT)
    chosen: dict[bytes, int] = {}
    for index in np.random.default_rng(seed).permutation(short)[: 20 * wanted].tolist():
        if len(chosen) < wanted:
            chosen.setdefault(corpus.source[index].tobytes(), index)
    return np.array(sorted(chosen.values()) if len(chosen) >= FEWEST_HELD_OUT else [], np.int64)
