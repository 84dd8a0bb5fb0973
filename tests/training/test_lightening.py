from dataclasses import replace

import pytest

import gapsmt
from gapsmt.store.manifest import Manifest
from gapsmt.training import fitting, lightening, tuning_set

CEPT_MODELS = {"cept_model", "cept_class_model"}


@pytest.fixture
def train(small_corpus, tmp_path, monkeypatch):
    def trained(*, held_out=False, fewest_words=0, score_without=100):
        def fit(*arguments):
            manifest = fitting.fit(*arguments)
            return replace(manifest, tuning={**manifest.tuning, "score": score_without})

        monkeypatch.setattr(lightening, "fit", fit)
        monkeypatch.setattr(lightening, "_FEWEST_WORDS", fewest_words)
        monkeypatch.setattr(tuning_set, "FEWEST_HELD_OUT", 10)
        files = {"source": small_corpus / "train.fr", "target": small_corpus / "train.en"}
        tuning = {"tune_source": small_corpus / "tune.fr", "tune_target": small_corpus / "tune.en"}
        return gapsmt.train(tmp_path / "model", **files, **({} if held_out else tuning))

    return trained


def cept_models_of(model):
    manifest = Manifest.read(model.path)
    parts = {entry.name.partition("-")[0] for entry in model.path.iterdir()}
    features = model.decode(["Pierre ne dort pas."])[0][0].features
    found = [CEPT_MODELS & set(each) for each in (manifest.streams, features, parts)]
    assert found[0] == found[1] == found[2]
    return found[0], manifest.beam


@pytest.mark.parametrize("held_out", [False, True])
def test_cept_models_of_little_use_are_left_out_and_stay_out_of_a_rebuilt_model(train, held_out):
    model = train(held_out=held_out)
    assert Manifest.read(model.path).tuning["rounds"]
    assert cept_models_of(model) == (set(), 12)
    assert cept_models_of(gapsmt.rebuild(model.path)) == (set(), 12)


def test_a_huge_corpus_does_not_try_them_unless_it_goes_untuned(
    train, small_corpus, tmp_path, monkeypatch
):
    monkeypatch.setattr(lightening, "_MOST_WORDS", 0)
    model = train(score_without=1)
    assert cept_models_of(model) == (set(), 12)
    assert cept_models_of(gapsmt.rebuild(model.path)) == (set(), 12)
    files = {"source": small_corpus / "train.fr", "target": small_corpus / "train.en"}
    untuned = gapsmt.train(tmp_path / "untuned", **files, tune=False)
    assert cept_models_of(untuned) == (CEPT_MODELS, None)


@pytest.mark.parametrize("case", [{"fewest_words": 10**6}, {"score_without": 1}])
def test_they_stay_in_a_small_corpus_or_if_they_score_higher(train, case):
    assert cept_models_of(train(**case)) == (CEPT_MODELS, None)
