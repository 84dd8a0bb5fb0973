"""MERT against the gradient of smoothed NIST: test scores, their spread over seeds, and time.

    python experiments/tuning_methods.py DATA WORK [--seeds N]

The model is the paper's B2 on Hansard 100k. Each method tunes on NIST with its default settings,
from the preset's weights and then from random ones.
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from typing import get_args

from corpora import CORPORA, print_heading, print_row, with_random_weights

import gapsmt
from gapsmt.store.stored import StoredModel
from gapsmt.training.fitting import fit
from gapsmt.training.tuning_set import TuningSet
from gapsmt.tuning.settings import THOROUGH, Method


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--seeds", type=int, default=5)
    options = parser.parse_args()

    corpus = CORPORA["hansard-100k"]
    preset = StoredModel.open(corpus.train(options.data, options.work, "paper-b2", tune=False).path)
    pairs = zip(*corpus.lines(options.data, "tune"), strict=True)
    tuning_set = TuningSet.of_lines(pairs, preset.text)
    sources, references = corpus.lines(options.data, "test")

    def run(start: str, method: Method, seed: int) -> tuple[float, float, float]:
        model, settings = preset, THOROUGH.as_asked(method, "nist", seed)
        if start == "random":
            model, settings = with_random_weights(model, seed), replace(settings, regularisation=0)
        began = time.process_time()
        model = replace(model, manifest=fit(model, tuning_set, settings, None))
        seconds = time.process_time() - began
        texts = gapsmt.Model(model).translate(sources)
        scores = gapsmt.score(texts, references, metrics=("nist", "bleu"), tokenized=True)
        return scores["nist"].value, scores["bleu"].value, seconds

    print_heading("Start", "Method", "NIST", "Spread", "BLEU", "Spread", "CPU seconds")
    for start in ("preset", "random"):
        for method in get_args(Method):
            runs = [run(start, method, seed) for seed in range(options.seeds)]
            nist, bleu, seconds = zip(*runs, strict=True)
            cells = [
                f"{figure:.{digits}f}"
                for scores, digits in ((nist, 3), (bleu, 2))
                for figure in (fmean(scores), max(scores) - min(scores))
            ]
            print_row(start, method, *cells, f"{fmean(seconds):.0f}")


if __name__ == "__main__":
    main()
