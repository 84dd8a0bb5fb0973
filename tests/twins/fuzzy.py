"""Fuzzy matches by comparing with every pair, and their features from the definitions."""

from itertools import pairwise

from rapidfuzz.distance import Levenshtein


def nearest(corpora, query, count, least):
    """Rows of (similarity, corpus, pair); a corpus is a list of (source, target, links)."""
    rows = []
    for index, corpus in enumerate(corpora):
        for pair, (source, _, _) in enumerate(corpus):
            length = max(len(query), len(source))
            rows.append(((length - Levenshtein.distance(query, source)) / length, index, pair))
    return sorted((row for row in rows if row[0] >= least), reverse=True)[:count]


def tie(corpus, source, word):
    """The offset of the source word that a target word is tied to in a corpus, or -1."""
    frequency, best, tied = sum(target.count(word) for _, target, _ in corpus), 0.1, -1
    for at, own in enumerate(source):
        places = sorted(
            (words[start:], number, start, target)
            for number, (words, target, _) in enumerate(corpus)
            for start in range(len(words))
            if words[start] == own
        )
        if (size := min(len(places), 16)) > 1:
            share = sum(word in places[n * len(places) // size][-1] for n in range(size)) / size
            dice = 2 * share * len(places) / (len(places) + frequency)
            if share > 0.75 and dice > best:
                best, tied = dice, at
    return tied


def features(corpora, query, matches, translation):
    """The first corpus is the concordance."""
    if not matches:
        return [0, 0, 0]
    best, total = matches[0][0], sum(row[0] ** 2 for row in matches)
    distance, words, bigrams = 0, {}, {}
    for similarity, index, pair in reversed(matches):
        source, target, links = corpora[index][pair]
        unlinked = set(range(len(target))) - {there for _, there in links}
        ties = [(tie(corpora[0], source, target[at]), at) for at in unlinked]
        gaps = {there for here, there in links + ties if here >= 0 and source[here] not in query}
        gapped = [0 if at in gaps else word for at, word in enumerate(target)]
        distance += best * similarity**2 / total * Levenshtein.distance(translation, gapped)
        words |= dict.fromkeys(filter(None, gapped), similarity**2 / best)
        bigrams |= dict.fromkeys(filter(all, pairwise(gapped)), similarity**2 / best)
    return [
        -distance,
        -sum(weight for word, weight in words.items() if word not in translation),
        -sum(weight for bigram, weight in bigrams.items() if bigram not in pairwise(translation)),
    ]
