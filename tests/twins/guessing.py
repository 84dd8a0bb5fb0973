"""Plain twins of the kernels in gapsmt/guessing."""

import math
from collections import Counter
from difflib import SequenceMatcher

from rapidfuzz.distance import Levenshtein

from gapsmt.corpus.vocabulary import GAP


def edit_series(source, target):
    """Every way to write a pair as edits of (source letter, target letter)."""
    if not source and not target:
        yield ()
    for here, there in (1, 1), (1, 0), (0, 1):
        if here <= len(source) and there <= len(target):
            edit = source[0] if here else GAP, target[0] if there else GAP
            yield from ((edit, *rest) for rest in edit_series(source[here:], target[there:]))


def probability(series, table):
    return math.prod(table[edit] for edit in series)


def sizes(series):
    """How many target letters each source letter gives."""
    found, early = [], 0
    for here, there in series:
        found += [0] * (here != GAP)
        if found:
            found[-1] += there != GAP
        else:
            early += 1
    return [found[0] + early, *found[1:]]


def cut(word, known):
    """Each as (before, stem, after)."""
    here, there, size = SequenceMatcher(None, word, known).find_longest_match()
    return [(w[:at], w[at : at + size], w[at + size :]) for w, at in ((word, here), (known, there))]


def relatives(word, words, links, trigrams):
    """The features by pair of ids, for lower-case words, if few of them share a trigram."""
    counts = Counter(bucket for each in words for bucket in trigrams(each))

    def unshared(own, other):
        rarities = {b: math.log((len(words) + 1) / (counts[b] + 1)) for b in trigrams(own)}
        return sum(rarities[b] for b in trigrams(own) - trigrams(other)) / (
            1 + sum(rarities.values())
        )

    def logs(*texts):
        return [math.log(1 + len(text)) for text in texts]

    found, parts = {}, []
    for at, known in enumerate(words):
        (before, stem, after), (own_before, _, own_after) = cut(word, known)
        if len(stem) < 2 or not trigrams(word) & trigrams(known):
            continue
        found[at, GAP] = [
            1,
            *logs(stem, before, own_before, after, own_after),
            float(bool(before and own_before)),
            math.log(1 + Levenshtein.distance(word, known)),
            unshared(word, known),
            unshared(known, word),
            *(math.log(links[at]), 1 / links[at], 0, 0),
        ]
        if len(stem) >= 3 and not own_before and len(own_after) <= 2:
            parts.append((at, len(before), stem, after, own_after))
    for first, start, stem, _, lost in parts:
        for second, middle, head, after, head_lost in parts:
            if start == 0 and middle >= len(stem) and len(after) <= 3:
                found[first, second] = [
                    1,
                    *logs(stem, head, word[len(stem) : middle], after, lost, head_lost),
                    *(math.log(links[first]), math.log(links[second])),
                    *(1 / links[first], 1 / links[second], 0, 0, 0),
                ]
    return found
