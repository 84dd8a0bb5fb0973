"""Seconds against mean model score as the search widens, for gapsmt and Moses2 on one model.

    python experiments/decoding.py FOLDER [--release PYTHON] [--plot FILE]

FOLDER holds moses.ini, its text tables and input.fr. Moses2 is measured if `moses2`,
`CreateProbingPT` and `build_binary` are on PATH. It gets its fastest form: cube pruning, a probing
phrase table that holds the reordering scores, and a probing language model. --release adds the
gapsmt that another Python has.

Each time is that of a fresh process with one thread, the best of five, less the best time of the
same command on empty input. Run it on an idle machine.
"""

import argparse
import json
import shutil
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory
from typing import NamedTuple

from timing import Command, Job, Run, fastest, python_command, run, translate_command

from gapsmt.files.lines import read_lines
from gapsmt.files.output import write_text
from gapsmt.moses import support
from gapsmt.moses.config import Config
from gapsmt.moses.ini import Feature, declared_features, read_sections

TARGETS = -22.3338, -22.3234
"""What Moses2 reaches on the Hansard 100k model at pop limits 100 and 400."""
BEAMS = 2, 3, 5, 7, 10, 13, 17, 22, 30, 40, 50, 65, 85, 110
POP_LIMITS = 10, 30, 100, 400, 1000
MOSES_TOOLS = "moses2", "CreateProbingPT", "build_binary"
IMPORT = "import sys, gapsmt; gapsmt.import_moses(*sys.argv[1:])"


class System(NamedTuple):
    name: str
    widths: Sequence[int]
    command: Callable[[int], Command]
    """Translates standard input, with a search of this width."""
    scores: Callable[[int, str], list[float]]
    """The score of each sentence, from the width and the command's output."""


class Point(NamedTuple):
    width: int
    seconds: float
    score: float


def gapsmt_system(
    name: str, python: str, ini: Path, lines: tuple[str, ...], beams: Sequence[int], scratch: Path
) -> System:
    run(Job((*python_command(python), "-c", IMPORT, ini, scratch / name)))

    def command(beam: int) -> Command:
        return *translate_command(scratch / name, python=python), "--beam", str(beam)

    def scores(beam: int, output: str) -> list[float]:
        rows = run(Job((*command(beam), "--format", "jsonl"), lines)).output.splitlines()
        best = list(map(json.loads, rows))
        if output != "".join(f"{row['translation']}\n" for row in best):
            sys.exit("The translations that were timed are not those that were scored.")
        return [row["score"] for row in best]

    return System(name, beams, command, scores)


def moses_system(ini: Path, pop_limits: Sequence[int], scratch: Path) -> System:
    fast_ini = binarise(ini, scratch)

    def command(pop_limit: int) -> Command:
        search = "-search-algorithm", "1", "-cube-pruning-pop-limit", str(pop_limit)
        return "moses2", "-f", fast_ini, "-threads", "1", *search, "-output-hypo-score"

    def scores(_pop_limit: int, output: str) -> list[float]:
        return [float(row.split()[0]) for row in output.removesuffix("\n").split("\n")]

    return System("Moses2", pop_limits, command, scores)


def binarise(ini: Path, scratch: Path) -> Path:
    """Write Moses2's fastest form of the model, and return its moses.ini."""
    config, sections = Config.read(ini), read_sections(ini)
    if len(config.reorderings) != 1 or "feature" not in sections:
        sys.exit("The comparison needs a moses.ini with [feature] and one reordering table.")
    with write_text(scratch / "joined") as file:
        file.writelines(joined_rows(config.phrase_table, config.reorderings[0].path))
    columns = len(config.layout.features), len(config.layout.orientation_features)
    sizes = "--num-scores", str(columns[0]), "--num-lex-scores", str(columns[1])
    files = "--input-pt", scratch / "joined", "--output-dir", scratch / "table"
    run(Job(("CreateProbingPT", *sizes, "--log-prob", *files)))
    lines = list(read_lines(ini))
    for feature in declared_features(sections):
        lines[feature.line.number - 1] = binary_feature(feature, scratch)
    with write_text(scratch / "moses.ini") as file:
        file.writelines(f"{line}\n" for line in lines)
    return scratch / "moses.ini"


def joined_rows(phrase_table: Path, reordering_table: Path) -> Iterator[str]:
    for row, other in zip(read_lines(phrase_table), read_lines(reordering_table), strict=True):
        fields, (*pair, scores) = row.split("|||"), other.split("|||")
        if fields[:2] != pair:
            sys.exit("The comparison needs two tables with the same rows in the same order.")
        yield "|||".join([*fields, " ", " "][:5]) + f" ||| ||| {{{{LexRO {scores.strip()}}}}}\n"


