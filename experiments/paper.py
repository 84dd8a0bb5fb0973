"""The results of Simard et al. 2005, rebuilt: tables 2 and 3, figure 3, and the share of gaps.

    python experiments/paper.py DATA WORK [--quick]

DATA holds hansard/. Each finished step is kept in WORK, so a second call goes on where the first
stopped. --quick takes a few thousand pairs and short lists: it shows that the script works.
"""

import argparse
import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import Any

from corpora import (
    CORPORA,
    Corpus,
    gap_shares,
    print_heading,
    print_row,
    with_random_weights,
    write_lines,
)
from matplotlib.figure import Figure

import gapsmt
from gapsmt.bank.listing import gap_table
from gapsmt.store.stored import StoredModel
from gapsmt.training.fitting import fit
from gapsmt.training.tuning_set import TuningSet
from gapsmt.tuning.settings import THOROUGH, TuningSettings
from gapsmt.wordbased.training import train_word_model

BANKS = {"B0": "paper-b0", "B2": "paper-b2"}
RUNS = 3

Result = dict[str, Any]


@dataclass(frozen=True)
class Scale:
    corpus: Corpus
    tuning_pairs: int
    test_pairs: int | None
    tuning: TuningSettings


_TUNING = replace(
    THOROUGH,
    metric="nist",
    nbest=1000,
    restarts=100,
    max_rounds=5,
    margin=0,
    regularisation=0,
    damping=0,
)
FULL = Scale(CORPORA["hansard"], 250, None, _TUNING)
QUICK = Scale(
    Corpus("hansard-quick", "hansard", "fr", 2000),
    30,
    30,
    replace(_TUNING, nbest=20, restarts=2, max_rounds=2),
)


@dataclass(frozen=True)
class Experiment:
    data: Path
    work: Path
    scale: Scale

    def remembered(self, name: str, compute: Callable[[], Result]) -> Result:
        path = self.work / f"{self.scale.corpus.name}.{name}.json"
        if not path.exists():
            write_lines(path, [json.dumps(compute())])
        result: Result = json.loads(path.read_bytes())
        return result

    def model(self, bank: str) -> StoredModel:
        folder = self.work / f"{self.scale.corpus.name}.{BANKS[bank]}"
        if not (folder / "manifest.json").exists():
            self.scale.corpus.train(self.data, self.work, BANKS[bank], tune=False)
        return StoredModel.open(folder)

    def test_set(self) -> tuple[list[str], list[str]]:
        sources, references = self.scale.corpus.lines(self.data, "test")
        return sources[: self.scale.test_pairs], references[: self.scale.test_pairs]

    def scores(self, texts: list[str]) -> Result:
        scores = gapsmt.score(texts, self.test_set()[1], metrics=("nist", "bleu"), tokenized=True)
        return {name: score.value for name, score in scores.items()}

    def bank_sizes(self) -> Result:
        return {"rows": gap_table(self.model("B2").system.bank).tolist()}

    def word_based(self) -> Result:
        source, target = self.scale.corpus.training_files(self.data, self.work)
        folder = self.work / f"{self.scale.corpus.name}.word-based"
        model = train_word_model(folder, source=source, target=target, tokenized=True)
        return self.scores(model.translate(self.test_set()[0]))

    def run(self, bank: str, number: int) -> Result:
        """Tune from random weights on this run's own slice of `tune`, and translate `test`."""
        model, size = with_random_weights(self.model(bank), number), self.scale.tuning_pairs
        pairs = list(zip(*self.scale.corpus.lines(self.data, "tune"), strict=True))
        tuning_set = TuningSet.of_lines(pairs[number * size : (number + 1) * size], model.text)
        tuned = fit(model, tuning_set, replace(self.scale.tuning, seed=number), None)
        lists = gapsmt.Model(replace(model, manifest=tuned)).decode(self.test_set()[0])
        return self.scores([best.text for (best,) in lists]) | {
            "rounds": [each["nist"] for each in tuned.tuning["rounds"]],
            "gapped": gap_shares(best for (best,) in lists)[0],
            "segments": fmean(len(best.segments) for (best,) in lists),
        }


def print_table_3(word_based: Result, runs: dict[str, list[Result]]) -> None:
    def cell(*results: Result) -> str:
        nist, bleu = (fmean(each[metric] for each in results) for metric in ("nist", "bleu"))
        return f"{nist:.3f} / {bleu:.2f}"

    print_heading("Run", "Word-based", *runs)
    for number, results in enumerate(zip(*runs.values(), strict=True), 1):
        print_row(number, "", *map(cell, results))
    print_row("Mean", cell(word_based), *(cell(*results) for results in runs.values()))


def plot_figure_3(runs: dict[str, list[Result]], path: Path) -> None:
    figure = Figure(figsize=(6, 3.6), layout="constrained")
    axes = figure.subplots()
    for (bank, results), line in zip(runs.items(), ("--", "-"), strict=True):
        for number, result in enumerate(results):
            label = f"{bank}, run {number + 1}"
            axes.plot(result["rounds"], line, marker="o", color=f"C{number}", label=label)
    axes.set(xlabel="Round", ylabel="NIST on the run's tuning set")
    axes.locator_params(axis="x", integer=True)
    axes.legend(ncols=2)
    figure.savefig(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--quick", action="store_true")
    options = parser.parse_args()
    experiment = Experiment(options.data, options.work, QUICK if options.quick else FULL)

    print("Table 2: bi-segments of B2, by the most gaps on a side\n")
    print_heading("Gaps", "Source", "Target", "Both")
    for gaps, row in enumerate(experiment.remembered("table-2", experiment.bank_sizes)["rows"]):
        print_row(gaps, *(f"{count:,}" for count in row))

    runs = {
        bank: [
            experiment.remembered(f"{bank}.{number}", partial(experiment.run, bank, number))
            for number in range(RUNS)
        ]
        for bank in BANKS
    }
    print("\nTable 3: NIST / BLEU on test\n")
    print_table_3(experiment.remembered("word-based", experiment.word_based), runs)

    segments, gapped = (fmean(run[key] for run in runs["B2"]) for key in ("segments", "gapped"))
    print(f"\nB2 lays {segments:.2f} bi-segments a sentence, {gapped:.1f}% of them with gaps.")
    plot_figure_3(runs, figure := options.work / "figure-3.png")
    print(f"Figure 3 is in {figure}.")


if __name__ == "__main__":
    main()
