"""The context model in plain Python: outcomes from links, and the classifier."""

import math
from collections import Counter

from gapsmt.context.classifier import OUTCOMES, RATE, REACH
from gapsmt.context.outcomes import NO_WORD, OTHER_WORD, Order
from gapsmt.corpus.vocabulary import SENTENCE_END, UNKNOWN


def partners(source_cepts, target_cepts):
    """The first target position of each source word's cept, or None."""
    return [target_cepts.index(cept) if cept >= 0 else None for cept in source_cepts]


def choices(pairs):
    """For all the words of some (source, target, source cepts, target cepts)."""
    linked = [
        (word, None if at is None else target[at])
        for source, target, *cepts in pairs
        for word, at in zip(source, partners(*cepts), strict=True)
    ]
    counts = Counter(each for each in linked if each[1])
    ranked = sorted(counts, key=lambda each: (-counts[each], each))
    return [
        min([e for f, e in ranked if f == word].index(other), OTHER_WORD) if other else NO_WORD
        for word, other in linked
    ]


def templates(_source, target, source_cepts, target_cepts):
    """(Order, the word between or None) for each source word, or None if no linked word follows."""
    places = partners(source_cepts, target_cepts)
    for at, a in enumerate(places):
        b = next((each for each in places[at + 1 :] if each is not None), None)
        if b is None or a in (None, b):
            yield None if b is None else (Order.KEPT, None)
            continue
        between = max(a, b) - 1
        is_joined = places[at + 1] is not None and target_cepts[between] < 0
        is_joined = is_joined and target_cepts[between - 1] == target_cepts[min(a, b)]
        yield Order(b < a), target[between] if is_joined else None


def _combined(key, value):
    key = (key ^ value) * 0x9E3779B97F4A7C15 % 2**64
    return key ^ key >> 32


def rows(sentence, at, patterns, classes, row_count):
    places = range(at - REACH, at + REACH + 1)
    words = [sentence[each] if 0 <= each < len(sentence) else SENTENCE_END for each in places]
    cells = words + [int(classes[word if word < len(classes) else UNKNOWN]) for word in words]
    for pattern in patterns:
        key = _combined(0, pattern)
        for bit, cell in enumerate(cells):
            key = _combined(key, cell) if pattern >> bit & 1 else key
        yield (key >> 32) * row_count >> 32


def probabilities(table, rows):
    odds = [math.exp(sum(table[row][k] for row in rows)) for k in range(OUTCOMES)]
    return [each / sum(odds) for each in odds]


def learn(examples, row_count):
    """The table after AdaGrad on these (rows, outcome)."""
    table, squares = [[0.0] * OUTCOMES for _ in range(row_count)], [0.0] * row_count
    for own, outcome in examples:
        gradient = [(k == outcome) - p for k, p in enumerate(probabilities(table, own))]
        for row in own if gradient[outcome] >= 0.01 else ():
            squares[row] += sum(each**2 for each in gradient) / 4
            step = RATE / math.sqrt(1 + squares[row])
            table[row] = [old + step * each for old, each in zip(table[row], gradient, strict=True)]
    return table