def binary_feature(feature: Feature, scratch: Path) -> str:
    kind, arguments = feature.kind, {"name": feature.name, **feature.arguments}
    if kind == support.PHRASE_TABLE:
        kind, arguments["path"] = "ProbingPT", str(scratch / "table")
    elif kind == support.REORDERING:
        del arguments["path"]
        arguments["property-index"] = "0"
    elif kind in support.LANGUAGE_MODELS:
        text, binary = (scratch / f"lm{feature.line.number}.{end}" for end in ("arpa", "binary"))
        with write_text(text) as file:
            file.writelines(f"{line}\n" for line in read_lines(support.file_of(feature)))
        run(Job(("build_binary", "probing", text, binary)))
        arguments["path"] = str(binary)
    return " ".join([kind, *(f"{key}={value}" for key, value in arguments.items())])


def curve(system: System, lines: tuple[str, ...], runs: Mapping[Job, Run]) -> list[Point]:
    start_up = min(runs[Job(system.command(width))].seconds for width in system.widths)
    points = []
    for width in system.widths:
        seconds, output = runs[Job(system.command(width), lines)]
        scores = system.scores(width, output)
        if len(scores) != len(lines):
            sys.exit(f"{system.name} gave {len(scores)} translations of {len(lines)} sentences.")
        points.append(point := Point(width, seconds - start_up, fmean(scores)))
        cells = f"{width} | {point.seconds:.3f} | {start_up:.3f} | {point.score:.4f}"
        print(f"| {system.name} | {cells} |", flush=True)
    return points


def first_to_reach(points: list[Point], target: float) -> Point | None:
    """The narrowest search whose score, to the target's four decimals, is as good."""
    return min((point for point in points if round(point.score, 4) >= target), default=None)


def report(curves: dict[str, list[Point]], targets: Sequence[float]) -> None:
    for target in targets:
        reached = {name: first_to_reach(points, target) for name, points in curves.items()}
        print(f"To reach {target}:")
        moses = reached.get("Moses2")
        for name, point in reached.items():
            line = f"takes {point.seconds:.3f} s at {point.width}" if point else "falls short"
            if point and moses and point is not moses and point.seconds > 0:
                line += f"; Moses2 takes {moses.seconds / point.seconds:.2f} times as long"
            print(f"  {name} {line}.")


def plot(curves: dict[str, list[Point]], targets: Sequence[float], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4.5), layout="constrained")
    axes = figure.subplots()
    for name, points in curves.items():
        _, seconds, scores = zip(*points, strict=True)
        axes.plot(seconds, scores, marker="o", label=name)
        for point in points:
            place = point.seconds, point.score
            axes.annotate(str(point.width), place, (3, -10), textcoords="offset points", size=7)
    for target in targets:
        axes.axhline(target, color="grey", linestyle=":", linewidth=1)
    axes.set(xscale="log", xlabel="Seconds, one thread", ylabel="Mean model score")
    axes.tick_params(axis="x", which="minor", labelbottom=False)
    axes.legend(title="Labels: beam or pop limit", loc="lower right")
    figure.savefig(path)


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure decoding speed against Moses2.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--input", default="input.fr", help="a file in the folder")
    parser.add_argument("--sentences", type=int, help="use only the first N")
    parser.add_argument("--beams", type=int, nargs="+", default=BEAMS)
    parser.add_argument("--pop-limits", type=int, nargs="+", default=POP_LIMITS)
    parser.add_argument("--targets", type=float, nargs="+", default=TARGETS)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--plot", type=Path, help="an image to write; needs the extra `plot`")
    parser.add_argument("--release", metavar="PYTHON")
    parser.add_argument("--release-beams", type=int, nargs="+", default=BEAMS)
    options = parser.parse_args()

    ini = options.folder / "moses.ini"
    lines = tuple(islice(read_lines(options.folder / options.input), options.sentences))
    with TemporaryDirectory() as folder:
        scratch = Path(folder)
        systems = [gapsmt_system("gapsmt", sys.executable, ini, lines, options.beams, scratch)]
        if python := options.release:
            beams = options.release_beams
            systems.append(gapsmt_system("release", python, ini, lines, beams, scratch))
        if missing := [tool for tool in MOSES_TOOLS if not shutil.which(tool)]:
            print(f"Not on PATH: {', '.join(missing)}. Measuring gapsmt alone.\n")
        else:
            systems.append(moses_system(ini, options.pop_limits, scratch))
        commands = [system.command(width) for system in systems for width in system.widths]
        runs = fastest([Job(each, text) for each in commands for text in ((), lines)], options.runs)
        print("| System | Beam or pop limit | Seconds | Start-up | Mean model score |")
        print("|---|---|---|---|---|")
        curves = {system.name: curve(system, lines, runs) for system in systems}
    print()
    report(curves, options.targets)
    if options.plot:
        plot(curves, options.targets, options.plot)


if __name__ == "__main__":
    main()
