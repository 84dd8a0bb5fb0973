"""`gapsmt refine`"""

from collections.abc import Iterator

import click

from gapsmt.cli import options
from gapsmt.cli.display import without_times
from gapsmt.files.blocks import check_one_stdin
from gapsmt.support.errors import GapsmtError


@click.command("refine", short_help="Improve translations by local search.")
@options.model
@options.input_file
@options.output_file
@options.beam
@options.file(
    "--start", "Start from these translations. One that the bank cannot spell is written as it is."
)
@options.file("--oracle", "Climb on sentence BLEU against these references.", metavar="REF")
@click.option(
    "--operations",
    metavar="LIST",
    help="Some of bi-replace, replace, move, swap, merge, split, paraphrase; as in move,swap.  "
    "[default: all; for characters, all but paraphrase]",
)
@click.option(
    "--lm",
    type=(options.FILE, float),
    multiple=True,
    metavar="FILE WEIGHT",
    help="Add a language model to the score: ARPA or a KenLM binary. May be repeated.",
)
@click.option(
    "--class-lm",
    type=(options.FILE, float, options.FILE),
    multiple=True,
    metavar="FILE WEIGHT CLASSES",
    help="The same over classes or tags. CLASSES has a word and its class on each line.",
)
@click.option(
    "--freeze",
    type=click.FloatRange(0, 1),
    metavar="P",
    help="Keep the words whose posterior is at least P.",
)
@options.output_format(
    ["text", "jsonl"], "jsonl adds scores, features and segments.", default="text"
)
@options.encoding
@options.jobs
@without_times()
def command(
    model: str,
    input_file: str,
    output_file: str,
    beam: int | None,
    start: str | None,
    oracle: str | None,
    operations: str | None,
    lm: tuple[tuple[str, float], ...],
    class_lm: tuple[tuple[str, float, str], ...],
    freeze: float | None,
    format_name: str,
    encoding: str | None,
    jobs: int | None,
) -> None:
    """Improve translations by local search: one line out for each line in."""
    from gapsmt.cli.filtering import rows_to
    from gapsmt.files.lines import read_batches
    from gapsmt.refinement.refiner import Task
    from gapsmt.refinement.refining import refiner_of
    from gapsmt.support.progress import log
    from gapsmt.translation.formats import FORMATS
    from gapsmt.translation.model import Model

    check_one_stdin(input_file, start, oracle, *(part for each in lm + class_lm for part in each))
    names = None if operations is None else operations.replace(",", " ").split()
    refiner = refiner_of(Model.load(model), names, [*lm, *class_lm], freeze, beam, jobs)
    starts, references = _Beside(start, encoding), _Beside(oracle, encoding)
    row, done, unreached = FORMATS[format_name], 0, []
    with rows_to(output_file, "Refining") as write:
        for lines in read_batches(input_file, size=200, encoding=encoding):
            tasks = [Task(line, starts.beside(line), references.beside(line)) for line in lines]
            for refined in refiner.refine(tasks):
                write([row(done, refined.translation)])
                done += 1
                if not refined.is_reached:
                    unreached.append(done)
        starts.end()
        references.end()
    if unreached:
        log.warning(
            f"The bank cannot spell {len(unreached):,} of {done:,} translations, the first on "
            f"line {unreached[0]}. They are written as they came."
        )


class _Beside:
    """A file, if one is named, with a line for each line in. Only blank lines may be left over."""

    def __init__(self, path: str | None, encoding: str | None) -> None:
        from gapsmt.files.blocks import name_of
        from gapsmt.files.lines import read_lines

        self._name, self._count = name_of(path or ""), 0
        self._lines: Iterator[str] | None = None
        if path is not None:
            self._lines = read_lines(path, encoding=encoding)

    def beside(self, source: str) -> str | None:
        if self._lines is None:
            return None
        line = next(self._lines, None)
        if line is None and source.strip():
            raise self._mismatch(f"ends after line {self._count}, but the input goes on")
        self._count += line is not None
        return line or ""

    def end(self) -> None:
        if any(line.strip() for line in self._lines or ()):
            raise self._mismatch(f"goes on after line {self._count}, where the input ends")

    def _mismatch(self, fault: str) -> GapsmtError:
        return GapsmtError(f"{self._name} {fault}. Give one line for each line in.")
