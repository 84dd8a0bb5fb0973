"""How `gapsmt translate` scales: by model, by threads and by the length of a line.

    python experiments/translation_speed.py DATA MODEL...

The models translate the Hansard's test set. Each time is that of a fresh process, the best of five.
All but the first column leave out the time to the first translation. Run it on an idle machine.
"""

import argparse
from itertools import chain
from pathlib import Path

from corpora import CORPORA, print_heading, print_row
from timing import Job, fastest, translate_command

SHORT, LONG = 30, 300


def cut(words: list[str], length: int) -> tuple[str, ...]:
    return tuple(" ".join(words[at : at + length]) for at in range(0, len(words), length))


def jobs_of(model: Path, lines: tuple[str, ...]) -> list[Job]:
    words, command = " ".join(lines).split()[: 30 * LONG], translate_command(model)
    return [
        Job(command, lines[:1]),
        Job(command, lines),
        Job(translate_command(model, threads=2), lines),
        Job(command, cut(words, SHORT)),
        Job(command, cut(words, LONG)),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("models", type=Path, nargs="+")
    parser.add_argument("--runs", type=int, default=5)
    options = parser.parse_args()

    lines = tuple(CORPORA["hansard"].lines(options.data, "test")[0])
    jobs = {model: jobs_of(model, lines) for model in options.models}
    runs = fastest(list(chain.from_iterable(jobs.values())), options.runs)
    print_heading(
        "Model",
        "First translation, s",
        "Sentences a second, one thread",
        "Two threads against one",
        f"A line of {LONG} words against one of {SHORT}",
    )
    for model in options.models:
        first, *others = (runs[job].seconds for job in jobs[model])
        one, two, short, long = (seconds - first for seconds in others)
        speed, growth = len(lines) / one, long / short * LONG / SHORT
        print_row(model.name, f"{first:.2f}", f"{speed:.0f}", f"{one / two:.2f}", f"{growth:.1f}")


if __name__ == "__main__":
    main()
