"""Kneser-Ney smoothing, back-off and exchange clustering, straight from their definitions."""

import math
import struct
from collections import Counter, defaultdict
from itertools import pairwise

from gapsmt.corpus.vocabulary import FIRST_WORD, SENTENCE_END, SENTENCE_START, UNKNOWN


def marked(sentence):
    return (SENTENCE_START, *sentence, SENTENCE_END)


def discounts(counts):
    n = Counter(counts)
    if all(n[k] for k in (1, 2, 3, 4)):
        y = n[1] / (n[1] + 2 * n[2])
        estimates = [k - (k + 1) * y * n[k + 1] / n[k] for k in (1, 2, 3)]
        if min(estimates) > 0:
            return [0, *estimates]
    return [0, 0.5, 1, 1.5]


class KneserNey:
    """The interpolated form, with no back-off weights and no states."""

    def __init__(self, sentences, order, min_counts, compact=False):
        self.order = order
        raw = Counter(
            sentence[first : first + length]
            for sentence in map(marked, sentences)
            for length in range(1, order + 1)
            for first in range(len(sentence) - length + 1)
        )
        del raw[SENTENCE_START,]
        left_words = Counter(ngram[1:] for ngram in raw)
        self.followers = defaultdict(dict)
        by_order = defaultdict(list)
        for ngram, count in raw.items():
            keeps_raw = len(ngram) == order or ngram[0] == SENTENCE_START
            adjusted = count if keeps_raw else left_words[ngram]
            self.followers[ngram[:-1]][ngram[-1]] = adjusted
            by_order[len(ngram)].append(adjusted)
        self.discounts = {length: discounts(counts) for length, counts in by_order.items()}
        self.kept = {ngram for ngram, count in raw.items() if count >= min_counts[len(ngram) - 1]}
        if compact:  # a context goes if its suffix occurs once
            self.kept -= {ngram for ngram in raw if raw[ngram[1:-1]] == 1}
        self.kept |= {(UNKNOWN,), (SENTENCE_END,)}
        self.words = {ngram[0] for ngram in self.kept if len(ngram) == 1}

    def probability(self, context, word):
        lower = self.probability(context[1:], word) if context else 1 / len(self.words)
        followers = self.followers.get(context)
        if not followers:
            return lower
        discount, total = self.discounts[len(context) + 1], sum(followers.values())
        own = {
            follower: (count - discount[min(count, 3)]) / total
            for follower, count in followers.items()
            if (*context, follower) in self.kept
        }
        return own.get(word, 0) + (1 - sum(own.values())) * lower

    def scores(self, sentence):
        words = marked(word if word in self.words else UNKNOWN for word in sentence)
        return [
            math.log(self.probability(words[max(0, end - self.order + 1) : end], words[end]))
            for end in range(1, len(words))
        ]


def backoff_scores(entries, order, sentence):
    """Scores by the ARPA rule. `entries` maps tuples of words to (score, back-off weight)."""

    def score(context, word):
        if (*context, word) in entries:
            return entries[(*context, word)][0]
        return entries.get(context, (0, 0))[1] + score(context[1:], word)

    words = ("<s>", *(word if (word,) in entries else "<unk>" for word in sentence), "</s>")
    return [score(words[max(0, end - order + 1) : end], words[end]) for end in range(1, len(words))]


def packed_step(unigrams, states, arcs, state, word):
    """One step through exact tables, given as lists of rows, by scanning a state's slots."""
    first, end, score = unigrams[word if word < len(unigrams) else UNKNOWN]
    if state == 0:
        return as_float(score), first
    first_arc, distance, backoff = states[state]
    for following, score in arcs[first_arc : states[state + 1][0]]:
        if first <= following < end:
            return as_float(score), following
    score, following = packed_step(unigrams, states, arcs, distance and state - distance, word)
    return as_float(backoff) + score, following


def as_float(bits):
    return struct.unpack("f", struct.pack("I", bits))[0]


def class_likelihood(sentences, classes):
    """The objective of exchange clustering, with its terms rounded as the kernel rounds them."""
    pairs = [
        pair for words in map(marked, sentences) for pair in pairwise(classes[w] for w in words)
    ]

    def n_log_n(items):
        return sum(int(n * math.log(n) * 2**16) for n in Counter(items).values())

    return n_log_n(pairs) - 2 * n_log_n(first for first, _ in pairs)


def exchange(sentences, vocabulary_size, count, passes):
    frequencies = Counter(word for words in sentences for word in words if word >= FIRST_WORD)
    words = sorted(frequencies, key=lambda word: (-frequencies[word], word))
    classes = [word if word < FIRST_WORD else UNKNOWN for word in range(vocabulary_size)]
    for rank, word in enumerate(words):
        classes[word] = FIRST_WORD + rank % count
    for word in words * passes:
        likelihoods = {}
        for candidate in [classes[word], *range(FIRST_WORD, FIRST_WORD + count)]:
            classes[word] = candidate
            likelihoods[candidate] = class_likelihood(sentences, classes)
        classes[word] = max(likelihoods, key=likelihoods.get)
    return classes
