"""What a model's memory gives: exact matches, and the gain from fuzzy matches.

    python experiments/memory.py DATA WORK [--corpus NAME...]

On the localisation memories, the model with fuzzy matches and the one without are each tuned. For a
tokenised corpus the figures are from its tuning set, on which the rules of the memory were
chosen, with default weights. Times are CPU time, the best of three alternating runs.
"""

import argparse
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from corpora import CORPORA, print_heading, print_row

import gapsmt
from gapsmt.files.lines import read_line_pairs
from gapsmt.memory.fuzzy import repetition
from gapsmt.store.corpora import TRAINED, Corpora
from gapsmt.store.stored import StoredModel
from gapsmt.training.fitting import fit
from gapsmt.training.recipes import DEFAULT
from gapsmt.training.tuning_set import TuningSet
from gapsmt.translation.translator import Translator
from gapsmt.tuning.settings import TuningSettings

Pairs = Sequence[tuple[str, str]]


def with_fuzzy(model: StoredModel, is_on: bool) -> StoredModel:
    manifest = replace(model.manifest, repetitive=is_on, weights=DEFAULT.weights)
    return replace(model, manifest=manifest)


def compare(name: str, plain: StoredModel, fuzzy: StoredModel, pairs: Pairs) -> None:
    sources, references = zip(*pairs, strict=True)
    translators = [
        Translator(plain, jobs=1, exact_matches=False),
        Translator(plain, jobs=1),
        Translator(fuzzy, jobs=1),
    ]
    outputs = [list(each.texts(sources)) for each in translators]
    seconds = map(min, *([timed(each, sources) for each in translators] for _ in range(3)))
    base, *others = seconds
    tokenized = not plain.text.codec.is_raw
    scores = (
        gapsmt.score(each, references, metrics=["bleu"], tokenized=tokenized) for each in outputs
    )
    size = sum(file.stat().st_size for file in plain.folder.glob("memory-*/**/*.*"))
    print_row(
        name,
        f"{size / 1e6:.1f}",
        f"{repetition(Corpora(plain).indexed[TRAINED]):.2f}",
        *(f"{each['bleu'].value:.2f}" for each in scores),
        " / ".join(f"{each / base:.2f}" for each in others),
    )


def timed(translator: Translator, lines: Sequence[str]) -> float:
    start = time.process_time()
    list(translator.texts(lines))
    return time.process_time() - start


def localisation(data: Path, work: Path, language: str, jobs: int | None) -> str:
    folder = data / "localisation" / language

    def pairs(part: str) -> Pairs:
        return list(read_line_pairs(folder / f"{part}.en", folder / f"{part}.{language}"))

    model = gapsmt.train(
        work / f"localisation-{language}",
        corpus=sorted((folder / "train").glob("*.po")),
        source_lang="en",
        tune_source=folder / "tune.en",
        tune_target=folder / f"tune.{language}",
        jobs=jobs,
    )
    fuzzy = StoredModel.open(model.path)
    plain, tuning_set = with_fuzzy(fuzzy, False), TuningSet.of_lines(pairs("tune"), fuzzy.text)
    plain = replace(plain, manifest=fit(plain, tuning_set, TuningSettings(), jobs))
    compare(f"localisation, {language}", plain, fuzzy, pairs("test"))
    sources, targets = zip(*pairs("seen"), strict=True)
    found = zip(model.translate(sources, jobs=jobs), targets, strict=True)
    count = sum(text.split() == target.split() for text, target in found)
    return f"{language}: {count} of {len(sources)} messages of the memory came back exactly."


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument(
        "--corpus", nargs="*", choices=CORPORA, default=["hansard-100k", "multi30k"]
    )
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()

    print_heading(
        "Corpus", "Memory, MB", "Repetition", "BLEU", "with exact matches", "and fuzzy", "Time"
    )
    seen = [localisation(options.data, options.work, each, options.jobs) for each in ("fr", "de")]
    for corpus in map(CORPORA.__getitem__, options.corpus):
        trained = corpus.train(options.data, options.work, "default", tune=False, jobs=options.jobs)
        model, pairs = StoredModel.open(trained.path), corpus.lines(options.data, "tune")
        compare(
            corpus.name,
            with_fuzzy(model, False),
            with_fuzzy(model, True),
            list(zip(*pairs, strict=True)),
        )
    print("", *seen, sep="\n")


if __name__ == "__main__":
    main()
