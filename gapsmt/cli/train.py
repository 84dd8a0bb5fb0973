"""`gapsmt train`"""

import re
from typing import Any

import click

from gapsmt.cli import options
from gapsmt.cli.corpus_options import CorpusOptions, corpus_options


def _bytes(_context: click.Context, _option: click.Parameter, size: str | None) -> int | None:
    if size is None:
        return None
    if not (match := re.fullmatch(r"(\d+\.?\d*) ?([MGT])I?B?", size.upper())):
        raise click.BadParameter("give a size with its unit, such as 500M or 4G.")
    return int(float(match[1]) * 1024 ** (2 + "MGT".index(match[2])))


@click.command("train")
@corpus_options
@options.model
@options.file("--tune-source", "Source text to tune on.  [default: held out of the corpus]")
@options.file("--tune-target", "Its translation.")
@click.option("--tune/--no-tune", default=True, help="With --no-tune, keep the default weights.")
@options.tokenized
@click.option("--characters", is_flag=True, help="Translate characters instead of words.")
@click.option(
    "--preset",
    type=click.Choice(["paper"]),
    help="The recipe of Simard et al. 2005.  [default: the best model we know]",
)
@options.count(
    "--max-gaps",
    "Gaps on each side of a bi-segment; 0 gives contiguous phrases.  [default: 2]",
    least=0,
)
@options.count("--gap-width", "Let a source gap stand for 1 to N words.  [default: 1]")
@options.count(
    "--distortion-limit",
    "The longest jump in the source; 0 keeps its order.  [default: 6, or 0 for a word list]",
    least=0,
)
@click.option(
    "--templates/--no-templates",
    default=True,
    help="Learn alignment templates over word classes, such as 'A B → B de A'.",
)
@options.file(
    "--alignments",
    "Your own word links: 'i-j' or GIZA++'s A3.final. Give it twice to symmetrise two directions.",
    multiple=True,
)
@options.file("--lm", "Your own language model, in ARPA format.")
@options.file(
    "--lm-text", "More target text, for a second language model. May be repeated.", multiple=True
)
@click.option(
    "--neural", is_flag=True, help="Also train a neural network, which picks among translations."
)
@click.option(
    "--neural-minutes",
    type=click.FloatRange(min=0, min_open=True),
    metavar="N",
    help="The most CPU time for that network.  [default: 30]",
)
@click.option(
    "--memory", callback=_bytes, metavar="SIZE", help="A budget for counting, such as 4G."
)
@options.seed
@options.jobs
@options.cluster
def command(corpora: CorpusOptions, model: str, **settings: Any) -> None:
    """Train and tune a model on parallel text.

    If it is interrupted, run it again: it goes on from the last stage that it finished.
    """
    from gapsmt.cli.summary import summarise
    from gapsmt.training.pipeline import train

    train(
        model,
        source=[source for source, _ in corpora.file_pairs],
        target=[target for _, target in corpora.file_pairs],
        corpus=corpora.files,
        source_lang=corpora.source_lang,
        target_lang=corpora.target_lang,
        encoding=corpora.encoding,
        columns=corpora.columns,
        **settings,
    )
    summarise(model)
