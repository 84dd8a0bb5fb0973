"""Word classes by the exchange algorithm (Kneser and Ney 1993)."""

from typing import NamedTuple

import numpy as np

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import FIRST_WORD, UNKNOWN
from gapsmt.lm import _kernel
from gapsmt.lm.counts import marked_text, partitioned_positions, word_frequencies
from gapsmt.support.arrays import Int32s, Int64s, starts_of
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import step

MAX_CLASSES = 4096

_WORK_PER_CALL = 1 << 29  # bigrams times classes: under a second


class Neighbours(NamedTuple):
    """For each word, the words on one side of it, and how often each is there."""

    starts: Int64s
    words: Int32s
    counts: Int64s


def induce_classes(
    sentences: Sentences, vocabulary_size: int, count: int, *, passes: int = 6
) -> Int32s:
    """The class of each word id, from FIRST_WORD to `FIRST_WORD + count - 1`.

    Reserved ids map to themselves, and words that are not in the sentences to UNKNOWN. The words
    are dealt out by frequency. Each pass then moves each word, commonest first, to the class that
    suits a class bigram model best.
    """
    if not 1 <= count <= MAX_CLASSES:
        raise GapsmtError(f"Cannot make {count} word classes. Ask for 1 to {MAX_CLASSES}.")
    with step("Finding word classes", passes) as advance:
        frequencies, before, after = _bigrams(sentences, vocabulary_size)
        frequencies[:FIRST_WORD] = 0
        words = np.argsort(-frequencies, kind="stable")[: np.count_nonzero(frequencies)]
        classes = np.full(vocabulary_size, UNKNOWN, dtype=np.int32)
        classes[:FIRST_WORD] = np.arange(FIRST_WORD)
        classes[words] = FIRST_WORD + np.arange(len(words)) % count
        calls = len(after.words) * count // _WORK_PER_CALL + 1
        for _ in range(passes):
            for batch in np.array_split(words.astype(np.int32), calls):
                _kernel.exchange(classes, before, after, batch, FIRST_WORD, FIRST_WORD + count)
            advance(1)
    return classes


def _bigrams(sentences: Sentences, size: int) -> tuple[Int64s, Neighbours, Neighbours]:
    """The frequency of each word, the words before it, and the words after it."""
    text = marked_text(sentences)
    frequencies = word_frequencies(text, size)
    parts = [(np.zeros(0, dtype=np.int64),) * 2]
    for positions in partitioned_positions(text, frequencies):
        keys = text[positions].astype(np.int64) * size + text[positions + 1]
        parts.append(np.unique(keys, return_counts=True))
    keys, counts = map(np.concatenate, zip(*parts, strict=True))
    firsts, seconds = (words.astype(np.int32) for words in np.divmod(keys, size))
    by_second = np.argsort(seconds, kind="stable")
    before_starts, after_starts = (
        starts_of(np.bincount(words, minlength=size)) for words in (seconds, firsts)
    )
    before = Neighbours(before_starts, firsts[by_second], counts[by_second])
    return frequencies, before, Neighbours(after_starts, seconds, counts)
