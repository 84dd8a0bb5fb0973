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


class Learnt:
    """The mixture of learnt.hpp, by whole histories. `trained(history, word)` is a probability."""

    def __init__(self, trained, is_trained_state, lightly):
        self.trained, self.is_trained_state = trained, is_trained_state
        self.first_shares = (0, 0.03) if lightly else (0.01, 0.15)
        self.followers = defaultdict(list)
        self.shares, self.trials = {}, Counter()

    def levels(self, history, word):
        """The class, share and probability of each matching context, longest first."""
        for length in range(min(3, len(history)), -1, -1):
            context = history[len(history) - length :]
            if seen := self.followers[context]:
                sizes = [len(seen) > most for most in (1, 4, 32)]
                kind = length, self.is_trained_state(context), sum(sizes)
                weight = sum(k for k, follower in enumerate(seen, 1) if follower == word)
                share = self.shares.get(kind, self.first_shares[length > 0])
                yield kind, share, weight / sum(range(len(seen) + 1))

    def mixed(self, levels, trained):
        if not levels:
            return trained
        _, share, own = levels[0]
        return share * own + (1 - share) * self.mixed(levels[1:], trained)

    def scores(self, sentence):
        words = marked(sentence)
        events = [(words[:at], words[at]) for at in range(1, len(words))]
        return [math.log(self.mixed([*self.levels(*e)], self.trained(*e))) for e in events]

    def add(self, sentence):
        words = marked(sentence)
        for at, word in enumerate(words[1:], 1):
            levels, trained = [*self.levels(words[:at], word)], self.trained(words[:at], word)
            left = 1 / self.mixed(levels, trained)
            for depth, (kind, share, own) in enumerate(levels):
                reached = left * self.mixed(levels[depth:], trained)
                self.trials[kind] = min(self.trials[kind] + reached, 2000)
                change = (left * share * own - reached * share) / (self.trials[kind] + 20)
                self.shares[kind], left = share + change, left * (1 - share)
            for first in range(max(0, at - 3), at + 1):
                self.followers[words[first:at]].append(word)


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
