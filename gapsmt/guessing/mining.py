"""Finding the transliterations among linked words, without examples (Sajjad et al. 2012).

A pair is either a series of edits, or two words that have nothing to do with each other. EM learns
the probabilities of the edits, and which pairs are which.
"""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import GAP
from gapsmt.guessing import _kernel
from gapsmt.support.arrays import Float64s, starts_of

_ROUNDS = 12
_MOST_LETTERS = 1000  # the rarer ones count as one, which bounds the table of edits
_SMOOTHING = 0.01
_SURE = 0.5
_MARGIN = 0.5
"""In nats a letter. Without one, the edits learn to explain any two words of about one length. It
starts at 0, since between two scripts they explain little at first."""


def transliterations(pairs: Sequence[tuple[str, str]]) -> dict[int, list[str]]:
    """The graphones of each pair that is a transliteration, by the pair's index."""
    if not pairs:
        return {}
    source, target = map(_numbered, zip(*pairs, strict=True))
    unrelated = _by_chance(source) * _by_chance(target)
    counts, share = _first_counts(source, target), 0.5
    letters = (source.lengths + target.lengths) / 2
    for margin in np.linspace(0, 2 * _MARGIN, _ROUNDS).clip(max=_MARGIN):
        # The end of a word is one more event beside the edits.
        total = counts.sum() + _SMOOTHING * counts.size + share * len(pairs)
        table, end = (counts + _SMOOTHING) / total, share * len(pairs) / total
        rivals = unrelated * np.exp(margin * letters) * (1 - share) / share / end
        shares, flat = _kernel.expect(source, target, table, rivals)
        counts, share = flat.reshape(table.shape), (shares.sum() + 1) / (len(pairs) + 2)
    chosen = np.flatnonzero(shares > _SURE)
    source = source.select(chosen)
    sizes = Sentences(_kernel.align(source, target.select(chosen), table), source.starts)
    return {
        index: _graphones(*pairs[index], each.tolist())
        for index, each in zip(chosen.tolist(), sizes, strict=True)
    }


def _numbered(words: Sequence[str]) -> Sentences:
    """The letters by rank of frequency, from 1: GAP stands for none."""
    text = np.frombuffer("".join(words).encode("utf-32-le", "surrogatepass"), np.int32)
    ranks = np.argsort(np.argsort(-np.bincount(text), kind="stable"))
    letters = np.minimum(ranks[text] + 1, _MOST_LETTERS).astype(np.int32)
    return Sentences(letters, starts_of(np.array(list(map(len, words)))))


def _by_chance(words: Sentences) -> Float64s:
    """The probability of each word, if its letters and its end are drawn one by one."""
    total = len(words.words) + len(words)
    letters = np.bincount(words.words)[words.words] / total
    return np.asarray(np.multiply.reduceat(letters, words.starts[:-1]) * len(words) / total)


def _first_counts(source: Sentences, target: Sentences) -> Float64s:
    """Each letter meets the one that stands as far into the other word, and seldom none."""
    owners = np.repeat(np.arange(len(source)), source.lengths)
    places = (np.arange(len(owners)) - source.starts[owners] + 0.5) / source.lengths[owners]
    facing = target.words[target.starts[owners] + (places * target.lengths[owners]).astype(int)]
    counts = np.zeros((source.words.max() + 1, target.words.max() + 1))
    np.add.at(counts, (source.words, facing), 1)
    counts[:, GAP], counts[GAP] = counts.sum(axis=1) / 10, counts.sum(axis=0) / 10
    return counts


def _graphones(source: str, target: str, sizes: list[int]) -> list[str]:
    spans = pairwise(accumulate(sizes, initial=0))
    return [letter + target[start:end] for letter, (start, end) in zip(source, spans, strict=True)]
