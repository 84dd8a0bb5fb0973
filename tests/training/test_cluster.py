"""`--cluster`, against a real Dask scheduler and two workers on 127.0.0.1."""

import json
import mmap
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from functools import partial
from operator import call
from pathlib import Path

import pytest
from cli.running import assert_stops_on_ctrl_c, contents, error_of, interruptible, sides, succeed

import gapsmt
from gapsmt.store.stored import StoredModel
from gapsmt.support.cluster import on_cluster
from gapsmt.support.parallel import ordered_map
from gapsmt.support.progress import shown_on
from gapsmt.translation.translator import Translator
from gapsmt.tuning.gradient import GradientAscent

distributed = pytest.importorskip("distributed")

LOOPBACK_ONLY = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


class Dask:
    """The processes run in a folder of their own, as they would on other machines."""

    def __init__(self, folder, cleanup):
        self._folder, self._cleanup, self.workers = folder, cleanup, []
        file = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", file.name)
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        self.client = distributed.Client(self.address, set_as_default=False)
        cleanup.callback(self.client.close)

    def have_workers(self, count, options=("--no-nanny",)):
        while len(self.workers) < count:
            flags = *options, "--nthreads", "1", "--local-directory", "."
            self.workers.append(self._start("worker", self.address, *flags))
        wait_until(lambda: len(self.client.nthreads()) == count)

    def kill_a_worker(self):
        self.workers.pop().kill()

    @contextmanager
    def all_workers_used(self):
        before = self._tasks_done()
        yield
        assert all(done > before[worker] for worker, done in self._tasks_done().items())

    def _tasks_done(self):
        return self.client.run(lambda dask_worker: dask_worker.state.executed_count)

    def _start(self, *arguments):
        settings = {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "2s", "OPENBLAS_NUM_THREADS": "1"}
        process = subprocess.Popen(
            [sys.executable, "-m", "dask", *arguments, *LOOPBACK_ONLY],
            cwd=self._folder,
            env=os.environ | settings,
        )
        self._cleanup.enter_context(process)
        self._cleanup.callback(process.kill)
        return process


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture(scope="module")
def processes(tmp_path_factory):
    with ExitStack() as cleanup:
        yield Dask(tmp_path_factory.mktemp("dask"), cleanup)


@pytest.fixture
def dask(processes):
    processes.have_workers(2)
    return processes


@pytest.fixture
def connected(dask):
    with on_cluster(dask.address, Path(__file__)):
        yield


def killing(dask, victim_step):
    """A display that kills a worker once this step has had its first result."""

    @contextmanager
    def display(description, _total):
        def advance(_units):
            if description == victim_step and len(dask.workers) == 2:
                dask.kill_a_worker()

        yield advance

    return display


def test_the_same_model_and_translations_as_on_one_machine(
    dask, small_corpus, small_shards, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)  # so the model's path means nothing to the workers
    commands = [
        ("train", *sides(small_corpus, "train"), "--no-tune"),
        ("tune", *sides(small_corpus, "tune")),
        ("translate", "--input", small_corpus / "test.fr", "--nbest", 2),
    ]
    for command in commands:
        alone = succeed(*command, "--model", "alone")
        with dask.all_workers_used():
            spread = succeed(*command, "--model", "spread", "--cluster", dask.address, "--jobs", 1)
        assert contents(tmp_path / "spread") == contents(tmp_path / "alone")
        assert spread.stdout == alone.stdout


@pytest.mark.parametrize("step", ["Learning to align", "Counting bi-segments"])
def test_training_outlives_a_worker(dask, step, small_corpus, small_shards, tmp_path):
    train = partial(
        gapsmt.train, source=small_corpus / "train.fr", target=small_corpus / "train.en"
    )
    train(tmp_path / "alone")
    with shown_on(killing(dask, step)):
        train(tmp_path / "spread", cluster=dask.address)
    assert len(dask.workers) == 1
    assert contents(tmp_path / "spread") == contents(tmp_path / "alone")


