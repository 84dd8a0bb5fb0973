"""Quality and speed of the word-based decoder.

    python experiments/word_based.py DATA MODEL [--pairs N] [--sentences N] [--tune] [--pruning]

DATA holds hansard/. MODEL is trained on its first N pairs, unless it is there already. `--tune`
searches for weights on the start of the tuning set, and `--pruning` compares settings there.
"""

import argparse
import time
from dataclasses import asdict, replace
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import gapsmt
from gapsmt.files.lines import read_lines
from gapsmt.wordbased.model import WordModel
from gapsmt.wordbased.problem import Weights
from gapsmt.wordbased.training import train_word_model

TUNING_SENTENCES = 200
NOISY_CHANNEL = Weights(language_model=1, alignment=1, fertility=1, length=1, word_count=0)
PRUNINGS = [(7, 1.05, 30), (7, 1.25, 30), (10, 1.5, 10), (10, 1.5, 30), (15, 1.9, 100)]


def read_sides(data: Path, name: str, count: int | None) -> list[list[str]]:
    paths = (next((data / "hansard").glob(f"{name}.{language}*")) for language in ("fr", "en"))
    return [list(islice(read_lines(path), count)) for path in paths]


def train(data: Path, model: Path, pairs: int) -> None:
    with TemporaryDirectory() as folder:
        source, target = Path(folder, "train.fr"), Path(folder, "train.en")
        for path, lines in zip((source, target), read_sides(data, "train", pairs), strict=True):
            path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
        start = time.process_time()
        train_word_model(model, source=source, target=target, tokenized=True, jobs=1)
    print(f"Training took {time.process_time() - start:.0f} CPU seconds.")


def measure(model: WordModel, sides: list[list[str]], **pruning: Any) -> tuple[float, float, float]:
    """BLEU, NIST, and CPU milliseconds for a sentence."""
    start = time.process_time()
    output = model.translate(sides[0], jobs=1, **pruning)
    milliseconds = 1000 * (time.process_time() - start) / len(output)
    scores = gapsmt.score(output, sides[1], metrics=["bleu", "nist"], tokenized=True)
    return scores["bleu"].value, scores["nist"].value, milliseconds


def tune(model: WordModel, sides: list[list[str]]) -> None:
    """Move one weight at a time, for as long as the product of BLEU and NIST rises."""

    def merit(candidate: WordModel) -> float:
        bleu, nist, _ = measure(candidate, sides, beam=10)
        return bleu * nist

    model = replace(model, weights=NOISY_CHANNEL)
    best = merit(model)
    for stride in 0.3, 0.15:
        for name in asdict(model.weights):
            start = model
            for change in stride, -stride:
                while (value := getattr(model.weights, name) + change) > 0 or name == "word_count":
                    moved = replace(model, weights=replace(model.weights, **{name: value}))
                    if (found := merit(moved)) <= best:
                        break
                    model, best = moved, found
                if model is not start:
                    break
        print(f"{best:.1f}", {name: round(w, 2) for name, w in asdict(model.weights).items()})


def report(model: WordModel, sides: list[list[str]]) -> None:
    print("nous avons vu:", *model.translate(["nous avons vu"]))
    print("BLEU {:.2f}, NIST {:.3f}, {:.1f} ms a sentence.".format(*measure(model, sides)))
    times = []
    for line in (line for line in sides[0] if len(line.split()) == 10):
        start = time.process_time()
        model.translate([line], jobs=1)
        times.append(1000 * (time.process_time() - start))
    if times:
        mean = sum(times) / len(times)
        print(f"{len(times)} sentences of 10 words: mean {mean:.1f} ms, most {max(times):.1f} ms.")


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the word-based decoder.")
    parser.add_argument("data", type=Path)
    parser.add_argument("model", type=Path)
    parser.add_argument("--pairs", type=int, default=100_000)
    parser.add_argument("--sentences", type=int, help="of the test set; by default, all")
    parser.add_argument("--tune", action="store_true")
    parser.add_argument("--pruning", action="store_true")
    options = parser.parse_args()

    if not options.model.exists():
        train(options.data, options.model, options.pairs)
    model, tuning = (
        WordModel.load(options.model),
        read_sides(options.data, "tune", TUNING_SENTENCES),
    )
    if options.tune:
        tune(model, tuning)
    elif options.pruning:
        print("| N | BETA | Beam | BLEU | NIST | ms a sentence |\n|---|---|---|---|---|---|")
        for count, beta, beam in PRUNINGS:
            bleu, nist, ms = measure(model, tuning, translations=count, beta=beta, beam=beam)
            print(f"| {count} | {beta} | {beam} | {bleu:.1f} | {nist:.2f} | {ms:.1f} |")
    else:
        report(model, read_sides(options.data, "test", options.sentences))


if __name__ == "__main__":
    main()
