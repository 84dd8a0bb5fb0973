"""Nothing that was acknowledged is lost: not to a kill, a full disk or another writer."""

import errno
import itertools
import multiprocessing
import os
import random
import time

import pytest
from cli.running import start

import gapsmt
from gapsmt import GapsmtError, Model
from gapsmt.training import rebuilding

resource = pytest.importorskip("resource")
FORK = multiprocessing.get_context("fork")
pytestmark = pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")


def batch(name):
    return [(f"Il mange {name} {part}.", f"He eats {name} {part}!") for part in "abc"]


def stored(folder):
    return [(pair.source, pair.target) for pair in Model.load(folder).learnt()]


def keep_learning(folder, name, calls, acknowledge):
    model = Model.load(folder)
    for call in calls:
        model.learn(batch(f"{name}x{call}"))
        acknowledge.send(f"{name}x{call}")
        if call % 3 == 1:  # an undo rewrites the file
            model.forget(pair.number for pair in model.learn(batch("undone")))


def writer(folder, name, calls):
    acknowledged, acknowledge = FORK.Pipe(duplex=False)
    process = FORK.Process(target=keep_learning, args=(folder, name, calls, acknowledge))
    process.start()
    return process, acknowledged


def test_twenty_kills(model):
    model.learn(batch("first"))
    names, delays = ["first"], random.Random(0)
    for kill in range(20):
        process, acknowledged = writer(model.path, f"k{kill}", itertools.count())
        assert acknowledged.poll(60)
        time.sleep(delays.uniform(0, 0.03))
        process.kill()
        process.join()
        while acknowledged.poll():
            try:
                names.append(acknowledged.recv())
            except EOFError:
                break
        pairs = stored(model.path)
        assert {pair for name in names for pair in batch(name)} <= set(pairs)
        assert len(pairs) % 3 == 0
    sources, targets = zip(*pairs, strict=True)
    assert model.translate(sources) == list(targets)


def test_a_line_cut_off_anywhere_is_ignored_and_then_replaced(model):
    model.learn(batch("one"))
    path = model.path / "learnt.jsonl"
    first = path.read_bytes()
    model.learn(batch("two"))
    whole = path.read_bytes()
    for size in [*range(len(first), len(whole), 37), len(whole) - 1]:
        path.write_bytes(whole[:size])
        assert len(model.learnt()) == 3
    model.learn(batch("three"))
    assert stored(model.path) == batch("one") + batch("three")


def test_two_writers(folder, tmp_path):
    (tmp_path / "b.tsv").write_text("".join(f"{s}\t{t}\n" for s, t in batch("command")))
    command = start("learn", tmp_path / "b.tsv", "--model", folder)
    writers = [writer(folder, name, range(12))[0] for name in "pq"]
    for process in writers:
        process.join()
    assert command.communicate()[1].startswith("Learnt pairs")
    assert [process.exitcode for process in writers] == [0, 0]
    names = ["command", *(f"{name}x{call}" for name in "pq" for call in range(12))]
    assert sorted(stored(folder)) == sorted(pair for name in names for pair in batch(name))
    numbers = [pair.number for pair in Model.load(folder).learnt()]
    assert numbers == sorted(set(numbers))


@pytest.mark.parametrize("room", [0, 100])
def test_a_full_disk(model, room):
    model.learn(batch("one") + batch("two"))
    path, limits = model.path / "learnt.jsonl", resource.getrlimit(resource.RLIMIT_FSIZE)
    before = path.read_bytes()
    try:
        resource.setrlimit(resource.RLIMIT_FSIZE, (len(before) + room, limits[1]))
        with pytest.raises(GapsmtError, match="Free some space"):
            model.learn(batch("lost"))
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))
        with pytest.raises(GapsmtError, match="Free some space"):
            model.forget([1])
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert path.read_bytes() == before
    model.learn(batch("three"))
    assert stored(model.path) == batch("one") + batch("two") + batch("three")


def test_a_reader_drops_what_a_writer_could_not_flush(model, monkeypatch):
    model.learn(batch("one"))
    reader = Model.load(model.path)

    def fail(_descriptor):
        assert len(reader.learnt()) == 6
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(GapsmtError, match="No space"):
        patch.setattr(os, "fsync", fail)
        model.learn(batch("lost"))
    model.learn(batch("a longer name"))
    assert reader.learnt() == model.learnt()
    assert stored(model.path) == batch("one") + batch("a longer name")


@pytest.mark.parametrize("line", [1, 2])
def test_a_damaged_line_is_named_and_may_be_deleted(model, line):
    model.learn(batch("one"))
    model.learn(batch("two"))
    path = model.path / "learnt.jsonl"
    lines = path.read_bytes().splitlines(keepends=True)
    path.write_bytes(b"".join(lines).replace(lines[line - 1], lines[line - 1].replace(b"n", b"m")))
    with pytest.raises(GapsmtError, match=f"learnt.jsonl, line {line}: it is damaged"):
        Model.load(model.path)
    path.write_bytes(b"".join(lines[: line - 1] + lines[line:]))
    model.learn(batch("three"))
    assert stored(model.path) == batch("one") * (line == 1) + batch("two") + batch("three")


def test_a_pair_learnt_during_a_rebuild_that_is_then_cut_short(model, monkeypatch):
    run_stages = rebuilding.run_stages

    def meanwhile(*arguments):
        model.learn([("Il mange le kiwano.", "He eats the jellymelon.")])
        return run_stages(*arguments)

    model.learn(batch("one"))
    monkeypatch.setattr(rebuilding, "run_stages", meanwhile)
    monkeypatch.setattr(rebuilding, "carry_over", lambda *_, **__: None)
    rebuilt = gapsmt.rebuild(model.path, jobs=1)
    assert rebuilt.translate(["Elle lave le kiwano."]) == ["She washes the jellymelon."]
    assert [pair.number for pair in model.learn(batch("two"))] == [5, 6, 7]
