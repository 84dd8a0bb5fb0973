"""The sentence pairs that fit the weights: the user's, or some held out of the corpus."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import FIRST_WORD
from gapsmt.decoder.batch import Request
from gapsmt.files.blocks import StrPath
from gapsmt.files.lines import read_line_pairs
from gapsmt.store.stored import StoredModel, TextPart
from gapsmt.support.arrays import Int64s
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import log
from gapsmt.training.data import TrainingData
from gapsmt.translation.encoder import Encoder

FEWEST_HELD_OUT, MOST_HELD_OUT = 100, 1000
"""With fewer pairs, tuned weights are no better than the default ones."""

_HELD_OUT_SHARE = 0.1
_LONGEST_HELD_OUT = 100
_MOST_CHARACTERS = 80_000


@dataclass(frozen=True, eq=False)
class TuningSet:
    lines: list[list[Request]]
    """The sentences of each source line, as `translate` would send them to the search."""
    references: Sentences
    spellings: list[str]
    """The text of each id that a reference or a translation may have."""

    @classmethod
    def of_lines(cls, pairs: Iterable[tuple[str, str]], text: TextPart) -> Self:
        encoder, lines, references = Encoder(text), [], []
        for source, target in pairs:
            if requests := encoder.line(source).requests:
                lines.append(requests)
                references.append(encoder.reference(target))
        spellings = [""] * FIRST_WORD + list(map(text.codec.spelling, encoder.all_target_words()))
        return cls(lines, Sentences.of(references), spellings)

    @property
    def sources(self) -> list[list[int]]:
        return [[word for request in line for word in request.words] for line in self.lines]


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


def pairs_to_tune_on(
    data: TrainingData, given: list[tuple[str, str]], seed: int
) -> tuple[list[tuple[str, str]], Int64s]:
    """The given pairs, or else some of the corpus; and the numbers of those.

    A word list's memory translates the words that it has, so held-out ones take their place.
    """
    pairs, held_out, corpus = given, np.empty(0, np.int64), data.corpus
    if data.kind == "monotone":
        seen, ids = {source.tobytes() for source in corpus.source}, corpus.source_vocabulary.ids
        pairs = [p for p in given if ids(data.codec.source_tokens(p[0])).tobytes() not in seen]
    if not given or len(pairs) < min(len(given), MOST_HELD_OUT):
        held_out = choose_held_out(corpus, seed, len(pairs))
        pairs = [*pairs, *(data.raw[number] for number in data.kept[held_out].tolist())] or given
    return _thinned(pairs) if data.kind == "monotone" else pairs, held_out


def pairs_to_tune_again_on(
    model: StoredModel, given: list[tuple[str, str]]
) -> list[tuple[str, str]]:
    """As `pairs_to_tune_on`, for a stored model, which can hold nothing out."""
    if not (model.manifest.is_monotone and model.memory):
        return given
    return _thinned([pair for pair in given if not model.memory.exact_matches(pair[0])] or given)


def _thinned(pairs: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """Pairs from all through a set, with no more characters than tuning needs."""
    size = sum(len(source) for source, _ in pairs)
    count = math.ceil(len(pairs) * min(1, _MOST_CHARACTERS / max(size, 1)))
    return [pairs[at * len(pairs) // count] for at in range(count)]


def choose_held_out(corpus: Corpus, seed: int, given: int = 0) -> Int64s:
    """Pairs with different sources, to tune on beside so many `given`; none if it is too few."""
    wanted = min(MOST_HELD_OUT - given, int(_HELD_OUT_SHARE * len(corpus)))
    short = np.flatnonzero(corpus.source.lengths <= _LONGEST_HELD_OUT)
    chosen: dict[bytes, int] = {}
    for index in np.random.default_rng(seed).permutation(short)[: 20 * wanted].tolist():
        if len(chosen) < wanted:
            chosen.setdefault(corpus.source[index].tobytes(), index)
    if len(chosen) < FEWEST_HELD_OUT:
        if not given:
            log.warning(
                "The corpus is too small to hold out a tuning set, so the model has default "
                "weights."
            )
        return np.empty(0, np.int64)
    log.info("Holding out %s pairs for tuning.", f"{len(chosen):,}")
    return np.array(sorted(chosen.values()), np.int64)
