"""`gapsmt explain`"""

import os
import sys
from pathlib import Path

import click

from gapsmt.cli import options
from gapsmt.cli.display import without_times
from gapsmt.files.blocks import check_one_stdin
from gapsmt.support.limits import NBEST_SIZE

_SUFFIXES = {".html": "html", ".htm": "html", ".svg": "svg"}
_NOT_WRITTEN = {".gif", ".jpeg", ".jpg", ".pdf", ".png"}


@click.command("explain")
@click.argument("sentence", required=False)
@options.model
@options.input_file
@options.output_file
@options.output_format(["text", "html", "svg"], "[default: by the name of --output, or text]")
@options.file("--baseline", "A model to compare with.", metavar="DIR")
@options.file(
    "--reference", "A translation of each line. Without --baseline, compare gaps on with gaps off."
)
@options.count(
    "--nbest", "Translations to show: the best and its runners-up.", limit=NBEST_SIZE, default=5
)
@options.count("--top", "Lines in each list of a comparison.", default=5)
@options.beam
@options.count(
    "--max-gaps", "Hide the bi-segments of --model that have more gaps on a side.", least=0
)
@options.file("--glossary", "Terms to force, as in translate.")
@options.encoding
@options.jobs
@without_times()
def command(
    sentence: str | None,
    model: str,
    input_file: str,
    output_file: str,
    format_name: str | None,
    baseline: str | None,
    reference: str | None,
    nbest: int,
    top: int,
    beam: int | None,
    max_gaps: int | None,
    glossary: str | None,
    encoding: str | None,
    jobs: int | None,
) -> None:
    """Show how a sentence is translated, and why.

    Give one SENTENCE in quotes, or lines on standard input or in --input. With --baseline or
    --reference, compare two systems and list the lines that set them furthest apart.
    """
    from gapsmt.explanation.explaining import explain
    from gapsmt.files.blocks import name_of
    from gapsmt.files.lines import read_lines
    from gapsmt.files.output import write_text
    from gapsmt.metrics.scoring import check_texts
    from gapsmt.translation.model import Model, glossary_of

    if sentence is not None and input_file != "-":
        raise click.UsageError("Give a sentence or --input, but not both.")
    check_one_stdin(input_file if sentence is None else None, reference, glossary)
    if glossary == "-" and baseline:
        raise click.UsageError("Each model reads the glossary. Name a file for --glossary.")
    format_name = format_name or _format_of(output_file)
    loaded, other = Model.load(model), Model.load(baseline) if baseline else None
    for each in filter(None, (loaded, other)):
        glossary_of(each, glossary, encoding)  # the model keeps it, read in this encoding
    lines = list(read_lines(input_file, encoding=encoding)) if sentence is None else [sentence]
    references = None
    if reference is not None:
        references = list(read_lines(reference, encoding=encoding))
        name = name_of(input_file) if sentence is None else "the command"
        check_texts({name_of(reference): references}, {name: lines})
    with write_text(output_file) as output:
        explanation = explain(
            loaded,
            lines,
            baseline=other,
            reference=references,
            nbest=nbest,
            top=top,
            beam=beam,
            max_gaps=max_gaps,
            glossary=glossary,
            jobs=jobs,
        )
        match format_name:
            case "html":
                output.write(explanation.to_html())
            case "svg":
                output.write(explanation.to_svg())
            case _:
                output.write(explanation.to_text(color=output_file == "-" and _wants_colour()))


def _format_of(path: str) -> str:
    suffix = Path(path).suffix.lower()
    if suffix in _NOT_WRITTEN:
        raise click.UsageError(f"There is no {suffix} format. Write to .svg, .html or .txt.")
    return _SUFFIXES.get(suffix, "text")


def _wants_colour() -> bool:
    if os.environ.get("NO_COLOR"):
        return False
    is_able = sys.stdout.isatty() and os.environ.get("TERM") != "dumb"
    return is_able or bool(os.environ.get("FORCE_COLOR"))
