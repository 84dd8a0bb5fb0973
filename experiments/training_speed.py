"""Time and memory of training, against eflomal's alignment alone, or against another release.

    python experiments/training_speed.py DATA WORK CORPUS SYSTEM... [--alone] [--tune]
        [--against GAPSMT] [--runs N]

Each run is a fresh process on all cores; of several, the quickest counts. Ratios are to GAPSMT, the
command of another installation, whose runs alternate with ours. Without it they are to
`eflomal-align` (PyPI: eflomal), if that is on PATH. The models replace those of the same names in
WORK. Run it on an idle machine.
"""

import argparse
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

from corpora import CORPORA, SYSTEMS, print_heading, print_row

LOCALISATION = "localisation-fr", "localisation-de"


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    gigabytes: float


def cost_of(*command: object) -> Cost:
    start = time.perf_counter()
    process = subprocess.Popen([str(word) for word in command])
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command[0]} failed.")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak / 1e9)


def report(name: str, cost: Cost, peer: Cost | None, size: str = "") -> None:
    def cell(field: int) -> str:
        return f"{cost[field]:.1f}" + (f" ({cost[field] / peer[field]:.2f})" if peer else "")

    print_row(name, cell(0), cell(1), f"{cost.gigabytes:.2f}", size)


def corpus_flags(name: str, data: Path, work: Path, tune: bool) -> list[object]:
    flags: list[object]
    if name in LOCALISATION:
        folder = data / name.replace("-", "/")
        catalogues = sorted(folder.glob("train/*.po"))  # release 0.1 takes no pattern
        flags = [*(f"--corpus={path}" for path in catalogues), "--source-lang", "en"]
        sides = folder / "tune.en", folder / f"tune.{folder.name}"
    else:
        source, target = CORPORA[name].training_files(data, work)
        flags = ["--source", source, "--target", target, "--tokenized"]
        sides = CORPORA[name].file(data, "tune"), CORPORA[name].file(data, "tune", "en")
    tuning = ("--tune-source", sides[0], "--tune-target", sides[1]) if tune else ("--no-tune",)
    return [*flags, *tuning]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("corpus", choices=[*CORPORA, *LOCALISATION])
    parser.add_argument("systems", nargs="+", choices=SYSTEMS)
    parser.add_argument("--alone", action="store_true", help="leave eflomal out")
    parser.add_argument("--tune", action="store_true", help="tune too, on the corpus's tuning set")
    parser.add_argument("--against", metavar="GAPSMT")
    parser.add_argument("--runs", type=int, default=1)
    options = parser.parse_args()

    corpus = corpus_flags(options.corpus, options.data, options.work, options.tune)
    print_heading("System", "Seconds (ratio)", "CPU seconds (ratio)", "Peak GB", "GB on disk")
    peer = None
    wants_eflomal = options.corpus in CORPORA and not (options.alone or options.against)
    if wants_eflomal and shutil.which("eflomal-align"):
        source, target = CORPORA[options.corpus].training_files(options.data, options.work)
        links = "-f", options.work / "eflomal.forward", "-r", options.work / "eflomal.reverse"
        peer = cost_of("eflomal-align", "-s", source, "-t", target, *links, "--overwrite")
        report("eflomal", peer, None)
    ours = sys.executable, "-m", "gapsmt"
    for system in options.systems:
        folder = options.work / f"{options.corpus}.{system}"
        flags = [f"--{key.replace('_', '-')}={value}" for key, value in SYSTEMS[system].items()]
        costs: list[Cost] = []
        for command in ([(options.against,), ours] if options.against else [ours]) * options.runs:
            shutil.rmtree(folder, ignore_errors=True)
            costs.append(cost_of(*command, "train", *corpus, "--model", folder, *flags))
        if options.against:
            peer, costs = min(costs[::2]), costs[1::2]
            report(f"{system}, by {options.against}", peer, None)
        size = sum(path.stat().st_size for path in folder.rglob("*.npy"))
        report(system, min(costs), peer, f"{size / 1e9:.2f}")


if __name__ == "__main__":
    main()
