"""`gapsmt lm`: estimate a language model, or score text with one."""

from collections.abc import Iterator

import click

from gapsmt.cli import options
from gapsmt.cli.display import show
from gapsmt.support.errors import GapsmtError

_texts = click.argument("texts", nargs=-1, required=True, type=options.FILE, metavar="TEXT...")


def _counts(_context: click.Context, _option: click.Parameter, value: str) -> list[int]:
    try:
        return [int(count) for count in value.split(",")]
    except ValueError:
        raise click.BadParameter("give whole numbers with commas between, as in 1,1,2.") from None


def _lines(texts: tuple[str, ...], encoding: str | None) -> Iterator[str]:
    from gapsmt.files.lines import read_lines

    for text in texts:
        yield from read_lines(text, encoding=encoding)


@click.group("lm")
def command() -> None:
    """Estimate a language model, or score text with one."""


@command.command()
@_texts
@options.file("--output", "The ARPA file to write.", required=True)
@click.option("--order", default=5, show_default=True, metavar="N", help="From 1 to 12.")
@click.option(
    "--min-counts",
    default="1",
    callback=_counts,
    metavar="N,N,...",
    help="Prune n-grams seen fewer times, by order: 1,1,2 drops singletons from trigrams up.",
)
@options.tokenized
@options.encoding
def estimate(
    texts: tuple[str, ...],
    output: str,
    order: int,
    min_counts: list[int],
    tokenized: bool,
    encoding: str | None,
) -> None:
    """Estimate a modified Kneser-Ney model.

    TEXT has one sentence a line; - is standard input.
    """
    from gapsmt.lm.text import estimate_lm

    estimate_lm(
        _lines(texts, encoding), output, order=order, min_counts=min_counts, tokenized=tokenized
    )


@command.command()
@_texts
@options.file("--lm", "An ARPA file or a KenLM binary.", required=True)
@click.option(
    "--per-line",
    is_flag=True,
    help="For each line, print its log10 probability, its words and its unknown words.",
)
@options.tokenized
@options.encoding
def score(
    texts: tuple[str, ...], lm: str, per_line: bool, tokenized: bool, encoding: str | None
) -> None:
    """Measure the perplexity of text.

    TEXT has one sentence a line; - is standard input.
    """
    from gapsmt.lm.text import score_with_lm

    result = score_with_lm(_lines(texts, encoding), lm, tokenized=tokenized)
    if per_line:
        show(*(f"{line.log10:.4f}\t{line.words}\t{line.unknown_words}" for line in result.lines))
        return
    if not result.lines:
        raise GapsmtError("The text is empty. Give text with one sentence a line.")
    show(
        f"Perplexity:             {result.perplexity:.2f}\n"
        f"Without unknown words:  {result.known_perplexity:.2f}\n"
        f"Log10 probability:      {result.log10:.2f}\n"
        f"Lines:                  {len(result.lines)}\n"
        f"Words:                  {result.words}\n"
        f"Unknown words:          {result.unknown_words}"
    )