def test_translating_outlives_a_worker(dask, connected, small_model, small_corpus):
    lines = (small_corpus / "train.fr").read_text(encoding="utf-8").splitlines()
    texts = Translator(StoredModel.open(small_model)).texts(lines)
    first = next(texts)
    dask.kill_a_worker()
    model = gapsmt.Model.load(small_model)
    assert [first, *texts] == [model.translate([line])[0] for line in lines]


def test_a_large_function_travels_once_to_each_worker(dask, connected, monkeypatch):
    sizes, submit = [], distributed.Client.submit

    def measured(client, function, *arguments, **options):
        sizes.append(sum(len(each) for each in arguments if isinstance(each, bytes)))
        return submit(client, function, *arguments, **options)

    monkeypatch.setattr(distributed.Client, "submit", measured)
    table = os.urandom(1 << 20)
    assert list(ordered_map(table.__getitem__, range(100), None)) == list(table[:100])
    assert len(table) < sum(sizes) < 2.1 * len(table)


def test_a_lone_task_stays_here(connected):
    assert list(ordered_map(call, [os.getpid], None)) == [os.getpid()]
    assert os.getpid() not in ordered_map(call, [os.getpid] * 2, 1)


def test_optimising_stays_here(dask, small_corpus, model_copy, monkeypatch):
    run, runs = GradientAscent.__call__, []
    monkeypatch.setattr(GradientAscent, "__call__", lambda *given: runs.append(1) or run(*given))
    flags = "--restarts", 2, "--model", model_copy, "--cluster", dask.address
    succeed("tune", *sides(small_corpus, "test"), *flags)
    assert len(runs) >= 3


def test_a_task_raises_its_own_error(connected, tmp_path):
    with pytest.raises(gapsmt.GapsmtError, match="does not exist"):
        list(ordered_map(gapsmt.Model.load, [tmp_path / "absent"] * 2, None))
    with pytest.raises(FileNotFoundError):
        list(ordered_map(os.stat, [tmp_path / "absent"] * 2, None))


@pytest.mark.parametrize(
    ("name", "stand_in", "message"),
    [("_contents", str, "every machine mounts"), ("__version__", "0.0.1", "lacks this gapsmt")],
)
def test_a_worker_that_differs_is_named(dask, name, stand_in, message, small_corpus, tmp_path):
    def swap(value):
        from gapsmt.support import cluster

        old = getattr(cluster, name)
        setattr(cluster, name, value)
        return old

    worker = max(dask.client.nthreads())
    original = dask.client.run(swap, stand_in, workers=[worker])[worker]
    flags = *sides(small_corpus, "train"), "--model", tmp_path / "model", "--cluster", dask.address
    try:
        error = error_of("train", *flags)
    finally:
        dask.client.run(swap, original, workers=[worker])
    assert worker in error
    assert message in error
    assert not (tmp_path / "model").exists()


@pytest.mark.parametrize(("where", "module"), [("run", "cluster"), ("run_on_scheduler", "remote")])
def test_a_machine_without_gapsmt(dask, where, module, small_model, small_corpus):
    def hide(name):
        sys.modules[name] = None

    def reveal(name):
        del sys.modules[name]

    flags = "--model", small_model, "--input", small_corpus / "test.fr", "--cluster", dask.address
    getattr(dask.client, where)(hide, f"gapsmt.support.{module}")
    try:
        assert "Install gapsmt" in error_of("translate", *flags)
    finally:
        getattr(dask.client, where)(reveal, f"gapsmt.support.{module}")


def test_ctrl_c_leaves_the_cluster_idle(dask, small_model, small_corpus, tmp_path):
    (tmp_path / "in").write_bytes((small_corpus / "train.fr").read_bytes() * 100)
    flags = "--model", small_model, "--input", tmp_path / "in", "--cluster", dask.address
    with interruptible("translate", *flags, stdout=subprocess.DEVNULL) as job:
        wait_until(lambda: any(dask.client.processing().values()))
        assert_stops_on_ctrl_c(job)
    wait_until(lambda: not any(dask.client.processing().values()))


