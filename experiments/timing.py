"""Timing whole commands."""

import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryFile
from typing import NamedTuple

Command = tuple[str | Path, ...]


class Job(NamedTuple):
    command: Command
    lines: tuple[str, ...] = ()
    """Its standard input."""


class Run(NamedTuple):
    seconds: float
    output: str


def python_command(python: str = sys.executable) -> Command:
    """The Python of another release ignores PYTHONPATH and the working folder."""
    return python, "-P" if python == sys.executable else "-I"


def translate_command(model: Path, threads: int = 1, python: str = sys.executable) -> Command:
    flags = "--model", model, "--jobs", str(threads)
    return *python_command(python), "-m", "gapsmt", "translate", *flags


def run(job: Job) -> Run:
    # With files, not pipes, no time goes into waking this process for each line.
    with TemporaryFile() as source, TemporaryFile() as output, TemporaryFile() as errors:
        source.write("".join(f"{line}\n" for line in job.lines).encode())
        source.seek(0)
        start = time.perf_counter()
        failed = subprocess.call(job.command, stdin=source, stdout=output, stderr=errors)
        seconds = time.perf_counter() - start
        if failed:
            errors.seek(0)
            sys.exit(f"{job.command[0]} failed:\n{errors.read().decode(errors='replace')[-2000:]}")
        output.seek(0)
        return Run(seconds, output.read().decode())


def fastest(jobs: Sequence[Job], runs: int) -> dict[Job, Run]:
    """The best run of each job. They take turns, so a slow spell of the machine favours none."""
    return {job: min(each) for job, each in _in_turns(jobs, runs)}


def typical(jobs: Sequence[Job], runs: int) -> dict[Job, Run]:
    """The same with the median. For ratios near 1, one run in a quick spell would mislead."""
    return {job: sorted(each)[(runs - 1) // 2] for job, each in _in_turns(jobs, runs)}


def _in_turns(jobs: Sequence[Job], runs: int) -> Iterator[tuple[Job, tuple[Run, ...]]]:
    rounds = [[run(job) for job in jobs] for _ in range(runs)]
    return zip(jobs, zip(*rounds, strict=True), strict=True)
