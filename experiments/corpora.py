"""The corpora that the experiments share, and training on them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

import gapsmt
from gapsmt.files.lines import read_lines
from gapsmt.files.output import write_text
from gapsmt.store.stored import StoredModel


@dataclass(frozen=True)
class Corpus:
    """Tokenised text in a data folder: `train`, `tune` and `test`, in a language and in English."""

    name: str
    folder: str
    language: str
    pairs: int | None = None
    """How many of the training pairs are used."""

    def file(self, data: Path, part: str, language: str | None = None) -> Path:
        suffix = ".gz" if part == "train" else ""
        return data / self.folder / f"{part}.{language or self.language}{suffix}"

    def lines(self, data: Path, part: str) -> tuple[list[str], list[str]]:
        count = self.pairs if part == "train" else None
        source, target = (
            list(islice(read_lines(self.file(data, part, language)), count))
            for language in (self.language, "en")
        )
        return source, target

    def training_files(self, data: Path, work: Path) -> tuple[Path, Path]:
        """Plain copies of the training text, made once."""
        source, target = work / f"{self.name}.{self.language}", work / f"{self.name}.en"
        if not target.exists():
            for path, lines in zip((source, target), self.lines(data, "train"), strict=True):
                write_lines(path, lines)
        return source, target

    def train(self, data: Path, work: Path, system: str, **options: Any) -> gapsmt.Model:
        """Train a system of SYSTEMS in the work folder. Parts that are there are used again."""
        source, target = self.training_files(data, work)
        if options.get("tune", True):
            options["tune_source"] = self.file(data, "tune")
            options["tune_target"] = self.file(data, "tune", "en")
        folder = work / f"{self.name}.{system}"
        options |= SYSTEMS[system]
        return gapsmt.train(folder, source=source, target=target, tokenized=True, **options)


CORPORA = {
    corpus.name: corpus
    for corpus in (
        Corpus("hansard-100k", "hansard", "fr", 100_000),
        Corpus("hansard", "hansard", "fr"),
        Corpus("multi30k", "multi30k", "de"),
    )
}

SYSTEMS: dict[str, dict[str, Any]] = {
    "paper-b0": {"preset": "paper", "max_gaps": 0},
    "paper-b2": {"preset": "paper"},
    "default-b0": {"max_gaps": 0},
    "default": {},
    "neural": {"neural": True},
}


def raw_multi30k_model(raw: Path, folder: Path, source: str, target: str) -> gapsmt.Model:
    """The model in the folder; if there is none, it is trained there between these languages."""
    if (folder / "manifest.json").exists():
        return gapsmt.Model.load(folder)
    return gapsmt.train(
        folder,
        source=raw / f"train.{source}.gz",
        target=raw / f"train.{target}.gz",
        tune_source=raw / f"tune.{source}",
        tune_target=raw / f"tune.{target}",
    )


def with_random_weights(model: StoredModel, seed: int) -> StoredModel:
    """The paper's start: each weight is uniform in (-1, 1), or in (0, 1) for a probability."""
    random = np.random.default_rng(seed)
    probabilities = "bisegment", "compositional", "language_model"
    weights = {
        name: random.uniform(0 if name in probabilities else -1, 1)
        for name in model.system.feature_names
    }
    return replace(model, manifest=replace(model.manifest, weights=weights))


def write_lines(path: Path, lines: Iterable[str]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with write_text(path) as file:
        file.writelines(f"{line}\n" for line in lines)


def gap_shares(translations: Iterable[gapsmt.Translation]) -> tuple[float, float, float]:
    """The percentage of bi-segments with a gap on either side, in the source, and in the target."""
    gaps = [
        [side[-1] - side[0] >= len(side) for side in (each.source_positions, each.target_positions)]
        for translation in translations
        for each in translation.segments
    ]
    either, source, target = map(sum, zip(*((any(each), *each) for each in gaps), strict=True))
    return 100 * either / len(gaps), 100 * source / len(gaps), 100 * target / len(gaps)


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_heading(*cells: str) -> None:
    print_row(*cells)
    print("|---" * len(cells) + "|")
