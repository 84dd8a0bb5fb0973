"""BLEU and NIST from sufficient statistics: one row for each translation, summed over a corpus."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gapsmt.corpus.sentences import Sentences
from gapsmt.metrics.ngrams import Occurrences, find_ngrams, number_ngrams
from gapsmt.support.arrays import Float64s, Int64s, starts_of

BLEU_ORDER, NIST_ORDER = 4, 5

# The columns of a row of statistics.
COUNTS = slice(0, 5)  # the n-grams of the translation, by order
INFORMATION = slice(5, 10)  # the information of those that match, in bits
MATCHES = slice(10, 14)  # the number of those that match
LENGTH = 0
CLOSEST_LENGTH = 14  # of the references: BLEU's brevity penalty uses this one
MEAN_LENGTH = 15  # and NIST's this one
COLUMNS = 16

NIST_BETA = math.log(2) / math.log(1.5) ** 2
"""Halves NIST when the output has two thirds of the references' length."""

_BLOCK = 4096  # translations at a time, so that the work stays in the processor's cache


@dataclass(frozen=True, eq=False)
class _Order:
    """The distinct n-grams of one order in each sentence's references."""

    keys: Int64s
    limits: Int64s
    information: Float64s


class References:
    """The references of a corpus, ready to be compared with any number of translations."""

    def __init__(self, references: Sequence[Sentences], *, zero: int | None = None) -> None:
        """Each of `references` translates the whole corpus.

        `zero` is the id of the word "0". Perl takes that word for false, so mteval-v13a weighs a
        bigram that begins with it as if it were a unigram. Give it to get the script's figure.
        """
        self._lengths = np.stack([reference.lengths for reference in references], axis=1)
        self._lengths.sort(axis=1)
        text = Sentences(
            np.concatenate([reference.words for reference in references]),
            starts_of(np.concatenate([reference.lengths for reference in references])),
        )
        sources = np.tile(np.arange(len(self)), len(references))
        self._orders = []
        for local, bits in zip(
            number_ngrams(text, sources, NIST_ORDER), _information(text, zero), strict=True
        ):
            information = np.zeros(len(local.keys))
            information[local.ngrams] = bits
            self._orders.append(_Order(local.keys, _highest_counts(local), information))

    def __len__(self) -> int:
        return len(self._lengths)

    def statistics(self, translations: Sentences, sources: Int64s | None = None) -> Float64s:
        """A row for each translation. The i-th translates sentence `sources[i]`, by default `i`."""
        if sources is None:
            sources = np.arange(len(self))
        rows = np.zeros((len(translations), COLUMNS))
        for first in range(0, len(translations), _BLOCK):
            last = min(first + _BLOCK, len(translations))
            self._fill(rows[first:last], translations.slice(first, last), sources[first:last])
        return rows

    def _fill(self, rows: Float64s, translations: Sentences, sources: Int64s) -> None:
        lengths, candidates = translations.lengths[:, None], self._lengths[sources]
        closest = np.abs(candidates - lengths).argmin(axis=1)  # of two as close, the shorter
        rows[:, CLOSEST_LENGTH] = candidates[np.arange(len(rows)), closest]
        rows[:, MEAN_LENGTH] = candidates.mean(axis=1)
        rows[:, COUNTS] = np.maximum(lengths - np.arange(NIST_ORDER), 0)
        found = find_ngrams(translations, sources, [order.keys for order in self._orders])
        for n, (order, occurrences) in enumerate(zip(self._orders, found, strict=True)):
            owners, ngrams, counts = occurrences.counts()
            clipped = np.minimum(counts, order.limits[ngrams])
            bits = clipped * order.information[ngrams]
            rows[:, INFORMATION.start + n] = np.bincount(owners, bits, len(rows))
            if n < BLEU_ORDER:
                rows[:, MATCHES.start + n] = np.bincount(owners, clipped, len(rows))


def _highest_counts(occurrences: Occurrences) -> Int64s:
    """How often each n-gram stands in the one reference that has it most."""
    _, ngrams, counts = occurrences.counts()
    highest = np.zeros(len(occurrences.keys), dtype=np.int64)
    np.maximum.at(highest, ngrams, counts)
    return highest


def _information(text: Sentences, zero: int | None) -> list[Float64s]:
    """By order, -log2 p(last word | the others) at each occurrence (Doddington 2002)."""
    information = []
    contexts = np.array([len(text.words)])
    for n, found in enumerate(number_ngrams(text, np.zeros(len(text), np.int64), NIST_ORDER), 1):
        counts = np.bincount(found.ngrams, minlength=len(found.keys))
        information.append(np.log2(contexts[found.prefixes] / counts)[found.ngrams])
        contexts = counts
        if n == 1 and zero is not None:
            contexts[found.keys == zero] = len(text.words)
    return information


def nist(totals: Float64s) -> Float64s:
    """NIST (Doddington 2002) of summed statistics, along the last axis."""
    precision = (totals[..., INFORMATION] / np.maximum(totals[..., COUNTS], 1)).sum(axis=-1)
    ratio = np.clip(length_ratio(totals), 1e-9, 1)
    score: Float64s = precision * np.exp(-NIST_BETA * np.log(ratio) ** 2)
    return score


def bleu(totals: Float64s) -> Float64s:
    """BLEU (Papineni et al. 2002) of summed statistics, along the last axis, from 0 to 100.

    As in sacrebleu and mteval-v13a, the k-th order with no match is given 1 / 2^k of a match.
    """
    matches, counts = totals[..., MATCHES], totals[..., COUNTS][..., :BLEU_ORDER]
    unmatched = matches == 0
    precisions = np.where(unmatched, 0.5 ** unmatched.cumsum(axis=-1), matches)
    precisions = precisions / np.maximum(counts, 1)
    brevity = np.minimum(1 - totals[..., CLOSEST_LENGTH] / np.maximum(totals[..., LENGTH], 1), 0)
    score = 100 * np.exp(np.log(precisions).mean(axis=-1) + brevity)
    return np.where(unmatched[..., 0] | (counts[..., -1] == 0), 0.0, score)


def length_ratio(totals: Float64s) -> Float64s:
    """The length of the translations over the mean length of the references."""
    reference = totals[..., MEAN_LENGTH]
    return totals[..., LENGTH] / np.where(reference > 0, reference, 1)
