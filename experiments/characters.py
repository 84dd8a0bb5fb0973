"""Quality, CPU time and size of `train --characters`, on spellings and pronunciations.

    python experiments/characters.py DATA WORK [CORPUS...] [--against COMMAND] [--held-out]

COMMAND is another release's `gapsmt`. It runs on the same files, right after this one, and the
ratios follow. With --held-out, no tuning set is given. Each run is a fresh process on one thread.
"""

import argparse
import resource
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

from corpora import print_heading, print_row, write_lines
from timing import Command, Job, run

import gapsmt
from gapsmt.files.lines import read_lines

CORPORA = "french", "german", "slovene", "pronunciation-fre", "pronunciation-dut"


class Result(NamedTuple):
    quality: str
    training_seconds: float
    lines_a_second: float
    megabytes: float


def pairs_of(data: Path, corpus: str, part: str) -> tuple[list[str], list[str]]:
    name, _, language = corpus.partition("-")
    folder = data / "spelling" / name
    if language:
        rows = [line.split("\t") for line in read_lines(folder / f"{language}.{part}.tsv")]
        return [row[0] for row in rows], [row[1] for row in rows]
    old, new = (next(folder.glob(f"{part}.{side}*")) for side in ("old", "new"))
    return list(read_lines(old)), list(read_lines(new))


def quality(corpus: str, output: list[str], references: list[str]) -> str:
    if corpus == "french":
        texts = ([line.replace("’", "'") for line in each] for each in (output, references))
        scores = gapsmt.score(*texts, metrics=["bleu", "chrf"])
        return f"BLEU {scores['bleu'].value:.2f}, chrF {scores['chrf'].value:.2f}"
    wrong = gapsmt.score(output, references, metrics=["ser"], tokenized=True)["ser"].value
    return f"{wrong:.1f}% wrong" if "-" in corpus else f"{100 - wrong:.2f}% right"


def cpu_run(job: Job) -> tuple[float, str]:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    output = run(job).output
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, output


def measure(program: Command, corpus: str, data: Path, model: Path, held_out: bool) -> Result:
    shutil.rmtree(model, ignore_errors=True)
    flags = ["--characters", "--jobs=1", f"--model={model}"]
    for part, prefix in [("train", "--")] + [("tune", "--tune-")] * (not held_out):
        for side, lines in zip(("source", "target"), pairs_of(data, corpus, part), strict=True):
            write_lines(path := model.with_name(f"{corpus}.{part}.{side}"), lines)
            flags.append(f"{prefix}{side}={path}")
    training, _ = cpu_run(Job((*program, "train", *flags)))
    sources, references = pairs_of(data, corpus, "test")
    command = (*program, "translate", "--jobs=1", f"--model={model}")
    translating, output = cpu_run(Job(command, tuple(sources)))
    size = sum(path.stat().st_size for path in model.rglob("*") if path.is_file())
    scores = quality(corpus, output.split("\n")[:-1], references)
    return Result(scores, training, len(sources) / translating, size / 1e6)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("corpora", nargs="*", help=f"of {', '.join(CORPORA)}; by default, all")
    parser.add_argument("--against")
    parser.add_argument("--held-out", action="store_true")
    options = parser.parse_args()

    programs: dict[str, Command] = {"this": (sys.executable, "-m", "gapsmt")}
    if options.against:
        programs["other"] = (options.against,)
    print_heading("Corpus", "Release", "Test set", "Training, CPU s", "Lines a CPU s", "MB")
    for corpus in options.corpora or CORPORA:
        results = []
        for name, program in programs.items():
            model = options.work / f"{corpus}.{name}"
            results.append(measure(program, corpus, options.data, model, options.held_out))
            print_row(corpus, name, results[-1].quality, *(f"{x:,.1f}" for x in results[-1][1:]))
        if options.against:
            own, other = results
            ratios = (
                other.training_seconds / own.training_seconds,
                own.lines_a_second / other.lines_a_second,
                other.megabytes / own.megabytes,
            )
            print_row(corpus, "times better", "", *(f"{ratio:.1f}" for ratio in ratios))


if __name__ == "__main__":
    main()
