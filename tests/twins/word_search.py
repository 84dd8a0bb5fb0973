"""The word-based search in plain Python: sets for coverage, and dictionaries for stacks."""

from collections import defaultdict
from functools import cache
from math import inf

import numpy as np

EMPTY_WORD, SENTENCE_END = -1, 3


def search(problem, language_model, pruning):
    """The best moves and their score. A state is (free positions, LM state, words so far)."""
    size = len(problem.nulls)

    @cache
    def step(context, word):
        scores, nexts = language_model.steps(np.uint32([context]), np.int32([word]))
        return problem.language_model_weight * float(scores[0]), int(nexts[0])

    stacks, finished = defaultdict(dict), []
    stacks[0, 0][frozenset(range(size)), language_model.start, 0] = 0.0, ()
    for covered in range(size + 1):
        for inserted in range(pruning.insertions + 1):
            for state, (score, moves) in pruned(stacks[covered, inserted], problem, pruning):
                free, context, length = state
                if not free:
                    end = step(context, SENTENCE_END)[0] + problem.lengths[length]
                    finished.append((list(moves), score + end))
                for move, gain in choices(free, length, inserted, problem, pruning):
                    word, first, fertility = move
                    left = free - set(range(first, first + fertility))
                    after = left, context, length
                    if word != EMPTY_WORD:
                        fluency, following = step(context, problem.words[word])
                        gain, after = gain + fluency, (left, following, length + 1)
                    stack = stacks[covered + fertility, 0 if fertility else inserted + 1]
                    if score + gain > stack.get(after, [-inf])[0]:
                        stack[after] = score + gain, (*moves, list(move))
    return max(finished, key=lambda solution: solution[1])


def choices(free, length, inserted, problem, pruning):
    if inserted < pruning.insertions:
        for word in range(len(problem.words)):
            yield (word, 0, 0), problem.fertilities[word, 0]
    if free and not inserted and (length or len(free) > 1):
        yield (EMPTY_WORD, min(free), 1), problem.nulls[min(free)]
    for first in (j for j in free if j < min(free) + pruning.window):
        for word in (e for e in problem.candidates[first].tolist() if e >= 0):
            for fertility in range(1, problem.fertilities.shape[1]):
                run = range(first, first + fertility)
                if free.issuperset(run):
                    links = sum(problem.translations[word, run] + problem.alignments[length, run])
                    yield (word, first, fertility), links + problem.fertilities[word, fertility]


def pruned(stack, problem, pruning):
    def outlook(item):
        (free, _, length), (score, _) = item
        return score + sum(problem.estimates[length, j] for j in free)

    kept = sorted(stack.items(), key=outlook, reverse=True)[: pruning.beam]
    return [item for item in kept if outlook(item) >= pruning.beta * outlook(kept[0])]
