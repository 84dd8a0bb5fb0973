from dataclasses import replace

import numpy as np
import pytest
from twins.tuning import ToyDecoder

from gapsmt.corpus.sentences import Sentences
from gapsmt.metrics.statistics import References
from gapsmt.support.errors import GapsmtError
from gapsmt.support.parallel import spread_over
from gapsmt.tuning.pool import NBestLists, Pool
from gapsmt.tuning.rounds import TuningSettings, tune_weights
from gapsmt.tuning.settings import THOROUGH
from gapsmt.tuning.space import METRICS

every_way = pytest.mark.parametrize(
    "settings",
    [
        replace(THOROUGH, metric=metric, method=method, nbest=15)
        for metric in ("nist", "bleu")
        for method in ("gradient", "mert")
    ],
    ids=lambda settings: f"{settings.method}-{settings.metric}",
)


def tune(toy, settings, jobs=1):
    return tune_weights(toy, toy.references, toy.start, settings, jobs=jobs)


def decoded_score(toy, weights, metric):
    statistics = References(toy.references).statistics(toy(weights, 1).translations)
    return float(METRICS[metric](statistics.sum(axis=0)))


@every_way
def test_tuning_helps_on_unseen_sentences_and_reports_decoded_scores(settings):
    toy, unseen = ToyDecoder(100), ToyDecoder(200, seed=1)
    result = tune(toy, settings)
    assert toy.calls == len(result.rounds) <= settings.max_rounds + 1
    assert result.start_score == pytest.approx(decoded_score(toy, toy.start, settings.metric))
    assert result.final_score == pytest.approx(decoded_score(toy, result.weights, settings.metric))
    before, after = (decoded_score(unseen, w, settings.metric) for w in (toy.start, result.weights))
    assert after > 1.1 * before
    assert result.weights[toy.CONSTANT] == toy.start[toy.CONSTANT]


@every_way
def test_never_worse_when_the_lists_mislead(settings):
    toy = ToyDecoder()

    def contrary(weights, nbest):
        return toy(weights if np.array_equal(weights, toy.start) else -weights, nbest)

    result = tune_weights(contrary, toy.references, toy.start, settings, jobs=1)
    assert result.rounds[1].score < result.start_score
    assert result.final_score == result.start_score
    assert np.array_equal(result.weights, toy.start)


@every_way
def test_one_worker_equals_two(settings):
    one, two = (tune(ToyDecoder(), settings, jobs=jobs) for jobs in (1, 2))
    assert [r.weights.tobytes() for r in one.rounds] == [r.weights.tobytes() for r in two.rounds]


def test_workers_in_other_processes_give_the_same_weights(processes):
    settings = TuningSettings(nbest=15, max_rounds=1, margin=0, restarts=2)
    with spread_over(processes):
        apart = tune(ToyDecoder(), settings, jobs=2)
    assert np.array_equal(apart.weights, tune(ToyDecoder(), settings).weights)


@every_way
def test_the_units_of_features_and_the_scale_of_weights_do_not_matter(settings):
    toy, scaled = ToyDecoder(), ToyDecoder()
    units = 2.0 ** np.array([8, -8, 3, 0, 1, 5, -4])
    scaled.features *= units.astype(np.float32)
    scaled.start = 4 * toy.start / units
    assert np.array_equal(tune(scaled, settings).weights * units / 4, tune(toy, settings).weights)


@every_way
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("sentences", [1, 3])
@pytest.mark.parametrize("longest", [1, 3, 8])
def test_tiny_tuning_sets(settings, sentences, longest):
    result = tune(ToyDecoder(sentences, candidates=8, longest=longest), settings)
    assert np.isfinite(result.weights).all()
    assert result.final_score >= result.start_score


@every_way
@pytest.mark.filterwarnings("error")
def test_outputs_that_are_all_empty(settings):
    toy = ToyDecoder(3, candidates=4)
    toy.translations = Sentences.of([[]] * 12)
    result = tune(toy, settings)
    assert np.isfinite(result.weights).all()
    assert result.final_score == 0


@every_way
def test_starting_weights_of_zero(settings):
    toy = ToyDecoder()
    toy.start = np.zeros(7)
    result = tune(toy, settings)
    assert result.final_score > 1.1 * result.start_score


@every_way
def test_lists_of_one_leave_the_weights_alone(settings):
    toy = ToyDecoder()
    assert np.array_equal(tune(toy, replace(settings, nbest=1)).weights, toy.start)
    assert toy.calls == 1


def test_good_starting_weights_take_one_short_step_and_bad_ones_get_away():
    toy, unseen, settings = ToyDecoder(300), ToyDecoder(300, seed=1), TuningSettings(nbest=15)
    result = tune(toy, settings)
    assert len(result.rounds) > 2
    best = decoded_score(unseen, tune(toy, replace(THOROUGH, nbest=15)).weights, "bleu")
    assert decoded_score(unseen, result.weights, "bleu") > 0.99 * best
    toy.start = result.weights
    assert len(tune(toy, settings).rounds) == 2


def test_a_users_choices_replace_the_recipes():
    usual = TuningSettings(metric="chrf", nbest=20)
    assert usual.as_asked("gradient", None, 0) == usual
    assert usual.as_asked("gradient", "nist", 3, 5) == replace(
        usual, metric="nist", seed=3, restarts=5
    )
    mert = usual.as_asked("mert", None, 0)
    assert (mert.metric, mert.restarts, mert.nbest) == ("chrf", 10, 100)


def test_merging_drops_repeats_and_keeps_other_derivations():
    references = References([Sentences.of([[1, 2], [1, 2]])])

    def pool(features, translations, starts):
        columns = np.array(features, dtype=np.float32)[:, None]
        lists = NBestLists(columns, Sentences.of(translations), np.array(starts))
        return Pool.of(lists, references)

    old = pool([5, 4, 5], [[1, 2], [1], [1, 2]], [0, 2, 3])
    new = pool([4, 3, 5, 5], [[1], [1, 2], [1], [1, 2]], [0, 2, 4])
    merged = old.merged(new)
    assert merged.starts.tolist() == [0, 3, 5]
    assert merged.features.ravel().tolist() == [5, 4, 3, 5, 5]
    assert merged.statistics[:, 0].tolist() == [2, 1, 2, 2, 1]


def test_a_feature_that_is_not_finite_is_named():
    toy = ToyDecoder(3, candidates=4)
    toy.features[1, 2, 6] = -np.inf
    with pytest.raises(GapsmtError, match=r"Feature 7 is -inf .* sentence 2"):
        tune(toy, TuningSettings())


def test_an_empty_tuning_set_is_refused():
    with pytest.raises(GapsmtError, match="no reference text"):
        tune_weights(ToyDecoder(1), [Sentences.of([])], np.ones(7), TuningSettings(), jobs=1)


@pytest.mark.parametrize(
    "wrong", [{"metric": "ter"}, {"method": "mira"}, {"nbest": 0}, {"restarts": -1}, {"alphas": ()}]
)
def test_wrong_settings_are_named(wrong):
    with pytest.raises(GapsmtError, match=next(iter(wrong))):
        TuningSettings(**wrong)
