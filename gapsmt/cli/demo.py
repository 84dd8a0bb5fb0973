"""`gapsmt demo`"""

import logging
import shlex
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from gapsmt.cli import options
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import log


@click.command("demo")
@options.file("--keep", "Leave the corpus and the models in DIR.", metavar="DIR")
def command(keep: str | None) -> None:
    """See what gaps do, on a small model-written corpus.

    Trains and tunes two French-English models, one without gaps and one with, and compares them on
    sentences that they have not seen.
    """
    from rich.console import Console
    from rich.text import Text

    from gapsmt.demo.comparison import try_model
    from gapsmt.demo.corpus import draw_corpus
    from gapsmt.demo.report import introduction, report

    log.setLevel(logging.WARNING)
    console, corpus = Console(), draw_corpus()
    with _folder(keep) as folder:
        console.print(introduction(corpus))
        corpus.save(Path(folder))
        without, with_gaps = (try_model(corpus, Path(folder), max_gaps) for max_gaps in (0, 2))
    for block in report(corpus, without, with_gaps):
        console.print(block)
    if keep is None:
        advice = "gapsmt train --source corpus.fr --target corpus.en --model fr-en"
    else:
        model, test = (shlex.quote(str(Path(keep, n))) for n in (with_gaps.folder.name, "test.fr"))
        advice = f"gapsmt translate --model {model} --input {test}"
    console.print(Text(f"\nNext:\n  {advice}"), soft_wrap=True)


def _folder(keep: str | None) -> AbstractContextManager[str]:
    if keep is None:
        return TemporaryDirectory(prefix="gapsmt-demo-", ignore_cleanup_errors=True)
    path = Path(keep)
    if path.exists() and (not path.is_dir() or any(path.iterdir())):
        raise GapsmtError(f"{keep} is in use. Give --keep a new or empty folder.")
    path.mkdir(parents=True, exist_ok=True)
    return nullcontext(keep)
