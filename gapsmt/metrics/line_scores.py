"""Word accuracy and chrF for tuning: a score for each line, averaged over a corpus.

Both look at the text that the tokens spell, so they mean the same for words and for characters.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Literal

import numpy as np
from rapidfuzz.distance import Levenshtein

from gapsmt.corpus.sentences import Sentences
from gapsmt.metrics.ngrams import find_ngrams, number_ngrams
from gapsmt.metrics.statistics import COLUMNS
from gapsmt.support.arrays import Float64s, Int64s

LineMetric = Literal["accuracy", "chrf"]

# The columns of a row of statistics. The others are 0, so that a row is as wide as BLEU's.
GAIN = 0  # the line's score, from 0 to 1, times its weight
WEIGHT = 1  # the length of its reference: in words for accuracy, in characters for chrF

_CHRF_ORDER, _CHRF_BETA = 6, 2
_BLOCK = 1024  # translations at a time


class LineScores:
    """The one reference of a corpus, ready to be compared with any number of translations."""

    def __init__(self, metric: LineMetric, reference: Sentences, spellings: Sequence[str]) -> None:
        """`spellings` has the text of each id, with any space that follows it.

        A translation may have only these ids.
        """
        self._metric = metric
        if metric == "chrf":
            spellings = ["".join(each.split()) for each in spellings]
        self._spellings = Sentences.of(map(ord, each) for each in spellings)
        self._reference = text = self._spelt(reference)
        if metric == "chrf":
            self._ngrams = list(number_ngrams(text, np.arange(len(text)), _CHRF_ORDER))
            self._keys = [order.keys for order in self._ngrams]
        else:
            self._words = _words(text)

    def __len__(self) -> int:
        return len(self._reference)

    def statistics(self, translations: Sentences, sources: Int64s) -> Float64s:
        """A row for each translation. The i-th translates sentence `sources[i]`."""
        score = self._chrf if self._metric == "chrf" else self._accuracy
        rows = np.zeros((len(translations), COLUMNS))
        for first in range(0, len(rows), _BLOCK):
            last = min(first + _BLOCK, len(rows))
            text = self._spelt(translations.slice(first, last))
            rows[first:last, GAIN], rows[first:last, WEIGHT] = score(text, sources[first:last])
        return rows

    def _spelt(self, sentences: Sentences) -> Sentences:
        """As code points."""
        tokens = self._spellings.select(sentences.words)
        return Sentences(tokens.words, tokens.starts[sentences.starts])

    def _accuracy(self, text: Sentences, sources: Int64s) -> tuple[Float64s, Int64s]:
        """The reference's words, less one for each that is replaced, left out or added."""
        references = [self._words[source] for source in sources.tolist()]
        edits = np.array(list(map(Levenshtein.distance, _words(text), references)), np.float64)
        lengths = np.array(list(map(len, references)))
        return np.maximum(lengths - edits, 0), lengths

    def _chrf(self, text: Sentences, sources: Int64s) -> tuple[Float64s, Int64s]:
        """As sacrebleu scores a sentence (Popović 2015): an order that a side lacks is left out."""
        matches = np.zeros((_CHRF_ORDER, len(text)))
        for n, found in enumerate(find_ngrams(text, sources, self._keys)):
            owners, ngrams, counts = found.counts()
            limits = np.bincount(self._ngrams[n].ngrams)[ngrams]
            matches[n] = np.bincount(owners, np.minimum(counts, limits), len(text))
        lengths, shorter = self._reference.lengths[sources], np.arange(_CHRF_ORDER)[:, None]
        orders = np.clip(np.minimum(text.lengths, lengths), 1, _CHRF_ORDER)
        precision, recall = (
            (matches / np.maximum(each - shorter, 1)).sum(axis=0) / orders
            for each in (text.lengths, lengths)
        )
        beta = _CHRF_BETA**2
        scores = (1 + beta) * precision * recall / np.maximum(beta * precision + recall, 1e-12)
        return scores * lengths, lengths


def mean_score(totals: Float64s) -> Float64s:
    """The metric of summed statistics, along the last axis, from 0 to 100."""
    return 100 * totals[..., GAIN] / np.maximum(totals[..., WEIGHT], 1)


def _words(text: Sentences) -> list[list[str]]:
    whole = text.words.astype("<u4").tobytes().decode("utf-32-le", "surrogatepass")
    return [whole[first:last].split() for first, last in pairwise(text.starts.tolist())]
