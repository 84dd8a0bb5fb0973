"""Users' features: rescoring, tuning, and the ready-made language model."""

import math

import pytest

from gapsmt import GapsmtError, Model
from gapsmt.framework import Rescorer, language_model_feature
from gapsmt.lm.arpa_writer import write_arpa


@pytest.fixture(scope="module")
def model(small_model):
    return Model.load(small_model)


@pytest.fixture(scope="module")
def lines(small_corpus):
    return (small_corpus / "tune.fr").read_text(encoding="utf-8").splitlines()[:30]


def letters(translation):
    return len(translation.text)


def test_an_untuned_feature_changes_nothing(model, lines):
    best = [each[0].text for each in model.decode(lines, nbest=5)]
    assert Rescorer(model, {"letters": letters}, nbest=5).translate(lines) == best


def test_lists_are_sorted_by_the_weighted_sum_of_all_features(model, lines):
    rescorer = Rescorer(
        model, {"letters": letters}, weights={"letters": 9, "word_count": 2}, nbest=5
    )
    assert rescorer.weights == model.weights | {"letters": 9, "word_count": 2}
    for found in rescorer.decode([*lines, ""]):
        sums = [sum(rescorer.weights[n] * value for n, value in t.features.items()) for t in found]
        assert [each.score for each in found] == pytest.approx(sums)
        assert sums == pytest.approx(sorted(sums, reverse=True))
    assert rescorer.translate(lines) != model.translate(lines)


@pytest.mark.parametrize("method", ["gradient", "mert"])
def test_tuning_finds_a_feature_that_knows_the_references(model, lines, method):
    lists = model.decode(lines, nbest=8)
    wanted = {each[0].source_tokens: each[len(each) // 2] for each in lists}
    references = [wanted[each[0].source_tokens].text for each in lists]
    features = {"oracle": lambda each: each.text == wanted[each.source_tokens].text}
    # Longer lists, so that a reference stays in its list when the other weights move.
    start = Rescorer(model, features, nbest=30)
    tuned = start.tuned(lines, references, method=method, jobs=1)
    assert tuned.weights["oracle"] > start.weights["oracle"] == 0
    assert {name: tuned.weights[name] for name in model.weights} != model.weights

    def hits(rescorer):
        return sum(map(str.__eq__, rescorer.translate(lines), references))

    assert hits(tuned) > hits(start) + len(lines) / 3
    again = Rescorer(model, features, weights=tuned.weights, nbest=30)
    assert again.decode(lines) == tuned.decode(lines)


def test_the_models_own_arpa_file_gives_its_own_feature(model, lines, tmp_path):
    stored, path = model._stored, tmp_path / "lm.arpa"
    write_arpa(stored.system.streams["language_model"].model, stored.text.target, path)
    rescorer = Rescorer(model, {"extra": language_model_feature(path)}, nbest=3)
    for each in (each for found in rescorer.decode(lines) for each in found):
        assert each.features["extra"] == pytest.approx(each.features["language_model"], abs=1e-3)


@pytest.mark.parametrize(
    ("features", "options", "message"),
    [
        ([letters], {}, "dict from names"),
        ({"x": 1}, {}, "dict from names"),
        ({"word_count": letters}, {}, "already has"),
        ({"x": letters}, {"weights": {"y": 1}}, "no feature 'y'"),
        ({"x": letters}, {"weights": {"x": math.inf}}, "weight of 'x' is inf"),
        ({"x": letters}, {"nbest": 0}, "nbest"),
        ({"x": lambda _: math.nan}, {}, "Line 1: the feature 'x' is nan"),
        ({"x": lambda _: None}, {}, "Line 1: the feature 'x' is None"),
    ],
)
def test_mistakes_are_named(model, features, options, message):
    with pytest.raises(GapsmtError, match=message):
        Rescorer(model, features, **options).translate(["Pierre dort."])


def test_tuning_needs_a_reference_for_each_line(model):
    with pytest.raises(GapsmtError, match="2 sources and 1 references"):
        Rescorer(model, {}).tuned(["a", "b"], ["x"])
