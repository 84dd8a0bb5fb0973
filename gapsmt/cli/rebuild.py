"""`gapsmt rebuild`"""

from pathlib import Path
from typing import Any

import click

from gapsmt.cli import options, train
from gapsmt.cli.learnt import numbers_of

_SHARED_WITH_TRAIN = "lm", "lm_text", "encoding", "memory", "jobs"


@click.command("rebuild", short_help="Train a model again, with what it has learnt.")
@options.model
@options.file("--without", "A corpus of pairs to leave out. May be repeated.", multiple=True)
@click.option(
    "--without-learnt",
    multiple=True,
    metavar="N",
    help="A learnt pair to leave out, or a range such as 7-12. May be repeated.",
)
def command(
    model: str, without: tuple[str, ...], without_learnt: tuple[str, ...], **settings: Any
) -> None:
    """Train a model again, on the corpus that it holds and the pairs that it has learnt.

    It keeps its settings and weights. Give --lm and --lm-text if `train` had them.
    """
    from gapsmt.cli.summary import summarise
    from gapsmt.corpus.reader import read_corpora
    from gapsmt.learning.applying import languages_of
    from gapsmt.learning.journal import Journal
    from gapsmt.store.stored import StoredModel
    from gapsmt.training.rebuilding import rebuild

    source_lang, target_lang = languages_of(StoredModel.open(model))
    reader = read_corpora(
        files=without,
        source_lang=source_lang,
        target_lang=target_lang,
        encoding=settings["encoding"],
    )
    known = [entry.number for entry in Journal(Path(model)).caught_up().entries]
    rebuild(
        model,
        without=[(pair.source, pair.target) for pair in reader],
        without_learnt=numbers_of(without_learnt, known),
        **settings,
    )
    summarise(model)


command.params += [option for option in train.command.params if option.name in _SHARED_WITH_TRAIN]
