"""Search errors against CPU time, for the beam and for each other strategy.

    python experiments/strategies.py MODEL DATA [--words 6] [--sentences N]

DATA holds test.fr. A search error is a translation that scores under the optimum, which `exact`
and `astar` must agree on. Sentences on which either runs past its budget are counted and left out.
"""

import argparse
import time
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import gapsmt
from gapsmt.files.lines import read_lines
from gapsmt.framework import BudgetError

ROUNDING = 1e-4
SEARCHES: dict[str, tuple[str, int | None]] = {
    "`exact`": ("exact", None),
    "`astar`": ("astar", None),
    "`multistack`, beam 1": ("multistack", 1),
    "`multistack`": ("multistack", None),
    "`beam`, beam 1": ("beam", 1),
    "`beam`, beam 10": ("beam", 10),
    "`beam`": ("beam", None),
    "`beam`, beam 1000": ("beam", 1000),
}


class Outcome(NamedTuple):
    score: float
    seconds: float


def outcomes(model: gapsmt.Model, line: str) -> dict[str, Outcome]:
    model.decode([line])  # so that no search pays for reading the model from disk
    found = {}
    for name, (strategy, beam) in SEARCHES.items():
        start = time.process_time()
        score = model.decode([line], strategy=strategy, beam=beam, jobs=1)[0][0].score
        found[name] = Outcome(score, time.process_time() - start)
    optimum = found["`exact`"].score
    if max(each.score for each in found.values()) - ROUNDING > min(optimum, found["`astar`"].score):
        raise SystemExit(f"An exact strategy missed the optimum of {line!r}: {found}")
    return found


def print_table(rows: list[dict[str, Outcome]]) -> None:
    print("| Strategy | Search errors | Mean score lost | CPU ms a sentence |\n|---|---|---|---|")
    for name in SEARCHES:
        losses = [max(row["`exact`"].score - row[name].score, 0) for row in rows]
        errors = sum(loss > ROUNDING for loss in losses)
        milliseconds = 1000 * fmean(row[name].seconds for row in rows)
        print(f"| {name} | {errors} | {fmean(losses):.4f} | {milliseconds:.1f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path)
    parser.add_argument("data", type=Path)
    parser.add_argument("--words", type=int, default=6, help="the longest sentence")
    parser.add_argument("--least-words", type=int, default=1, help="the shortest sentence")
    parser.add_argument("--sentences", type=int, help="take only the first so many")
    arguments = parser.parse_args()
    model, lengths = gapsmt.Model.load(arguments.model), (arguments.least_words, arguments.words)
    distinct = dict.fromkeys(read_lines(arguments.data / "test.fr"))
    lines = [line for line in distinct if lengths[0] <= len(line.split()) <= lengths[1]]
    rows, over_budget = [], 0
    for line in lines[: arguments.sentences]:
        try:
            rows.append(outcomes(model, line))
        except BudgetError:
            over_budget += 1
    print(f"{len(rows)} distinct sentences of {lengths[0]} to {lengths[1]} words", end="")
    print(f", and {over_budget} past the budget.\n")
    if rows:
        print_table(rows)


if __name__ == "__main__":
    main()
