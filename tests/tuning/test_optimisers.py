import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import rosen, rosen_der
from twins import tuning as twin

from gapsmt.corpus.sentences import Sentences
from gapsmt.metrics.statistics import COLUMNS, References
from gapsmt.support.arrays import starts_of
from gapsmt.support.bfgs import minimise
from gapsmt.tuning import _kernel
from gapsmt.tuning.gradient import GradientAscent
from gapsmt.tuning.mert import CoordinateAscent, line_search
from gapsmt.tuning.pool import Pool
from gapsmt.tuning.restarts import best_of
from gapsmt.tuning.settings import TuningSettings
from gapsmt.tuning.smoothed import length_bias, log_smoothed
from gapsmt.tuning.space import METRICS, Space, unit

both_metrics = pytest.mark.parametrize("metric", ["nist", "bleu"])
seeds = st.integers(0, 10**6)


def toy_space(metric, sentences=12, candidates=15, seed=0):
    """With a second reference that is longer, so that the closest length varies."""
    toy = twin.ToyDecoder(sentences, candidates, seed=seed)
    longer = Sentences.of([*words[1:], 1, 2, 3] for words in toy.references[0])
    pool = Pool.of(toy(toy.start, candidates), References([*toy.references, longer]))
    return Space(pool, metric)


def random_direction(space, seed):
    return unit(np.random.default_rng(seed).normal(size=space.dimensions))


def differences(function, point, step=2e-3):
    moves = step * np.eye(len(point))
    return [(function(point + move) - function(point - move)) / (2 * step) for move in moves]


@given(seeds, st.sampled_from([4, 8, 36]), st.sampled_from([0.1, 1, 20]))
def test_the_kernel_equals_its_twin(seed, width, scale):
    random = np.random.default_rng(seed)
    starts = starts_of(random.integers(1, 70, 3))
    features, statistics, weights, gains = (
        random.normal(size=shape).astype(np.float32)
        for shape in [(starts[-1], width), (starts[-1], COLUMNS), width, COLUMNS]
    )
    weights *= scale
    lists = features, statistics, starts
    probabilities, totals = _kernel.expect(*lists, weights)
    expected = twin.expect(*lists, weights)
    assert probabilities == pytest.approx(expected[0], abs=1e-4)
    assert totals == pytest.approx(expected[1], abs=1e-3)
    gradient = twin.gradient(*lists, expected[0], gains)
    assert _kernel.gradient(*lists, probabilities, gains) == pytest.approx(gradient, abs=2e-3)


@both_metrics
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("alpha", [1, 6])
def test_gradients_match_finite_differences(metric, seed, alpha):
    space = toy_space(metric)
    point, current, initial = (random_direction(space, seed + 10 * n) for n in range(3))
    point *= 1.5
    ascent = GradientAscent(space, TuningSettings(), current, initial)
    for function in (
        lambda weights: log_smoothed(space, weights, alpha),
        lambda weights: ascent.loss(weights, alpha, bias=2.0),
    ):
        expected = differences(lambda weights, f=function: f(weights)[0], point)
        assert np.abs(expected).max() > 0.01
        assert function(point)[1] == pytest.approx(expected, abs=2e-4)


@both_metrics
@pytest.mark.parametrize("seed", range(4))
def test_the_smoothed_metric_tends_to_the_true_one(metric, seed):
    space = toy_space(metric)
    direction = random_direction(space, seed)
    errors = [
        abs(math.exp(log_smoothed(space, direction, alpha)[0]) / space.true_score(direction) - 1)
        for alpha in (1, 1e3, 1e6)
    ]
    assert errors[0] > errors[1] > errors[2]
    assert errors[2] < 1e-6


@given(seeds, st.integers(1, 12))
def test_envelopes_hold_the_winner_at_every_step(seed, values):
    """Few distinct values make lines that are parallel, that coincide, or that meet in a point."""
    random = np.random.default_rng(seed)
    size = random.integers(1, 20)
    intercepts, slopes = random.integers(0, values, (2, size)).astype(float)
    starts = np.array([0, size])
    rows, steps = _kernel.envelopes(intercepts, slopes.astype(np.float32), starts)
    assert (np.diff(steps) > 0).all()
    for step in twin.probes(intercepts, slopes, starts):
        assert rows[np.searchsorted(steps, step) - 1] == np.argmax(intercepts + step * slopes)


@both_metrics
@pytest.mark.parametrize("seed", range(12))
def test_the_line_search_equals_brute_force(metric, seed):
    space = toy_space(metric, sentences=5, candidates=7, seed=seed)
    pool = space.pool
    intercepts = space.model_scores(random_direction(space, seed)).astype(float)
    slopes = pool.features[:, seed % space.dimensions].copy()

    def score_at(step):
        winners = twin.winners(intercepts + step * slopes.astype(float), pool.starts)
        return METRICS[metric](pool.totals(winners))

    step, reached = line_search(space, intercepts, slopes)
    assert reached == pytest.approx(score_at(step))
    assert reached == pytest.approx(
        max(map(score_at, twin.probes(intercepts, slopes, pool.starts)))
    )


@both_metrics
def test_mert_ends_where_no_feature_helps(metric):
    space = toy_space(metric)
    direction = CoordinateAscent(space)(random_direction(space, 0))
    intercepts = space.model_scores(direction).astype(float)
    for slopes in space.pool.features.T[: space.dimensions]:
        _, reached = line_search(space, intercepts, slopes.copy())
        assert reached <= space.true_score(direction) * 1.001


def test_bfgs_follows_a_curved_valley_to_its_end():
    def loss(point):
        return rosen(point), rosen_der(point)

    found = minimise(loss, np.array([-0.5, 0.8]), first_step=0.1, least_gain=1e-12)
    assert found == pytest.approx([1, 1], abs=1e-4)


def test_the_length_bias_is_the_expected_length_less_the_winners():
    features, statistics = np.array([[1], [-1]], np.float32), np.zeros((2, COLUMNS), np.float32)
    statistics[:, 0] = 10, 14
    space = Space(Pool(features, statistics, np.array([0, 2])), "bleu")
    assert length_bias(space, np.ones(1), math.log(3) / 2) == pytest.approx(1)


def test_a_restart_must_win_by_the_margin():
    space = toy_space("nist")
    starts = sorted((random_direction(space, seed) for seed in range(3)), key=space.true_score)
    gain = space.true_score(starts[2]) / space.true_score(starts[0]) - 1
    assert best_of(lambda start: start, space, starts, 0.9 * gain, 1) is starts[2]
    assert best_of(lambda start: start, space, starts, 1.1 * gain, 1) is starts[0]


def test_rounding_error_does_not_make_a_constant_feature_free():
    features = np.array([[1, -300], [2, np.nextafter(np.float32(-300), 0)]], dtype=np.float32)
    space = Space(Pool(features, np.zeros((2, COLUMNS), np.float32), np.array([0, 2])), "bleu")
    assert space.weights(np.array([-1.0]), np.array([3.0, 5.0])).tolist() == [-3, 5]


def test_the_kernel_refuses_lists_that_do_not_fit_their_rows():
    for starts in [0, 3], [0, 0, 2], [1, 2]:
        with pytest.raises(ValueError, match="lists must cover"):
            _kernel.envelopes(np.zeros(2), np.zeros(2, np.float32), np.array(starts))
