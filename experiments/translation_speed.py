"""How `gapsmt translate` scales: by model, by threads and by the length of a line.

    python experiments/translation_speed.py DATA MODEL...

The models translate tokenised Hansard French. Each time is that of a fresh process, the best of
three; all but the first column have the time to the first translation taken off. Run it on an idle
machine.
"""

import argparse
import sys
from pathlib import Path

from corpora import CORPORA, print_heading, print_row
from decoding import run

RUNS = 3
SHORT, LONG = 30, 300


def seconds(model: Path, lines: list[str], jobs: int = 1) -> float:
    text = "".join(f"{line}\n" for line in lines)
    flags = "translate", "--model", str(model), "--jobs", str(jobs)
    return min(run([sys.executable, "-m", "gapsmt", *flags], text)[0] for _ in range(RUNS))


def cut(words: list[str], length: int) -> list[str]:
    return [" ".join(words[at : at + length]) for at in range(0, len(words), length)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("models", type=Path, nargs="+")
    options = parser.parse_args()

    lines = CORPORA["hansard"].lines(options.data, "test")[0]
    words = " ".join(lines).split()[: 30 * LONG]
    print_heading(
        "Model",
        "First translation, s",
        "Sentences a second, one thread",
        "Two threads against one",
        f"A line of {LONG} words against one of {SHORT}",
    )
    for model in options.models:
        first = seconds(model, lines[:1])
        one, two = (seconds(model, lines, jobs) - first for jobs in (1, 2))
        short, long = (seconds(model, cut(words, length)) - first for length in (SHORT, LONG))
        growth = long / short * LONG / SHORT
        speed = len(lines) / one
        print_row(model.name, f"{first:.2f}", f"{speed:.0f}", f"{one / two:.2f}", f"{growth:.1f}")


if __name__ == "__main__":
    main()
