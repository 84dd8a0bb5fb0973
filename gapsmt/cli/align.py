"""`gapsmt align`: link the words of sentence pairs."""

from typing import TYPE_CHECKING, Literal

import click

from gapsmt.cli import options

if TYPE_CHECKING:
    from gapsmt.align.symmetrize import Heuristic
    from gapsmt.align.text import Method


@click.command("align")
@options.source
@options.target
@options.tokenized
@click.option(
    "--method",
    type=click.Choice(["hmm", "factorization"]),
    default="hmm",
    show_default=True,
    help="Links from two HMMs trained to agree, or cepts from factorising their probabilities.",
)
@click.option(
    "--symmetrize",
    type=click.Choice(
        ["product", "intersection", "union", "grow-diag", "grow-diag-final", "grow-diag-final-and"]
    ),
    help="How the two directions of the HMM are combined.  [default: product]",
)
@options.jobs
def command(
    source: str,
    target: str,
    tokenized: bool,
    method: "Method",
    symmetrize: "Literal['product'] | Heuristic | None",
    jobs: int | None,
) -> None:
    """Link the words of sentence pairs.

    Prints a line for each pair, with i-j for a link between source word i and target word j. Words
    are split on white space and counted from 0.
    """
    from gapsmt.align.text import align_words
    from gapsmt.text.files import read_line_pairs
    from gapsmt.text.output import write_text

    pairs = read_line_pairs(source, target)
    alignments = align_words(pairs, method=method, symmetrize=symmetrize, jobs=jobs)
    with write_text("-") as output:
        for links in alignments:
            output.write(" ".join([f"{i}-{j}" for i, j in links]) + "\n")
