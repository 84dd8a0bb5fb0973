"""A kill or a full disk leaves the old model whole, and a second run finishes the work."""

import errno
import multiprocessing
import os
import random
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from cli.running import contents, error_of, sides, start, write_pairs
from training.killing import run_until

import gapsmt
from gapsmt.demo.corpus import draw_corpus

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and limits")

LINES = ["Pierre n'éteint pas la lampe.", "Ma mère ne lit jamais le journal."]


def behaviour(folder):
    return gapsmt.Model.load(folder).decode(LINES, nbest=2)


def run_in_child(moment, command, folder, options):
    """Returns the child's exit code, and how many operations it made."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["gapsmt.training.pipeline", "gapsmt.text.raw"])
    counter = context.RawValue("i", 0)
    child = context.Process(target=run_until, args=(moment, counter, command, folder, options))
    child.start()
    child.join()
    return child.exitcode, counter.value


@pytest.fixture
def options(tmp_path):
    """For each command, arguments that change the small model."""
    corpus = draw_corpus(train=80, tune=10, seed=1)
    _, source, _, target = write_pairs(tmp_path, corpus.train)
    _, tune_source, _, tune_target = write_pairs(tmp_path, corpus.tune, "tune")
    tuning = {"tune_source": tune_source, "tune_target": tune_target}
    return {
        "train": {"source": source, "target": target, "preset": "paper", "jobs": 1, **tuning},
        "tune": {"source": source, "target": target, "restarts": 0, "jobs": 1},
    }


@pytest.mark.parametrize("command", ["train", "tune"])
def test_killed_at_random_moments(command, options, small_model, model_copy, tmp_path):
    code, operations = run_in_child(None, command, model_copy, options[command])
    old, new, unbroken = behaviour(small_model), behaviour(model_copy), contents(model_copy)
    assert (code, old != new) == (0, True)
    found = []
    for moment in random.Random(0).sample(range(operations), 20):
        folder = shutil.copytree(small_model, tmp_path / f"killed-{moment}")
        assert run_in_child(moment, command, folder, options[command])[0] == -9
        found.append([old, new].index(behaviour(folder)))
        getattr(gapsmt, command)(folder, **options[command])
        assert contents(folder) == unbroken, moment
    assert set(found) == {0, 1}, "the kills must fall both before the commit and after it"


def test_a_first_run_that_was_killed_goes_on_where_it_stopped(options, tmp_path, caplog):
    _, operations = run_in_child(None, "train", tmp_path / "unbroken", options["train"])
    folder = tmp_path / "killed"
    run_in_child(operations // 2, "train", folder, options["train"])
    assert "training did not finish" in error_of("translate", "--model", folder)
    with caplog.at_level("INFO", "gapsmt"):
        gapsmt.train(folder, **options["train"])
    assert "Using the aligner from an earlier run." in caplog.messages
    assert contents(folder) == contents(tmp_path / "unbroken")


@pytest.mark.parametrize(("command", "limit"), [("train", 100), ("train", 20_000), ("tune", 100)])
def test_no_room_for_a_file(command, limit, small_corpus, model_copy):
    import resource

    def limited():
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    before, flags = contents(model_copy), (*sides(small_corpus, "test"), "--model", model_copy)
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    with start(command, *flags, preexec_fn=limited, env=environment) as process:
        errors = process.stderr.read()
    assert process.returncode == 1
    assert "Free some space" in errors
    assert "Traceback" not in errors
    assert contents(model_copy).items() >= before.items()
    assert not list(model_copy.glob("*.part"))


@pytest.mark.parametrize("successes", [0, 25, 50])
def test_a_disk_that_is_found_full_on_flushing(successes, options, model_copy, monkeypatch):
    before, left = contents(model_copy), iter(range(successes))

    def fsync(_descriptor):
        if next(left, None) is None:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(gapsmt.GapsmtError, match="No space left"):
        gapsmt.train(model_copy, **options["train"])
    assert contents(model_copy).items() >= before.items()


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc/self/maps")
def test_nothing_is_removed_while_it_is_mapped(tmp_path, monkeypatch):
    """Windows would refuse."""
    removed, remove = {}, shutil.rmtree

    def watched(path, **options):
        removed[Path(path).name] = f"{Path(path).resolve()}/" in Path("/proc/self/maps").read_text()
        remove(path, **options)

    monkeypatch.setattr(shutil, "rmtree", watched)
    monkeypatch.setattr("gapsmt.training.tuning_set.choose_held_out", lambda *_: np.arange(8))
    write_pairs(tmp_path, draw_corpus(train=60, seed=1).train)
    source, target = tmp_path / "corpus.fr", tmp_path / "corpus.en"
    gapsmt.train(tmp_path / "model", source=source, target=target, jobs=1)
    assert {"links", "bank", "cept_model"} <= {name.split("-")[0] for name in removed}
    assert not any(removed.values()), removed
