"""The options that name training corpora."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import click

from gapsmt.cli.options import encoding, file
from gapsmt.files.blocks import check_one_stdin


class CorpusOptions(NamedTuple):
    """The arguments of `read_corpora`: call `read_corpora(**corpora._asdict())`."""

    file_pairs: list[tuple[str, str]]
    files: list[str]
    source_lang: str | None
    target_lang: str | None
    encoding: str | None
    columns: list[str] | None


_OPTIONS = (
    file("--source", "Source text, one sentence a line. May be repeated.", multiple=True),
    file("--target", "Its translation, line for line. One for each --source.", multiple=True),
    file(
        "--corpus",
        "Both sides in one file: TMX, XLIFF, PO, TSV, CSV, xlsx or a ||| b. Takes several files, "
        "a pattern or a folder.",
        multiple=True,
    ),
    click.option("--source-lang", metavar="CODE", help="Such as fr.  [default: from the files]"),
    click.option("--target-lang", metavar="CODE", help="Such as en.  [default: from the files]"),
    encoding,
    click.option(
        "--columns",
        metavar="A,B",
        help="Source and target columns of a table, by heading or by number from 1.",
    ),
)


def corpus_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options to a command, which gets them as one argument, `corpora: CorpusOptions`."""

    @functools.wraps(command)
    def collecting(*arguments: Any, **options: Any) -> Any:
        sources, targets, files = map(options.pop, ("source", "target", "corpus"))
        if len(sources) != len(targets):
            raise click.UsageError("Give one --target for each --source.")
        if not sources and not files:
            raise click.UsageError("Name a corpus, with --source and --target or with --corpus.")
        check_one_stdin(*sources, *targets, *files, *options.get("alignments", ()))
        columns = options.pop("columns")
        if columns is not None and not files:
            raise click.UsageError("--columns is for a table. Name it with --corpus.")
        corpora = CorpusOptions(
            file_pairs=list(zip(sources, targets, strict=True)),
            files=list(files),
            source_lang=options.pop("source_lang"),
            target_lang=options.pop("target_lang"),
            encoding=options.pop("encoding"),
            columns=None if columns is None else columns.split(","),
        )
        return command(*arguments, corpora=corpora, **options)

    for option in reversed(_OPTIONS):
        option(collecting)
    return collecting
