"""Alignment error rates, and the aligner's CPU time.

    python experiments/alignment.py DATA [--pairs N] [--gold dev|test]

DATA holds hansard/ and word-alignment/. The gold pairs are appended to the first N training pairs.
"""

import argparse
import time
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

from gapsmt.align.aligner import Aligner, Symmetrization
from gapsmt.align.symmetrize import HEURISTICS
from gapsmt.metrics.links import link_set, read_alignment, score_links
from gapsmt.text.corpus import Corpus
from gapsmt.text.files import read_line_pairs

SYMMETRIZATIONS: tuple[Symmetrization, ...] = ("product", *HEURISTICS, "factorization")


def read_pairs(folder: Path, name: str) -> Iterator[tuple[list[str], list[str]]]:
    """French and English words, from files that may be compressed."""
    french, english = (next(folder.glob(f"{name}.{language}*")) for language in ("fr", "en"))
    return ((source.split(), target.split()) for source, target in read_line_pairs(french, english))


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the word aligner.")
    parser.add_argument("data", type=Path)
    parser.add_argument("--pairs", type=int, default=100_000)
    parser.add_argument("--gold", choices=["dev", "test"], default="dev")
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()

    folder = options.data / "word-alignment"
    gold = read_alignment(folder / f"{options.gold}.wa.nonullalign")
    training = islice(read_pairs(options.data / "hansard", "train"), options.pairs)
    corpus = Corpus.of(chain(training, read_pairs(folder, options.gold)))

    start = time.process_time()
    aligner = Aligner.train(corpus, jobs=options.jobs)
    trained = time.process_time()
    aligner.align(corpus.source, corpus.target, jobs=options.jobs)
    print(
        f"{len(corpus):,} pairs: {trained - start:.1f} CPU seconds to train, "
        f"{time.process_time() - trained:.1f} to link.\n"
    )

    first = len(corpus) - gold.sentences
    source, target = (side.slice(first, len(corpus)) for side in (corpus.source, corpus.target))
    print("| Links | Error rate | Precision | Recall |\n|---|---|---|---|")
    for name in SYMMETRIZATIONS:
        links = aligner.align(source, target, symmetrization=name, jobs=1)
        scores = score_links(link_set(links), gold)
        print(f"| `{name}` | {scores.aer:.2f} | {scores.precision:.1f} | {scores.recall:.1f} |")


if __name__ == "__main__":
    main()
