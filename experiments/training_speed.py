"""Time and memory of training, tuning aside, against eflomal's alignment alone.

    python experiments/training_speed.py DATA WORK CORPUS SYSTEM... [--alone]

Each run is a fresh process on all cores. `eflomal-align` (PyPI: eflomal) is measured if it is on
PATH. The models replace those of the same names in WORK. Run it on an idle machine.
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
        return f"{cost[field]:.0f}" + (f" ({cost[field] / peer[field]:.2f})" if peer else "")

    print_row(name, cell(0), cell(1), f"{cost.gigabytes:.1f}", size)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("corpus", choices=CORPORA)
    parser.add_argument("systems", nargs="+", choices=SYSTEMS)
    parser.add_argument("--alone", action="store_true", help="leave eflomal out")
    options = parser.parse_args()

    source, target = CORPORA[options.corpus].training_files(options.data, options.work)
    print_heading("System", "Seconds (ratio)", "CPU seconds (ratio)", "Peak GB", "GB on disk")
    peer = None
    if not options.alone and shutil.which("eflomal-align"):
        links = "-f", options.work / "eflomal.forward", "-r", options.work / "eflomal.reverse"
        peer = cost_of("eflomal-align", "-s", source, "-t", target, *links, "--overwrite")
        report("eflomal", peer, None)
    for system in options.systems:
        folder = options.work / f"{options.corpus}.{system}"
        shutil.rmtree(folder, ignore_errors=True)
        flags = [f"--{key.replace('_', '-')}={value}" for key, value in SYSTEMS[system].items()]
        files = "--source", source, "--target", target, "--model", folder
        train = sys.executable, "-m", "gapsmt", "train", "--tokenized", "--no-tune"
        cost = cost_of(*train, *files, *flags)
        size = sum(path.stat().st_size for path in folder.rglob("*.npy"))
        report(system, cost, peer, f"{size / 1e9:.2f}")


if __name__ == "__main__":
    main()