@pytest.fixture
def error_at(small_model, monkeypatch):
    monkeypatch.setattr("gapsmt.support.cluster.TIMEOUT", 0.5)
    return lambda address: error_of("translate", "--model", small_model, "--cluster", address)


@pytest.mark.parametrize("form", ["tcp://127.0.0.1:{}", "nonsense://127.0.0.1:{}", " "])
def test_no_scheduler(error_at, form):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        assert "Start `dask scheduler`" in error_at(form.format(silent.getsockname()[1]))


def test_no_dask(error_at, processes, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "gapsmt[cluster]" in error_at(processes.address)


@pytest.fixture
def pause(dask, monkeypatch):
    """Has Dask pause a worker, by lowering its memory limit."""

    def swap_limit(limit, dask_worker):
        manager = dask_worker.memory_manager
        old, manager.memory_limit = manager.memory_limit, limit
        return old

    def wait_for(status, worker):
        wait_until(lambda: dask.client.scheduler_info()["workers"][worker]["status"] == status)

    def pause(worker):
        limits.update(dask.client.run(swap_limit, 1, workers=[worker]))
        wait_for("paused", worker)

    limits = {}
    monkeypatch.setattr("gapsmt.support.cluster.TIMEOUT", 0.3)
    yield pause
    for worker, limit in limits.items():
        dask.client.run(swap_limit, limit, workers=[worker])
        wait_for("running", worker)


def test_paused_workers_are_reported(dask, connected, pause, caplog):
    first, second = sorted(dask.client.nthreads())
    pause(first)
    assert list(ordered_map(abs, range(40), None)) == list(range(40))
    assert caplog.text.count(f"paused the worker at {first}") == 1

    results = ordered_map(time.sleep, [0.2] * 16, None)
    next(results)
    pause(second)
    with pytest.raises(gapsmt.GapsmtError, match=r"paused the worker at .* --memory-limit"):
        list(results)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells mapped memory apart")
def test_a_mapped_file_is_not_a_workers_memory(tmp_path):
    def map_and_read(path, dask_worker):
        with path.open("rb") as file:
            dask_worker.mapped = mmap.mmap(file.fileno(), 0, prot=mmap.PROT_READ)
        dask_worker.mapped.find(b"absent")
        return dask_worker.monitor.proc.memory_info().rss

    with (tmp_path / "model").open("wb") as file:
        file.truncate(200_000_000)
    with ExitStack() as cleanup:
        dask = Dask(tmp_path, cleanup)
        dask.have_workers(1, ("--memory-limit", "200MB"))
        (pid,) = dask.client.run(os.getpid).values()
        with on_cluster(dask.address, Path(__file__)):
            (resident,) = dask.client.run(map_and_read, tmp_path / "model").values()
            assert resident > 200_000_000
            time.sleep(0.5)  # Dask measures ten times a second
            assert list(ordered_map(call, [os.getpid] * 2, None)) == [pid, pid]


def test_no_workers_and_then_no_scheduler(tmp_path, small_model, monkeypatch):
    monkeypatch.setattr("gapsmt.support.cluster.TIMEOUT", 2)
    with ExitStack() as cleanup:
        dask = Dask(tmp_path, cleanup)
        flags = "--model", small_model, "--cluster", dask.address
        assert "has no workers" in error_of("translate", *flags)
        dask.have_workers(1)
        dask.client.close()
        with on_cluster(dask.address, Path(__file__)):
            results = ordered_map(time.sleep, [0, 0.5, 0.5, 0.5], None)
            next(results)
            dask.scheduler.kill()
            with pytest.raises(gapsmt.GapsmtError, match="Lost the cluster"):
                list(results)
