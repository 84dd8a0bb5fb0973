"""Fuzzy matches: the pairs whose sources are nearest to a sentence, by edit distance in tokens."""

from collections.abc import Sequence

import numpy as np

from gapsmt.corpus.sentences import Sentences
from gapsmt.memory import _kernel
from gapsmt.memory.indexed import IndexedCorpus
from gapsmt.support.storage import damage_reported

Matches = _kernel.Matches

LOOSE, NEAR, CLOSE = 0.25, 0.6, 0.85
"""Bounds on similarity: 1 less the edit distance over the greater length."""

_SAMPLE_PAIRS = 500
_NO_CORPUS = IndexedCorpus.empty()


def find_matches(
    corpora: Sequence[IndexedCorpus],
    sentences: Sentences,
    *,
    count: int = 10,
    least_similarity: float = LOOSE,
    most_places: int = 16,
    concordance: IndexedCorpus = _NO_CORPUS,
) -> Matches:
    """The best matches of each sentence. The defaults are those that help the search.

    Only the pairs that share one of its rarer phrases are compared with a sentence, about
    `most_places` for each of its words, so the time hardly depends on the size of a corpus.
    For the features, `concordance` ties the target words that have no link to source words.
    """
    with damage_reported():
        return Matches(tuple(corpora), sentences, count, least_similarity, most_places, concordance)


def ties(concordance: IndexedCorpus, source: Sequence[int], words: Sequence[int]) -> list[int]:
    """For each of some target words, the offset of the source word that it goes with, or -1."""
    with damage_reported():
        return _kernel.ties(concordance, source, words)


def repetition(corpus: IndexedCorpus) -> float:
    """The share of a corpus's words whose source is near to another, different source in it."""
    pairs = range(0, len(corpus), len(corpus) // _SAMPLE_PAIRS + 1)
    sample = Sentences.of(corpus.source[pair].tolist() for pair in pairs)
    matches = find_matches([corpus], sample, least_similarity=NEAR)
    is_near = [any(each[0] < 1 for each in matches[at]) for at in range(len(sample))]
    return float(np.average(is_near, weights=sample.lengths))
