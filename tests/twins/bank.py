"""The bank by its definition: every subset of cepts, with every subset of the unlinked words."""

import math
from collections import Counter, defaultdict
from itertools import combinations, groupby, product
from statistics import fmean
from typing import NamedTuple

from gapsmt.bank.orientations import Step

GAP = None
SOURCE, TARGET = 0, 1


class Pair(NamedTuple):
    source: tuple
    target: tuple
    links: frozenset

    def linked(self, side):
        return {link[side] for link in self.links}

    def cepts(self):
        """The connected components of the links, as (source positions, target positions)."""
        found = []
        for i, j in sorted(self.links):
            touched = [cept for cept in found if i in cept[SOURCE] or j in cept[TARGET]]
            found = [cept for cept in found if cept not in touched]
            sources, targets = zip(({i}, {j}), *touched, strict=True)
            found.append((set().union(*sources), set().union(*targets)))
        return found


class Instance(NamedTuple):
    source: tuple
    target: tuple
    pair: Pair
    number: int


def subsets(items, least=0):
    return (set(c) for size in range(least, len(items) + 1) for c in combinations(items, size))


def runs(positions):
    """The runs of words and of gaps of a segment, as (is words, positions)."""
    span = range(min(positions), max(positions) + 1)
    return [(held, list(run)) for held, run in groupby(span, positions.__contains__)]


def spelling(sentence, positions, width):
    """A segment's words and gaps; None if a gap is too wide."""
    spelt = []
    for held, run in runs(positions):
        if not held and 1 < width < len(run):
            return None
        spelt += [sentence[at] for at in run] if held else [GAP] * (len(run) if width == 1 else 1)
    return tuple(spelt)


def gap_width(settings, side):
    return settings.source_gap_width if side == SOURCE else 1


def segments_around(core, pair, side, settings):
    """The allowed segments whose linked words are `core`, as (spelling, positions)."""
    linked = pair.linked(side)
    for loose in subsets(set(range(len(pair[side]))) - linked):
        positions = core | loose
        spelt = spelling(pair[side], positions, gap_width(settings, side))
        if (
            spelt is not None
            and len(positions) <= settings.max_words
            and spelt.count(GAP) <= settings.max_gaps
            and all(linked.intersection(run) for _, run in runs(positions))
        ):
            yield spelt, tuple(sorted(positions))


def bisegments(pairs, settings):
    """The instances of each (source, target), before any filter."""
    found = defaultdict(list)
    for number, pair in enumerate(pairs):
        cepts = pair.cepts()
        for size in range(1, settings.max_cepts + 1):
            for chosen in combinations(cepts, size):
                sides = [
                    segments_around(set().union(*halves), pair, side, settings)
                    for side, halves in enumerate(zip(*chosen, strict=True))
                ]
                for (source, here), (target, there) in product(*sides):
                    found[source, target].append(Instance(here, there, pair, number))
    return found


def occurrences(pairs, side, settings):
    """How often each segment stands in the text, whatever the links."""
    return Counter(
        spelling(pair[side], positions, gap_width(settings, side))
        for pair in pairs
        for positions in subsets(range(len(pair[side])), 1)
    )


def is_frequent(source, target, count, source_occurrences, settings):
    """The filter. A bi-segment is seen no more often than any beginning of its source stands.

    So one place in the text counts as seen once, even if unlinked words or wide gaps let it be read
    as the same bi-segment in two ways.
    """

    def least(spelt):
        return settings.min_gapped_count if GAP in spelt else settings.min_count

    ends = [end for end, word in enumerate(source, 1) if word is not GAP]
    return count >= least(source + target) and all(
        source_occurrences[source[:end]] >= least(source[: end + 1]) for end in ends
    )


class Lexicon:
    """P(word of `side` | word of the other side), where None is the empty word."""

    def __init__(self, pairs, side):
        self.side, self.counts = side, defaultdict(Counter)
        for pair in pairs:
            for at, word in enumerate(pair[side]):
                for given in self._givens(pair, at):
                    self.counts[given][word] += 1

    def _givens(self, pair, at):
        other = 1 - self.side
        return [pair[other][link[other]] for link in pair.links if link[self.side] == at] or [None]

    def probability(self, word, given):
        return self.counts[given][word] / max(self.counts[given].total(), 1)

    def weight(self, instance):
        """The log lexical weight of Koehn, Och and Marcu (2003)."""
        pair, words = instance.pair, instance.pair[self.side]
        return sum(
            math.log(fmean(self.probability(words[at], given) for given in self._givens(pair, at)))
            for at in instance[self.side]
        )

    def compositional(self, instance):
        """The paper's formula, with the empty word in its sum."""
        words, givens = (
            [instance.pair[side][at] for at in instance[side]]
            for side in (self.side, 1 - self.side)
        )
        return sum(
            math.log(sum(self.probability(word, given) for given in [None, *givens]) / len(givens))
            for word in words
        )


def features(count, source, target):
    """Each half has (instances, occurrences, lexical weight, unlinked words)."""
    values = {"bisegment": math.log(count / source[0]), "rarity": 1 / count}
    values |= {"inverse_bisegment": math.log(count / target[0])}
    values |= {"lexical": target[2], "inverse_lexical": source[2]}
    for side, (instances, occurrences, _, unlinked) in {"source": source, "target": target}.items():
        values[f"{side}_coherence"] = math.log(instances / occurrences)
        values[f"{side}_rarity"] = 1 / occurrences
        values[f"{side}_unlinked"] = unlinked
    return values


def orientations(instance):
    """The step into an instance and the step out of it, as the target is read left to right."""
    pair, here, first = instance.pair, instance.source[0], instance.target[0]
    cepts = pair.cepts()
    others = pair.linked(TARGET) - set(instance.target)
    before = max((at for at in others if at < first), default=-1)
    after = min((at for at in others if at > first), default=len(pair.target))

    def source_word(neighbour, edge):
        members = next((source for source, target in cepts if neighbour in target), {edge})
        return max((at for at in members if at < here), default=min(members))

    def step(start, end, frontier):
        between = set(range(min(start, end) + 1, max(start, end))) - set(instance.source)
        skipped = [min(target) for source, target in cepts if source & between]
        if not skipped:
            return Step.MONOTONE if start < end else Step.SWAP
        if max(skipped) < frontier:
            return Step.BLOCK_MONOTONE if start < end else Step.BLOCK_SWAP
        return Step.RIGHT if start < end else Step.LEFT

    return (
        step(source_word(before, -1), here, before + 1),
        step(here, source_word(after, len(pair.source)), after),
    )
