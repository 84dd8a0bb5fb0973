"""How fast translation is on the paths that users take. Run it on an idle machine with Linux.

    python experiments/translation_speed.py models DATA MODEL... [--release PYTHON MODEL]
    python experiments/translation_speed.py cold DATA MODEL...
    python experiments/translation_speed.py ratios DATA MODEL [--release PYTHON MODEL]

`models` times models of the Hansard on its test set, and on long lines. `cold` times its first 100
lines, start-up included, with the model's files out of the system's cache. `ratios` takes a raw
English-French model of Multi30k. It compares raw text with tokenised, two threads with one, and a
document or a journal with one a tenth as long. --release adds another gapsmt, with its own model.

Other times are those of a fresh process, less that of a first translation: the best of some runs,
or in `ratios` their median.
"""

import argparse
import json
import os
import resource
import shutil
import sys
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory

from corpora import CORPORA, print_heading, print_row, write_lines
from long_documents import WRITERS, document
from timing import Job, Run, fastest, python_command, run, translate_command, typical

from gapsmt.files.lines import read_line_pairs, read_lines
from gapsmt.store.parts import seal
from gapsmt.store.stored import StoredModel

SHORT, LONG = 30, 300
DOCUMENT, JOURNAL = 1500, 10_000
IN_PYTHON = """import sys, time, gapsmt
model, lines = gapsmt.Model.load(sys.argv[1]), list(sys.stdin)
model.translate(lines[:1])
start = time.perf_counter()
model.translate(lines, jobs=int(sys.argv[2]))
print(time.perf_counter() - start)"""
# The peak that a parent is told of includes the parent's own.
WITH_PEAK = """import time, gapsmt.cli.main
gapsmt.cli.main.cli(standalone_mode=False)
print(time.process_time(), open("/proc/self/status").read().split("VmHWM:")[1].split()[0])"""


def cut(words: list[str], length: int) -> tuple[str, ...]:
    return tuple(" ".join(words[at : at + length]) for at in range(0, len(words), length))


def models(data: Path, paths: list[Path], runs: int, release: list[str] | None) -> None:
    lines = tuple(CORPORA["hansard"].lines(data, "test")[0])
    words = " ".join(lines).split()[: 30 * LONG]
    texts = lines[:1], lines, cut(words, SHORT), cut(words, LONG)
    trees = {path.name: (sys.executable, path) for path in paths}
    trees |= {"The release's": (release[0], Path(release[1]))} if release else {}
    jobs = {
        name: [Job(translate_command(path, 1, python), text) for text in texts]
        + [Job(translate_command(path, 2, python), lines)]
        for name, (python, path) in trees.items()
    }
    best = fastest(list(chain.from_iterable(jobs.values())), runs)
    print_heading(
        "Model",
        "First translation, s",
        "Sentences a second, one thread",
        "Two threads against one",
        f"A line of {LONG} words against one of {SHORT}",
    )
    for name in trees:
        first, *others = (best[job].seconds for job in jobs[name])
        one, short, long, two = (seconds - first for seconds in others)
        speed, growth = len(lines) / one, long / short * LONG / SHORT
        print_row(name, f"{first:.2f}", f"{speed:.0f}", f"{one / two:.2f}", f"{growth:.1f}")


def evict(model: Path) -> None:
    """Drop a model's files from the system's cache. Pages that a process has mapped stay."""
    for path in filter(Path.is_file, model.rglob("*")):
        with path.open("rb") as file:
            os.fsync(file.fileno())
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def cold(data: Path, paths: list[Path], runs: int) -> None:
    lines = tuple(CORPORA["hansard"].lines(data, "test")[0][:100])
    print_heading("Model", "Out of the cache, s, in each run", "MB read", "In the cache, s")
    for path in paths:
        job, seconds = Job(translate_command(path), lines), []
        blocks = resource.getrusage(resource.RUSAGE_CHILDREN).ru_inblock
        for _ in range(runs):
            evict(path)
            seconds.append(f"{run(job).seconds:.2f}")
        blocks = resource.getrusage(resource.RUSAGE_CHILDREN).ru_inblock - blocks
        read = f"{blocks * 512 / runs / 1e6:.0f}"
        print_row(path.name, ", ".join(seconds), read, f"{run(job).seconds:.2f}")


def tokenised_twin(model: Path, lines: list[str], twin: Path) -> list[str]:
    """Copy a model of raw text so that it takes tokens, and give those of the lines.

    The search then has the same work to do in both.
    """
    stored = StoredModel.open(model)
    part = shutil.copytree(model, twin) / stored.manifest.text
    settings = json.loads((path := part / "codec/codec.json").read_bytes())
    path.write_text(json.dumps(settings | {"mode": "tokenized", "version": 1}), encoding="ascii")
    (part / "checksums.json").unlink()
    seal(part)
    return [" ".join(stored.text.codec.source_tokens(line)) for line in lines]


def jobs_of(python: str, model: Path, lines: list[str]) -> Iterator[Job]:
    """The first line; all, on one thread and on two; and the same two from Python."""
    alone = python_command(python)
    command = *alone, "-m", "gapsmt", "translate", "--model", model, "--jobs"
    yield Job((*command, "1"), (lines[0],))
    for start in command, (*alone, "-c", IN_PYTHON, model):
        yield from (Job((*start, threads), tuple(lines)) for threads in "12")


