"""`gapsmt word-based`: the decoder that came before phrases, as a baseline."""

import shlex

import click

from gapsmt.cli import options
from gapsmt.cli.corpus_options import CorpusOptions, corpus_options
from gapsmt.cli.display import without_times
from gapsmt.support.progress import log


@click.group("word-based")
def command() -> None:
    """Train and run a word-based baseline.

    It uses IBM-2, a trigram language model and the search of Nießen et al. 1998.
    """


@command.command()
@corpus_options
@options.model
@options.tokenized
@options.jobs
def train(corpora: CorpusOptions, model: str, tokenized: bool, jobs: int | None) -> None:
    """Train a word-based model on parallel text."""
    from gapsmt.corpus.reader import read_corpora
    from gapsmt.wordbased.training import train_on

    train_on(model, read_corpora(**corpora._asdict()), tokenized=tokenized, jobs=jobs)
    advice = f"gapsmt word-based translate --model {shlex.quote(model)} --input FILE --output FILE"
    log.info("\nThe model is in %s.\n\nNext:\n  %s", model, advice)


@command.command()
@options.model
@options.input_file
@options.output_file
@options.count("--translations", "Target words to try for each source word.  [default: 10]")
@click.option(
    "--beta",
    type=click.FloatRange(min=1),
    metavar="X",
    help="Drop a hypothesis that costs over X times as much as the best.  [default: 1.5]",
)
@options.beam
@options.encoding
@options.jobs
@without_times()
def translate(
    model: str,
    input_file: str,
    output_file: str,
    translations: int | None,
    beta: float | None,
    beam: int | None,
    encoding: str | None,
    jobs: int | None,
) -> None:
    """Translate text: one line out for each line in."""
    from gapsmt.cli.filtering import rows_to
    from gapsmt.files.lines import read_batches
    from gapsmt.wordbased.model import WordModel

    loaded = WordModel.load(model)
    with rows_to(output_file, "Translating") as write:
        for lines in read_batches(input_file, size=50, encoding=encoding):
            rows = loaded.translate(
                lines, translations=translations, beta=beta, beam=beam, jobs=jobs
            )
            write(rows)
