"""The strategies and the heuristic against brute force, with weights of either sign."""

import math
import random

import numpy as np
import pytest
from twins.bank_systems import bank_of, best_scores, random_request, random_system, random_weights

from gapsmt import GapsmtError
from gapsmt.corpus.vocabulary import FIRST_WORD, GAP
from gapsmt.decoder.batch import Batch, Request
from gapsmt.decoder.decoder import Decoder
from gapsmt.decoder.plain import budget
from gapsmt.decoder.plain.decoding import decode
from gapsmt.decoder.plain.strategies import STRATEGIES, astar, exact, multistack
from gapsmt.decoder.system import System
from gapsmt.framework import BudgetError, SearchSpace

CLOSE = 1e-6


def decoder_of(seed, folder, **settings):
    system = random_system(seed, folder, **settings)
    return Decoder(system, random_weights(seed, system))


@pytest.fixture(scope="module", params=range(100, 124))
def spaces(request, tmp_path_factory):
    """Sentences whose floor comes from the narrowest beam, with their brute-force lists."""
    decoder = decoder_of(request.param, tmp_path_factory.mktemp("bank"))
    rng = random.Random(request.param)
    spaces = [SearchSpace(decoder, random_request(rng, length), 1) for length in (0, 1, 3, 4)]
    return [(space, best_scores(space)) for space in spaces]


def test_no_completion_passes_the_bound(spaces):
    def best_completion(space, hypothesis):
        steps = space.transformations(hypothesis)
        scores = [best_completion(space, space.apply(hypothesis, each)) for each in steps]
        best = hypothesis.score if space.is_complete(hypothesis) else max([-math.inf, *scores])
        assert best <= space.bound(hypothesis) + CLOSE
        return best

    for space, expected in spaces:
        assert best_completion(space, space.start()) == max(expected.values())


@pytest.mark.parametrize("strategy", [astar, exact])
@pytest.mark.parametrize(("nbest", "has_floor"), [(1, True), (1, False), (7, True)])
def test_exact_strategies_give_the_top_of_brute_force(
    spaces, strategy, nbest, has_floor, monkeypatch
):
    if not has_floor:
        monkeypatch.setattr(SearchSpace, "_floor", lambda *_: -math.inf)
    for space, expected in spaces:
        found = {each._partial.words: each.score for each in strategy(space, nbest)}
        assert list(found.values()) == pytest.approx(list(expected.values())[:nbest], abs=CLOSE)
        assert found == pytest.approx({words: expected[words] for words in found}, abs=CLOSE)


@pytest.mark.parametrize("seed", range(6))
def test_on_longer_sentences_exact_strategies_agree_with_a_huge_beam(seed, tmp_path):
    decoder = decoder_of(seed, tmp_path, distortion_limit=3)
    requests = [random_request(random.Random(seed), 7)]
    expected = decoder.decode(Batch.of(requests), beam=100_000, nbest=3)
    for strategy in astar, exact:
        found = decode(strategy, decoder, requests, beam=1, nbest=3)
        np.testing.assert_allclose(found.scores, expected.scores, atol=2e-4)


def test_multistack_mends_its_errors_as_the_beam_widens(tmp_path):
    errors = {1: 0, 1000: 0}
    for seed in range(10):
        decoder = decoder_of(seed, tmp_path / str(seed))
        request = random_request(random.Random(seed), 4)
        best = exact(SearchSpace(decoder, request), 1)[0].score
        for beam in errors:
            errors[beam] += (
                multistack(SearchSpace(decoder, request, beam), 1)[0].score < best - CLOSE
            )
    assert errors[1] > errors[1000] == 0


@pytest.mark.parametrize(("seed", "length"), [*((seed, 20) for seed in range(8)), (8, 1100)])
def test_multistack_always_finds_a_translation(seed, length, tmp_path):
    system = random_system(seed, tmp_path, distortion_limit=seed % 5)
    weights = random_weights(seed, system)
    weights[system.feature_names.index("target_gaps")] = 20  # a lure into dead ends
    space = SearchSpace(Decoder(system, weights), random_request(random.Random(seed), length), 1)
    assert [each.covered for each in multistack(space, 1)] == [length]


@pytest.mark.parametrize("name", STRATEGIES)
def test_a_strategy_gives_the_arrays_that_the_beam_gives(name, tmp_path):
    decoder, rng = decoder_of(1, tmp_path), random.Random(4)
    requests = [random_request(rng, length) for length in (3, 0, 2)]
    ours = decode(STRATEGIES[name], decoder, requests, beam=1000, nbest=2)
    theirs = decoder.decode(Batch.of(requests), beam=1000, nbest=2)
    for field in "starts", "features", "scores", "segments", "segment_starts":
        np.testing.assert_allclose(getattr(ours, field), getattr(theirs, field), 0, 2e-4)
    assert ours.translations.words.tolist() == theirs.translations.words.tolist()


@pytest.mark.parametrize("strategy", [astar, exact])
@pytest.mark.parametrize(("limit", "unit"), [("HYPOTHESES", "hypotheses"), ("LOOK_UPS", "n-gram")])
def test_past_its_budget_an_exact_strategy_says_so(strategy, limit, unit, tmp_path, monkeypatch):
    monkeypatch.setattr(budget, limit, 3)
    space = SearchSpace(decoder_of(1, tmp_path), random_request(random.Random(0), 8))
    with pytest.raises(BudgetError, match=f"budget of 3 {unit}"):
        strategy(space, 1)


@pytest.mark.parametrize(
    "strategy", [lambda *_: [], lambda *_: None, lambda space, _: [space.start()], lambda *_: ["x"]]
)
def test_a_strategy_that_gives_no_translation_is_an_error(strategy, tmp_path):
    requests = [random_request(random.Random(0), 3)]
    with pytest.raises(GapsmtError, match="complete hypotheses"):
        decode(strategy, decoder_of(1, tmp_path), requests, beam=1, nbest=1)


def test_the_bound_knows_that_the_last_step_has_no_step_out(tmp_path):
    system = random_system(1, tmp_path)
    weights = np.array([float("forward" in name) for name in system.feature_names])
    space = SearchSpace(Decoder(system, weights), random_request(random.Random(0), 1))
    assert weights.any()
    assert space.bound(space.start()) == max(best_scores(space).values()) == 0


def test_hypotheses_with_other_waiting_words_have_other_states(tmp_path):
    a, b, x, p, q = range(FIRST_WORD, FIRST_WORD + 5)
    system = System(bank_of([((a,), (x, GAP, p)), ((a,), (x, GAP, q))], tmp_path), {}, {})
    space = SearchSpace(Decoder(system, np.ones(2)), Request([a, b], [a, b]))
    successors = [space.apply(space.start(), each) for each in space.transformations(space.start())]
    assert len({space.state(each) for each in successors if each.has_gap}) == 2
