"""`train --neural`, on the demo's corpus and with a budget of a few updates."""

import json
import logging
import shutil
import subprocess
import sys
from itertools import count
from types import SimpleNamespace

import numpy as np
import pytest

import gapsmt
from gapsmt.store.parts import content_digest
from gapsmt.training import network as stage

pytest.importorskip("torch")
from gapsmt.neural import training

LINE = "Pierre n'éteint pas la lampe."


@pytest.fixture(scope="module")
def train(small_corpus):
    def train(folder, *, seconds_an_update=0, **options):
        """The clock is a mock, so that a busy machine gives the same network."""
        clock = SimpleNamespace(thread_time=count(0, seconds_an_update).__next__)
        files = {"source": small_corpus / "train.fr", "target": small_corpus / "train.en"}
        settings = {"neural": True, "neural_minutes": 0.015, "tune": False, "jobs": 1} | options
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(training, "time", clock)
            return gapsmt.train(folder, **files, **settings)

    return train


@pytest.fixture(scope="module")
def model(train, tmp_path_factory):
    return train(tmp_path_factory.mktemp("neural") / "model")


def network_of(model):
    (folder,) = model.path.glob("network-*")
    return content_digest(folder)


def test_the_network_is_one_more_feature_of_a_derivation(model):
    (best,) = model.decode([LINE], nbest=80)
    assert len(best) > 5
    assert [each.score for each in best] == sorted((each.score for each in best), reverse=True)
    for each in best:
        assert each.features["network"] < 0
        assert each.features["network_words"] == each.features["word_count"]
        total = sum(value * model.weights[name] for name, value in each.features.items())
        assert each.score == pytest.approx(total)
        assert each.segments
    (alone,) = next(iter(model.decode([LINE])))
    assert alone.features == pytest.approx(best[0].features, abs=1e-3)
    assert model.translate([LINE, "", "zzz"], exact_matches=False)[:2] == [alone.text, ""]


def test_the_network_chooses(model, tmp_path):
    folder = shutil.copytree(model.path, tmp_path / "model")
    manifest = json.loads((folder / "manifest.json").read_text())
    manifest["weights"]["network"] = -1e6
    (folder / "manifest.json").write_text(json.dumps(manifest))
    (best,) = model.decode([LINE], nbest=50, exact_matches=False)
    least_likely = min(best, key=lambda each: each.features["network"])
    assert least_likely is not best[0]
    assert gapsmt.Model.load(folder).translate([LINE], exact_matches=False) == [least_likely.text]


def test_damage_that_the_checksums_miss_is_an_error(model, tmp_path, monkeypatch):
    monkeypatch.setattr("gapsmt.store.stored.verify", lambda *_, **__: None)
    (path,) = shutil.copytree(model.path, tmp_path / "model").glob("network-*/source.npy")
    np.save(path, np.full_like(np.load(path), np.nan))
    with pytest.raises(gapsmt.GapsmtError, match="damaged network"):
        gapsmt.Model.load(tmp_path / "model").decode([LINE])


def test_translating_and_explaining_need_no_pytorch(model):
    code = "import sys; sys.modules['torch'] = None; from gapsmt.cli.main import main; main()"
    command = [sys.executable, "-c", code, "explain", "--model", model.path, LINE]
    assert "neural network" in subprocess.check_output(command, encoding="utf-8")
    assert {file.suffix for file in model.path.glob("network-*/**/*.*")} == {".npy", ".json"}


def test_an_interrupted_run_goes_on_to_the_same_network(model, train, tmp_path, monkeypatch):
    update, updates = training._Run.update, []

    def interrupted(run, pairs):
        updates.append(run.updates)
        if updates == [0, 1]:
            raise KeyboardInterrupt
        update(run, pairs)

    monkeypatch.setattr(training._Run, "update", interrupted)
    monkeypatch.setattr(training, "_CHECKPOINT_SECONDS", -1)
    with pytest.raises(KeyboardInterrupt):
        train(tmp_path / "model")
    resumed = train(tmp_path / "model", jobs=2)
    assert updates[:3] == [0, 1, 1]
    assert network_of(resumed) == network_of(model)
    assert not list(resumed.path.glob("checkpoint*"))


def test_a_slow_machine_keeps_to_the_budget(model, train, tmp_path, caplog):
    with caplog.at_level(logging.WARNING, "gapsmt"):
        hurried = train(tmp_path / "model", seconds_an_update=0.6)
    assert "cut short" in caplog.text
    assert network_of(hurried) != network_of(model)


def test_tuning_learning_and_rebuilding_keep_the_network(model, small_corpus, tmp_path):
    folder = shutil.copytree(model.path, tmp_path / "model")
    for side in "fr", "en":
        lines = (small_corpus / f"tune.{side}").read_bytes().splitlines(keepends=True)
        (tmp_path / side).write_bytes(b"".join(lines[:30]))
    tuned = gapsmt.tune(folder, source=tmp_path / "fr", target=tmp_path / "en", jobs=1)
    record = json.loads((folder / "manifest.json").read_text())["tuning"]
    assert record["score"] >= record["score_without_network"] >= record["start_score"]
    tuned.learn([("Pierre mange le quinoa.", "Pierre eats the quinoa seeds.")])
    assert tuned.translate(["Il mange le quinoa."]) == ["He eats the quinoa seeds."]
    rebuilt = gapsmt.rebuild(folder, jobs=1)
    assert network_of(rebuilt) == network_of(model)
    assert rebuilt.weights == tuned.weights


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"neural": False}, "Give --neural too"),
        ({"neural_minutes": 0}, "above 0"),
        ({"neural_minutes": float("nan")}, "above 0"),
        ({}, r"pip install 'gapsmt\[neural\]'"),
    ],
)
def test_a_fault_shows_before_any_work(train, tmp_path, monkeypatch, options, message):
    monkeypatch.setattr(stage, "find_spec", lambda _name: None)
    with pytest.raises(gapsmt.GapsmtError, match=message):
        train(tmp_path / "model", **options)
    assert not (tmp_path / "model").exists()
