"""Alignment error rates, and the aligners' CPU time.

    python experiments/alignment.py DATA [--pairs N] [--gold dev|test] [--methods NAME...]

DATA holds hansard/ and word-alignment/. The gold pairs are appended to the first N training pairs.
IBM-3 and IBM-4 need sil-thot, and about 25 ms for each pair in each direction.
"""

import argparse
import time
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import get_args

from threadpoolctl import threadpool_limits

from gapsmt.align.aligner import Aligner, Symmetrization
from gapsmt.align.classic.fertility_models import WORD_CLASSES, Language, best_links, trained_models
from gapsmt.align.classic.models import ClassicMethod, ClassicModel
from gapsmt.align.links import Links
from gapsmt.align.symmetrize import HEURISTICS, symmetrize
from gapsmt.corpus.corpus import Corpus
from gapsmt.files.lines import read_line_pairs
from gapsmt.lm.classes import induce_classes
from gapsmt.metrics.links import link_set, read_alignment, score_links

SYMMETRIZATIONS: tuple[Symmetrization, ...] = ("product", *HEURISTICS, "factorization")
METHODS = (*get_args(ClassicMethod), "ibm3", "ibm4", "hmm")

Results = Iterator[tuple[str, dict[str, Links]]]


def read_pairs(folder: Path, name: str) -> Iterator[tuple[list[str], list[str]]]:
    """French and English words, from files that may be compressed."""
    french, english = (next(folder.glob(f"{name}.{language}*")) for language in ("fr", "en"))
    return ((source.split(), target.split()) for source, target in read_line_pairs(french, english))


def combined(forward: Links, backward: Links) -> dict[str, Links]:
    return {name: symmetrize(forward, backward.transposed(), name) for name in HEURISTICS}


def classic(corpus: Corpus, test: Corpus, methods: list[str]) -> Results:
    for method in (name for name in get_args(ClassicMethod) if name in methods):
        forward = ClassicModel.train(corpus.source, corpus.target, method, jobs=1)
        backward = ClassicModel.train(corpus.target, corpus.source, method, jobs=1)
        links = forward.align(test.source, test.target), backward.align(test.target, test.source)
        yield method, combined(*links)


def with_fertility(corpus: Corpus, test: Corpus, methods: list[str]) -> Results:
    """IBM-4 goes on from IBM-3, so one chain serves both."""
    if not (wanted := {"ibm3", "ibm4"} & set(methods)):
        return
    import thot  # noqa: F401 (its threads can be limited only once it is loaded)

    source, target = (
        Language(text, induce_classes(text, int(text.words.max()) + 1, WORD_CLASSES))
        for text in (corpus.source, corpus.target)
    )
    chains = zip(trained_models(source, target), trained_models(target, source), strict=True)
    with threadpool_limits(1):
        for (name, forward), (_, backward) in chains:
            if name in wanted:
                links = best_links(forward, test.source, test.target)
                yield name, combined(links, best_links(backward, test.target, test.source))
            if name == max(wanted):
                return


def by_agreement(corpus: Corpus, test: Corpus, methods: list[str]) -> Results:
    if "hmm" in methods:
        align, sides = Aligner.train(corpus, jobs=1).align, (test.source, test.target)
        yield "hmm", {name: align(*sides, symmetrization=name, jobs=1) for name in SYMMETRIZATIONS}


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the word aligners.")
    parser.add_argument("data", type=Path)
    parser.add_argument("--pairs", type=int, default=100_000)
    parser.add_argument("--gold", choices=["dev", "test"], default="dev")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=["hmm"])
    options = parser.parse_args()

    folder = options.data / "word-alignment"
    gold = read_alignment(folder / f"{options.gold}.wa.nonullalign")
    training = islice(read_pairs(options.data / "hansard", "train"), options.pairs)
    corpus = Corpus.of(chain(training, read_pairs(folder, options.gold)))
    sides = (s.slice(len(s) - gold.sentences, len(s)) for s in (corpus.source, corpus.target))
    test = Corpus(next(sides), next(sides), corpus.source_vocabulary, corpus.target_vocabulary)

    start = time.process_time()
    for family in classic, with_fertility, by_agreement:
        for method, results in family(corpus, test, options.methods):
            print(f"\n{method}: {time.process_time() - start:.1f} more CPU seconds.\n")
            print("| Links | Error rate | Precision | Recall |\n|---|---|---|---|")
            for name, links in results.items():
                found = score_links(link_set(links), gold)
                rates = f"{found.aer:.2f} | {found.precision:.1f} | {found.recall:.1f}"
                print(f"| `{name}` | {rates} |")
            start = time.process_time()


if __name__ == "__main__":
    main()
