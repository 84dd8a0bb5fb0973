"""WER, mWER, PER and SER, in per cent."""

from collections import Counter
from collections.abc import Callable, Sequence

from rapidfuzz.distance import Levenshtein

from gapsmt.corpus.sentences import Sentences

_Distance = Callable[[list[int], list[int]], int]


def wer(output: Sentences, references: Sequence[Sentences]) -> float:
    """Word error rate: edits to reach the first reference, over its length."""
    return mwer(output, references[:1])


def mwer(output: Sentences, references: Sequence[Sentences]) -> float:
    """WER against the nearest reference of each sentence."""
    return _rate(Levenshtein.distance, output, references)


def per(output: Sentences, references: Sequence[Sentences]) -> float:
    """Position-independent error rate: mWER when words may move for free."""
    return _rate(_bag_distance, output, references)


def ser(output: Sentences, references: Sequence[Sentences]) -> float:
    """Sentence error rate: the sentences that equal none of their references."""
    errors = sum(
        words.tolist() not in [candidate.tolist() for candidate in candidates]
        for words, *candidates in zip(output, *references, strict=True)
    )
    return 100 * errors / len(output)


def _bag_distance(left: list[int], right: list[int]) -> int:
    return max(len(left), len(right)) - (Counter(left) & Counter(right)).total()


def _rate(distance: _Distance, output: Sentences, references: Sequence[Sentences]) -> float:
    """Of two references as near, the longer counts, whatever their order."""
    errors = length = 0
    for words, *candidates in zip(output, *references, strict=True):
        edits, minus_length = min(
            (distance(words.tolist(), c.tolist()), -len(c)) for c in candidates
        )
        errors += edits
        length -= minus_length
    return 100 * errors / max(length, 1)
