"""The kernel against its twin, on random systems with gaps, orientations and several streams."""

import random
from collections import Counter

import numpy as np
import pytest
from twins.bank_systems import (
    COUNTED,
    TARGET_WORDS,
    bank_of,
    best_scores,
    random_model,
    random_request,
    random_system,
    random_weights,
)
from twins.refine import neighbours, replay, steps_of

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import GAP
from gapsmt.decoder.batch import Batch, Derivation, Request
from gapsmt.decoder.decoder import Decoder
from gapsmt.decoder.plain.space import SearchSpace
from gapsmt.decoder.system import System
from gapsmt.metrics.statistics import References
from gapsmt.refinement.climber import OPERATIONS, Climber, Oracle, paraphrase_weight
from gapsmt.refinement.oracle import sentence_bleu

CLOSE = 5e-4
IN_THE_BANK = OPERATIONS[:-1]


@pytest.fixture(scope="module", params=range(12))
def case(request, tmp_path_factory):
    system = random_system(request.param, tmp_path_factory.mktemp("bank"))
    return Decoder(system, random_weights(request.param, system)), request.param


def poor_starts(case, lengths=(1, 3, 6, 11)):
    """The derivations that the opposite weights like best.

    They have no guesses, whose options are named by their rank under one set of weights.
    """
    decoder, seed = case
    rng, contrary = random.Random(seed), Decoder(decoder.system, -decoder.weights)
    for length in lengths:
        request = random_request(rng, length)._replace(forced=(), guesses=())
        start = Derivation.of(contrary.decode(Batch.of([request])), 0)
        yield rng, request, SearchSpace(decoder, request), start


def score_of(decoder, derivation):
    return derivation.features @ decoder.weights


def checked_neighbours(decoder, space, end, operations):
    """The derivation is one that the twin allows, with the same words and score."""
    steps = steps_of(space, end)
    replayed = replay(space, steps)
    assert space.is_complete(replayed)
    assert list(replayed._partial.words) == end.words
    assert replayed.score == pytest.approx(score_of(decoder, end), abs=CLOSE)
    edited = (each for name in operations for each in neighbours(space, steps, name))
    return [replayed, *filter(None, (replay(space, each) for each in edited))]


@pytest.mark.parametrize("operations", [*([name] for name in IN_THE_BANK), IN_THE_BANK], ids=str)
def test_a_climb_ends_where_no_neighbour_is_better(case, operations):
    decoder, _ = case
    for _, request, space, start in poor_starts(case):
        end, edits = Climber(decoder, operations).climb(request, start)
        own, *others = checked_neighbours(decoder, space, end, operations)
        assert all(each.score < own.score + CLOSE for each in others)
        assert (score_of(decoder, end) > score_of(decoder, start)) == any(edits)
        assert {name for name, n in zip(OPERATIONS, edits, strict=True) if n} <= set(operations)


def test_the_oracle_ends_where_no_neighbour_has_more_bleu(case):
    decoder, _ = case
    for rng, request, space, start in poor_starts(case):
        oracle = Oracle(*(rng.choices(TARGET_WORDS, k=rng.randrange(most)) for most in (20, 3, 3)))
        end, _ = Climber(decoder, IN_THE_BANK).climb(request, start, oracle=oracle)
        found = [
            each._partial.words for each in checked_neighbours(decoder, space, end, IN_THE_BANK)
        ]
        lines = Sentences.of([*oracle.before, *w, *oracle.after] for w in [*found, start.words])
        references = References([Sentences.of([oracle.reference])])
        bleu = sentence_bleu(references.statistics(lines, np.zeros(len(lines), np.int64)))
        assert bleu[0] == pytest.approx(bleu.max())


def test_an_extra_model_counts_as_if_it_scored_whole_sentences(case):
    decoder, seed = case
    model = random_model(random.Random(seed), 6)

    def scores(words):
        return (3 * model.word_scores(Sentences.of([words]))).tolist()

    for _, request, space, start in poor_starts(case, (4, 16)):
        operations = ["replace", "swap"]  # so few edits that the shortlist holds them all
        end, _ = Climber(decoder, operations).climb(request, start, extra_models=scores)
        found = checked_neighbours(decoder, space, end, operations)
        totals = [each.score + sum(scores(each._partial.words)) for each in found]
        assert totals[0] > max(*totals, score_of(decoder, start) + sum(scores(start.words))) - CLOSE


def test_frozen_words_stay_and_the_rest_still_climbs(case):
    decoder, _ = case
    for _, request, space, start in poor_starts(case):
        frozen = start.words[::2]
        end, _ = Climber(decoder, IN_THE_BANK).climb(request, start, frozen=frozen)
        assert Counter(frozen) <= Counter(end.words)
        own, *others = checked_neighbours(decoder, space, end, IN_THE_BANK)
        allowed = [each for each in others if Counter(frozen) <= Counter(each._partial.words)]
        assert all(each.score < own.score + CLOSE for each in allowed)


def test_paraphrases_pay_for_their_pivots(case):
    decoder, _ = case
    for _, request, _, start in poor_starts(case):
        plain, _ = Climber(decoder, IN_THE_BANK).climb(request, start)
        end, edits = Climber(decoder).climb(request, plain)
        total = score_of(decoder, end) + paraphrase_weight(decoder) * end.paraphrase
        assert (total > score_of(decoder, plain)) == any(edits)


def test_forced_decoding_finds_the_best_derivation_of_just_the_reachable(case):
    decoder, _ = case
    for rng, request, space, _ in poor_starts(case, (1, 3, 4)):
        best = best_scores(space)
        for words in rng.sample(sorted(best), min(len(best), 20)):
            (found,) = decoder.force([request], words)
            assert tuple(found.words) == words
            assert score_of(decoder, found) == pytest.approx(best[words], abs=CLOSE)
            assert (decoder.force([request], words[1:]) is not None) == (words[1:] in best)
            both = decoder.force([request, request], words * 2)
            assert both[0].words + both[1].words == list(words * 2)


def test_a_paraphrase_reaches_a_gapped_target_through_a_gapped_pivot(tmp_path):
    mange, avale, pas, does, eat, swallow, not_, stone = range(4, 12)
    bank = bank_of(
        [
            ((mange,), (does, GAP, eat)),
            ((avale,), (does, GAP, eat)),
            ((avale,), (does, GAP, swallow)),
            ((pas,), (not_,)),
            ((stone,), (does, eat)),  # the same words without the gap are no pivot
            ((stone,), (does, GAP, stone)),
        ],
        tmp_path,
    )
    system = System(bank, {}, COUNTED)
    decoder = Decoder(system, np.zeros(len(system.feature_names)))
    climber = Climber(decoder)
    request = Request([mange, pas], [50, 51])
    (start,) = decoder.force([request], [does, not_, eat])
    end, edits = climber.climb(request, start, oracle=Oracle([does, not_, swallow]))
    assert (end.words, edits) == ([does, not_, swallow], [0, 0, 0, 0, 0, 0, 1])
    assert end.paraphrase == pytest.approx(np.log(1 / 2))
    assert stone not in climber.climb(request, start, oracle=Oracle([does, not_, stone]))[0].words
