"""`gapsmt align`: link the words of sentence pairs."""

from typing import TYPE_CHECKING

import click

from gapsmt.cli import options
from gapsmt.cli.corpus_options import CorpusOptions, corpus_options

if TYPE_CHECKING:
    from gapsmt.training.aligning import Combination, Method
    from gapsmt.training.textbook import Start

_METHODS = "hmm factorization ibm1 ibm2 classic-hmm ibm3 ibm4 ibm5 itg yamada-knight"


@click.command("align")
@corpus_options
@options.tokenized
@options.file(
    "--model", "Use this trained model's aligner and tokens, and learn nothing.", metavar="DIR"
)
@click.option(
    "--method",
    type=click.Choice(_METHODS.split()),
    help="hmm trains two directions to agree, and factorization finds cepts in their "
    "probabilities. The others are the textbook models.  [default: hmm]",
)
@options.file(
    "--alignments",
    "Learn nothing, and take these links: 'i-j' or GIZA++'s A3.final. "
    "Give it twice to symmetrise two directions.",
    multiple=True,
)
@click.option(
    "--symmetrize",
    type=click.Choice(
        ["product", "intersection", "union", "grow-diag", "grow-diag-final", "grow-diag-final-and"]
    ),
    help="How the two directions are combined.  "
    "[default: product for hmm, a model's own, else grow-diag-final-and]",
)
@click.option(
    "--show-tokens", is_flag=True, help="Print source tokens, target tokens and links, with tabs."
)
@options.jobs
@click.option(
    "--start",
    type=click.Choice(["ibm1", "hmm", "ibm4"]),
    help="The model that ibm5, itg or yamada-knight starts from.  "
    "[default: ibm4 for ibm5, if sil-thot is installed; else hmm]",
)
@options.file(
    "--trees", "For yamada-knight: the source's trees, in Penn brackets.  [default: the ITG's]"
)
@options.file("--tables", "Write the tables that ibm5, itg or yamada-knight has learnt, as TSV.")
@click.option(
    "--show-brackets", is_flag=True, help="For itg: print a tab and the bracketing after the links."
)
def command(
    corpora: CorpusOptions,
    tokenized: bool,
    model: str | None,
    method: "Method | None",
    alignments: tuple[str, ...],
    symmetrize: "Combination | None",
    show_tokens: bool,
    jobs: int | None,
    start: "Start | None",
    trees: str | None,
    tables: str | None,
    show_brackets: bool,
) -> None:
    """Link the words of sentence pairs.

    Prints a line for each pair, with i-j for a link between source token i and target token j,
    counted from 0. Raw text is tokenised as in training: --show-tokens shows how.
    """
    from gapsmt.align.external_links import read_given_links
    from gapsmt.align.link_files import format_links
    from gapsmt.corpus.reader import read_corpora
    from gapsmt.files.output import write_text
    from gapsmt.training.aligning import (
        Extras,
        alignments_of,
        heuristic_of,
        learn_tokens,
        link_pairs,
    )
    from gapsmt.training.textbook import Learnt

    if alignments and (model is not None or method):
        raise click.UsageError("--alignments gives the links. Leave out --model and --method.")
    if len(alignments) == 1 and symmetrize:
        raise click.UsageError("To symmetrise, give --alignments once for each direction.")
    if show_brackets and method != "itg":
        raise click.UsageError("--show-brackets needs --method itg.")
    extras = Extras(start, trees, tables, corpora.encoding)
    extras.check(method)
    reader = read_corpora(**corpora._asdict())
    pairs = ((pair.source, pair.target) for pair in reader)
    if alignments:
        heuristic, corpus = heuristic_of(symmetrize), learn_tokens(pairs, tokenized)
        learnt = Learnt(read_given_links(alignments, corpus, heuristic))
    else:
        corpus, learnt = link_pairs(pairs, model, method, symmetrize, tokenized, jobs, extras)
    reader.log_skipped()
    lines = format_links(learnt.links)
    if show_tokens:
        rows = zip(alignments_of(corpus, learnt), lines, strict=True)
        lines = (f"{' '.join(row.source)}\t{' '.join(row.target)}\t{line}" for row, line in rows)
    if show_brackets:
        rows = zip(alignments_of(corpus, learnt), lines, strict=True)
        lines = (f"{line}\t{row.bracketing}" for row, line in rows)
    with write_text("-") as output:
        output.writelines(f"{line}\n" for line in lines)
