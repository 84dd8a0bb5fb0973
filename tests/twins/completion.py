"""Search under a prefix in plain Python: every derivation is tried, with nothing pruned."""

import math
from dataclasses import replace
from functools import cache

from gapsmt.corpus.vocabulary import SENTENCE_END
from gapsmt.decoder.batch import Forced, Request
from gapsmt.decoder.plain.cost import Cost
from gapsmt.decoder.plain.partial import Generator, PartialTranslation
from gapsmt.decoder.plain.transformations import filled, transformations_of
from gapsmt.lm.model import EMPTY_CONTEXT


def best_by_next_word(decoder, request, prefix):
    """For each word that may follow the prefix, or SENTENCE_END, the best score of a completion."""
    options, size = list(transformations_of(decoder, request)), len(request.words)
    limits = prefix.distortion_limit, decoder.system.distortion_limit
    relaxed, usual = (Generator(options, size, request.walls, limit) for limit in limits)
    cost, last = Cost(decoder.system, decoder.weights), len(prefix.starts) - 2
    allowed = [
        set(prefix.allowed[prefix.starts[at] : prefix.starts[at + 1]]) for at in range(last + 1)
    ]

    @cache
    def synthetic(words, positions):
        (option,) = transformations_of(decoder, Request([0], [0], [Forced([0], words)]))
        return replace(option, source_positions=positions)

    def without_context(option):
        states = (EMPTY_CONTEXT,) * len(cost.models)
        return sum(cost.read(states, run)[0] for run in option._runs)

    def steps(partial):
        """Each with what it adds to its own score, and whether it covers any source."""
        at = len(partial.prefix)
        words = prefix.synthetic[at : at + 1 if at < last else None].tolist()

        def instead(score, words, positions):
            step = synthetic(words, positions)
            return step, score - cost.own_scores(step).own - prefix.guess * (at == last)

        for word in words:
            yield *instead(-prefix.insertion, (word,), (partial.source.cursor,)), False
        if partial.source.coverage == usual.everything and at == last and not allowed[at]:
            yield synthetic((), (partial.source.cursor,)), 0, False
        for match in relaxed.reachable(partial.source):
            yield from ((each, 0, True) for each in match)
            best, positions = match[0], match[0].source_positions
            if match is relaxed.starting_at[positions[0]][0]:
                own = cost.own_scores(best).own - prefix.surcharges[positions[0]]
                for word in words:
                    yield *instead(own - prefix.substitution, (word,), positions), True
                if at < last:
                    yield (
                        *instead(own + without_context(best) - prefix.omission, (), positions),
                        True,
                    )

    def take(partial, context, step, covers=True):
        after = (
            partial.after(step) if covers else partial.after(step)._replace(source=partial.source)
        )
        fresh = after.prefix[len(partial.prefix) :]
        return after, *cost.update(context, partial.source, step, fresh)

    @cache
    def finished(source, waiting, context):
        partial = PartialTranslation(source, (), waiting)
        if source.coverage == usual.everything:
            return -math.inf if waiting else cost.read(context.states, cost.end)[0]
        taken = (take(partial, context, step) for step in usual(partial))
        return max((s + finished(p.source, p.waiting, c) for p, s, c in taken), default=-math.inf)

    @cache
    def search(partial, context):
        best = {}
        for step, extra, covers in steps(partial):
            if step._target_mask & filled(partial.waiting):
                continue
            after, score, following = take(partial, context, step, covers)
            pairs = zip(after.words, allowed, strict=False)
            if any(words and word is not None and word not in words for word, words in pairs):
                continue
            if len(after.prefix) > last or not (covers or step._target):
                word = after.words[last] if len(after.prefix) > last else SENTENCE_END
                ends = {word: finished(after.source, after.waiting, following)}
            else:
                ends = search(after, following)
            for word, rest in ends.items():
                best[word] = max(best.get(word, -math.inf), score + extra + rest)
        return best

    found = search(PartialTranslation(), cost.start)
    return {word: score for word, score in found.items() if score > -math.inf}
