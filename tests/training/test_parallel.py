import os
import sys
import threading
import time
from contextlib import suppress
from functools import partial

import pytest
from cli.running import contents

import gapsmt
from gapsmt.support import parallel
from gapsmt.support.background import in_background
from gapsmt.support.parallel import ordered_map
from gapsmt.support.progress import step
from gapsmt.support.worker import new_worker


@pytest.mark.parametrize("jobs", [1, 2, None])
@pytest.mark.parametrize("count", [0, 1, 2, 7])
def test_results_keep_the_order_of_the_tasks(jobs, count):
    def square(number):
        time.sleep(0.01 * (number == 0))
        return number**2

    assert list(ordered_map(square, iter(range(count)), jobs)) == [n**2 for n in range(count)]


@pytest.mark.parametrize(("jobs", "count", "here"), [(1, 5, True), (2, 1, True), (2, 5, False)])
def test_threads_are_started_only_when_they_help(jobs, count, here):
    threads = set(ordered_map(lambda _: threading.get_ident(), range(count), jobs))
    assert (threads == {threading.get_ident()}) == here


def test_an_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        list(ordered_map(lambda number: 1 / number, [2, 1, 0, 3], 2))


def test_a_caller_may_stop_early_without_a_warning(recwarn):
    results = ordered_map(time.sleep, [0.01] * 100, 2)
    next(results)
    results.close()
    assert not recwarn.list


def test_few_results_wait_for_a_slow_reader():
    taken = []
    results = ordered_map(abs, (taken.append(n) or n for n in range(1000)), 2)
    assert next(results) == 0
    assert len(taken) < 20


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({}, 8),
        ({"cpu.max": "max 100000\n"}, 8),
        ({"cpu.max": "150000 100000\n"}, 2),
        ({"cpu.max": "1600000 100000\n"}, 8),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, 8),
        ({"cpu/cpu.cfs_quota_us": "300000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 3),
    ],
)
def test_a_containers_quota_limits_the_cores(files, cores, tmp_path, monkeypatch):
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(parallel, "_CONTROL_GROUP", tmp_path)
    monkeypatch.setattr(parallel.os, "sched_getaffinity", lambda _: range(8), raising=False)
    assert parallel.usable_cores() == cores


def test_work_in_the_background_lets_the_caller_go_on():
    gone_on = threading.Event()
    with in_background("Waiting", lambda: gone_on.wait(60)) as result:
        gone_on.set()
        assert result()


def test_an_error_in_the_background_reaches_the_caller_who_waits():
    dividing = in_background("Dividing", lambda: 1 / 0)
    with dividing as result, pytest.raises(ZeroDivisionError):
        result()


def test_work_in_the_background_has_stopped_when_its_caller_has_failed():
    started, events = threading.Event(), []

    def work():
        try:
            with step("Working") as advance:
                started.set()
                for _ in range(6000):
                    time.sleep(0.01)
                    advance(1)
            events.append("finished")
        finally:
            events.append("left")

    def fail():
        with in_background("Working", work):
            started.wait(60)
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fail()
    assert events == ["left"]


def test_a_worker_does_one_piece_of_work_after_another():
    with new_worker("math") as worker:
        first = worker.start(os.getpid)()
        assert worker.start(os.getpid)() == first != os.getpid()
    assert worker.start(os.getpid)() == os.getpid()


@pytest.mark.parametrize("executable", ["", "/missing/python", "/missing/an-application"])
def test_without_an_interpreter_the_work_is_done_here(monkeypatch, executable):
    monkeypatch.setattr(sys, "executable", executable)
    with new_worker("math") as worker:
        assert worker.start(os.getpid)() == os.getpid()


def test_the_work_of_a_worker_that_has_died_is_done_here():
    with new_worker("no_such_module") as worker:
        worker._process.wait()
        assert worker.start(partial(len, bytes(1 << 20)))() == 1 << 20


def test_an_error_in_a_worker_reaches_the_caller_and_not_the_terminal(capfd):
    with new_worker("math") as worker, pytest.raises(ValueError, match="one"):
        worker.start(partial(int, "one"))()
    assert capfd.readouterr() == ("", "")


def test_a_worker_has_ended_when_its_caller_has_failed():
    with suppress(KeyboardInterrupt), new_worker("math") as worker:
        process = worker._process
        worker.start(partial(time.sleep, 30))
        raise KeyboardInterrupt
    assert process.returncode not in (None, 0)


def test_a_worker_changes_nothing_in_a_model(monkeypatch, small_corpus, tmp_path):
    def train(name, jobs):
        source, target = small_corpus / "train.fr", small_corpus / "train.en"
        gapsmt.train(tmp_path / name, source=source, target=target, tune=False, jobs=jobs)
        return contents(tmp_path / name)

    def failing(*_):
        raise AssertionError("the worker should have done this")

    alone = train("alone", 1)
    monkeypatch.setattr("gapsmt.training.data._FEWEST_FOR_A_WORKER", 1)
    monkeypatch.setattr("gapsmt.training.data.usable_cores", lambda: 2)
    monkeypatch.setattr("gapsmt.guessing.training.calibrated", failing)
    assert train("helped", 2) == alone
