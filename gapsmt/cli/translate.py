"""`gapsmt translate`"""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

import click

from gapsmt.cli import options
from gapsmt.cli.display import without_times
from gapsmt.files.blocks import check_one_stdin
from gapsmt.support.limits import NBEST_SIZE

_TRANSLATIONS_UNDER_WAY = 5000


@click.command("translate")
@options.model
@options.input_file
@options.output_file
@options.beam
@options.count("--max-gaps", "Hide the bi-segments that have more gaps on a side.", least=0)
@options.count(
    "--nbest", "Write up to N distinct translations of each line.", limit=NBEST_SIZE, default=1
)
@options.output_format(
    ["text", "moses", "jsonl"],
    "moses and jsonl add scores and features.  [default: text, or moses with --nbest]",
)
@click.option(
    "--posteriors", is_flag=True, help="With --format jsonl, say how sure each target token is."
)
@options.glossary
@click.option(
    "--strategy",
    type=click.Choice(["beam", "astar", "multistack", "exact"]),
    default="beam",
    help="The search. astar and exact make no search error, but are only for short sentences.",
)
@options.exact_matches
@options.encoding
@options.jobs
@options.cluster
@without_times()
def command(
    model: str,
    input_file: str,
    output_file: str,
    beam: int | None,
    max_gaps: int | None,
    nbest: int,
    format_name: str | None,
    posteriors: bool,
    glossary: str | None,
    strategy: str,
    exact_matches: bool,
    encoding: str | None,
    jobs: int | None,
    cluster: str | None,
) -> None:
    """Translate text: one line out for each line in."""
    from gapsmt.cli.filtering import rows_to
    from gapsmt.documents.formats import warn_if_document
    from gapsmt.files.lines import read_batches
    from gapsmt.store.manifest import FILE
    from gapsmt.support.cluster import on_cluster
    from gapsmt.translation.formats import FORMATS
    from gapsmt.translation.model import Model, glossary_of, translator_of
    from gapsmt.translation.posteriors import POSTERIOR_NBEST

    if nbest > 1 and format_name == "text":
        raise click.UsageError(
            "Text has one line for each line in. With --nbest, use another --format."
        )
    if posteriors and format_name != "jsonl":
        raise click.UsageError("Only jsonl has a place for --posteriors. Add --format jsonl.")
    check_one_stdin(glossary, input_file)
    format_name = format_name or ("moses" if nbest > 1 else "text")
    loaded, done = Model.load(model), 0
    terms = glossary_of(loaded, glossary, encoding)
    translator = translator_of(loaded, beam, max_gaps, jobs, terms, strategy, exact_matches)
    longest = max(nbest, POSTERIOR_NBEST) if posteriors else nbest
    size = max(50, _TRANSLATIONS_UNDER_WAY // longest) if strategy == "beam" else 1
    with on_cluster(cluster, loaded.path / FILE), rows_to(output_file, "Translating") as write:
        for lines in read_batches(input_file, size=size, encoding=encoding):
            if not done:
                warn_if_document(input_file, lines)
            with nullcontext() if strategy == "beam" else _line_named(input_file, done + 1):
                if format_name == "text":
                    write(translator.texts(lines))
                else:
                    lists = translator.lists(lines, nbest, posteriors=posteriors)
                    row = FORMATS[format_name]
                    write(row(n, each) for n, best in enumerate(lists, done) for each in best)
            done += len(lines)


@contextmanager
def _line_named(path: str, number: int) -> Iterator[None]:
    from gapsmt.decoder.plain.budget import BudgetError

    try:
        yield
    except BudgetError as error:
        where = "Standard input" if path == "-" else path
        raise BudgetError(f"{where}, line {number}: {error.__cause__}") from None
