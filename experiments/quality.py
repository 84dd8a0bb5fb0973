"""BLEU and NIST on the test sets, for several tuning seeds.

    python experiments/quality.py DATA WORK CORPUS SYSTEM... [--seeds N] [--baseline FILE]

Models and outputs stay in WORK. With --baseline, another system's output, each run is also tested
against it by paired bootstrap.
"""

import argparse
from pathlib import Path
from statistics import fmean

from corpora import CORPORA, SYSTEMS, gap_shares, print_heading, print_row, write_lines

import gapsmt
from gapsmt.files.lines import read_lines


def cell(score: gapsmt.Score, digits: int) -> str:
    against = f" (p = {score.comparison.p_value:.3f})" if score.comparison else ""
    return f"{score.value:.{digits}f}{against}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("corpus", choices=CORPORA)
    parser.add_argument("systems", nargs="+", choices=SYSTEMS)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--baseline", type=Path)
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()

    corpus = CORPORA[options.corpus]
    sources, references = corpus.lines(options.data, "test")
    baseline = list(read_lines(options.baseline)) if options.baseline else None
    print_heading("System", "Seed", "BLEU", "NIST", "Gapped, %: either / source / target")
    for system in options.systems:
        runs = []
        for seed in range(options.seeds):
            model = corpus.train(options.data, options.work, system, seed=seed, jobs=options.jobs)
            best = [each[0] for each in model.decode(sources, jobs=options.jobs)]
            texts = [each.text for each in best]
            write_lines(options.work / f"{corpus.name}.{system}.{seed}.out", texts)
            scores = gapsmt.score(
                texts, references, metrics=("bleu", "nist"), tokenized=True, baseline=baseline
            )
            runs.append((scores["bleu"].value, scores["nist"].value))
            shares = " / ".join(f"{share:.1f}" for share in gap_shares(best))
            print_row(system, seed, cell(scores["bleu"], 2), cell(scores["nist"], 4), shares)
        bleu, nist = zip(*runs, strict=True)
        spread = f"{fmean(bleu):.2f}, spread {max(bleu) - min(bleu):.2f}"
        print_row(system, "mean", spread, f"{fmean(nist):.4f}", "")


if __name__ == "__main__":
    main()
