"""`gapsmt bank`: build a bank of bi-segments, count it, search it and write it out."""

from pathlib import Path
from typing import Any

import click

from gapsmt.cli import options, train
from gapsmt.cli.corpus_options import CorpusOptions, corpus_options
from gapsmt.cli.display import printable, show
from gapsmt.support.progress import log

# A later `train` finds the bank only if it was given the same values, so these are its own options.
_SHARED_WITH_TRAIN = "tokenized", "characters", "preset", "max_gaps", "gap_width", "alignments"


@click.group("bank")
def command() -> None:
    """Build a bank of bi-segments, or look inside one."""


@command.command()
@corpus_options
@options.model
@options.jobs
def build(
    corpora: CorpusOptions,
    model: str,
    tokenized: bool,
    characters: bool,
    **settings: Any,
) -> None:
    """Build the bank of a corpus, and count its bi-segments.

    `gapsmt train` with the same corpus and options makes the folder a whole model.
    """
    from gapsmt.corpus.reader import read_corpora
    from gapsmt.training.bank_only import build_bank_only
    from gapsmt.training.data import mode_of

    mode = mode_of(tokenized, characters)
    reader = read_corpora(**corpora._asdict())
    build_bank_only(Path(model), reader, mode, **settings)
    _print_table(model)


build.params += [option for option in train.command.params if option.name in _SHARED_WITH_TRAIN]


@command.command()
@options.model
def table(model: str) -> None:
    """Count the bi-segments by their gaps.

    Row N has those with at most N gaps in the source, in the target, and in both.
    """
    _print_table(model)


@command.command()
@click.argument("words", nargs=-1, required=True, metavar="PHRASE")
@options.model
@options.gap
def lookup(words: tuple[str, ...], model: str, gap: str) -> None:
    """List the translations of a source phrase."""
    from gapsmt.files.output import write_text
    from gapsmt.learning.learner import Learner
    from gapsmt.store.bank_view import BankView
    from gapsmt.store.stored import StoredModel

    stored = Learner(StoredModel.open(model)).model
    rows = BankView(stored.folder, stored.system.bank, stored.text).look_up(" ".join(words), gap)
    with write_text("-") as output:
        output.write(printable(rows))


@command.command()
@options.model
@options.output_file
@options.output_format(
    ["text", "moses"], "moses is a phrase table of the bi-segments without gaps.", default="text"
)
def export(model: str, output_file: str, format_name: str) -> None:
    """Write the bank as text."""
    from gapsmt.moses.exporting import MosesFormat
    from gapsmt.store.bank_view import BankView

    view = BankView.open(model)
    if format_name == "text":
        view.export(view.text_format, output_file)
        return
    written = view.export(
        MosesFormat(view.text.source, view.text.target, view.features), output_file
    )
    if left_out := len(view.bank) - written:
        log.warning("Left out %s bi-segments with gaps, which Moses cannot use.", f"{left_out:,}")
    log.info("The table has num-features=%d: %s.", len(view.features), ", ".join(view.features))


def _print_table(model: str) -> None:
    from gapsmt.bank.listing import gap_table
    from gapsmt.store.bank_view import BankView

    counts = gap_table(BankView.open(model).bank).tolist()
    show(f"{'Most gaps':>9}{'Source':>14}{'Target':>14}{'Both':>14}")
    for gaps, row in enumerate(counts):
        show(f"{gaps:>9}" + "".join(f"{count:>14,}" for count in row))