def ratios_of(raw: list[Run], tokenised: list[Run]) -> dict[str, float]:
    rows, alone = {}, []
    for name, (first, one, two, *in_python) in ("raw", raw), ("tokenised", tokenised):
        own_one, own_two = (float(each.output) for each in in_python)
        alone.append((one.seconds - first.seconds, one.seconds, own_one))
        label = f"Two threads against one, {name}"
        rows[f"{label}, command"] = alone[-1][0] / (two.seconds - first.seconds)
        rows[f"{label}, command with start-up"] = one.seconds / two.seconds
        rows[f"{label}, Python"] = own_one / own_two
    ways = zip(("command", "command with start-up", "Python"), *alone, strict=True)
    speed = {"Raw lines a second, one thread": raw[1].output.count("\n") / alone[0][0]}
    return speed | {f"Raw against tokenised, {way}": a / b for way, a, b in ways} | rows


def threads(trees: dict[str, tuple[str, Path]], lines: list[str], runs: int, work: Path) -> None:
    jobs = []
    for number, (python, model) in enumerate(trees.values()):
        tokens = tokenised_twin(model, lines, twin := work / f"twin-{number}")
        raw = shutil.copytree(model, work / f"raw-{number}")  # so that the system caches both alike
        jobs.append([list(jobs_of(python, raw, lines)), list(jobs_of(python, twin, tokens))])
    timed = typical([job for tree in jobs for kind in tree for job in kind], runs)
    columns = [ratios_of(*([timed[job] for job in kind] for kind in tree)) for tree in jobs]
    print_heading(f"{len(lines):,} lines", *trees)
    for row in columns[0]:
        print_row(row, *(f"{column[row]:.2f}" for column in columns))


def cost(*arguments: str | Path) -> tuple[float, float]:
    """The CPU seconds of a command, and its peak in MB."""
    seconds, peak = run(Job((sys.executable, "-c", WITH_PEAK, *arguments))).output.split()[-2:]
    return float(seconds), int(peak) / 1000


def print_growth(name: str, costs: list[tuple[float, float]]) -> None:
    """Given the costs of one line, of a tenth of the lines, and of all."""
    cells = []
    for least, short, long in zip(*costs, strict=True):
        cells += [f"{short:.2f}, {long:.2f}", f"{(long - least) / max(short - least, 0.01):.1f}"]
    print_row(name, *cells)


def documents(model: Path, lines: list[str], work: Path) -> None:
    for suffix in WRITERS:
        costs, path = [], work / f"document.{suffix}"
        for size in 1, DOCUMENT // 10, DOCUMENT:
            path.write_bytes(document(suffix, lines[:size]))
            flags = "--model", model, "--jobs", "1", "--output", work / f"output.{suffix}"
            costs.append(cost("translate-file", path, *flags))
        print_growth(f"translate-file, {DOCUMENT:,} lines as .{suffix}", costs)


def journals(model: Path, raw: Path, work: Path) -> None:
    pairs = list(read_line_pairs(raw / "train.en.gz", raw / "train.fr.gz"))
    learning, opening = [], []
    write_lines(work / "line", ["A dog runs."])
    for size in 1, JOURNAL // 10, JOURNAL:
        copy = shutil.copytree(model, work / f"learnt-{size}")
        for language, side in zip(("en", "fr"), zip(*pairs[:size], strict=True), strict=True):
            write_lines(work / language, side)
        flags = "--source", work / "en", "--target", work / "fr", "--model", copy
        learning.append(cost("learn", *flags))
        opening.append(cost("translate", "--model", copy, "--input", work / "line"))
    print_growth(f"learn, {JOURNAL:,} pairs", learning)
    print_growth("opening that journal", opening)


def ratios(data: Path, model: Path, runs: int, release: list[str] | None) -> None:
    raw = data / "multi30k/raw"
    lines = [*read_lines(raw / "test.en"), *read_lines(raw / "tune.en")]
    trees = {"This gapsmt": (sys.executable, model)}
    trees |= {"The release": (release[0], Path(release[1]))} if release else {}
    with TemporaryDirectory() as work:
        threads(trees, lines, runs, Path(work))
        print()
        print_heading("A tenth, and the whole", "CPU s", "Growth", "Peak MB", "Growth")
        documents(model, lines, Path(work))
        journals(model, raw, Path(work))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("job", choices=["models", "cold", "ratios"])
    parser.add_argument("data", type=Path)
    parser.add_argument("models", type=Path, nargs="+")
    parser.add_argument("--release", nargs=2, metavar=("PYTHON", "MODEL"))
    parser.add_argument(
        "--runs", type=int, help="by default 5 for models, 2 for cold, 7 for ratios"
    )
    options = parser.parse_args()
    if options.job == "models":
        return models(options.data, options.models, options.runs or 5, options.release)
    if options.job == "cold":
        return cold(options.data, options.models, options.runs or 2)
    return ratios(options.data, options.models[0], options.runs or 7, options.release)


if __name__ == "__main__":
    main()
