"""`gapsmt learn`"""

import functools
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import click

from gapsmt.cli import options
from gapsmt.cli.corpus_options import CorpusOptions, corpus_options
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import log


def _bare_corpus(command: Callable[..., Any]) -> Callable[..., Any]:
    """Let files be named without --corpus."""

    @click.argument("files", nargs=-1, type=options.FILE, metavar="CORPUS...")
    @functools.wraps(command)
    def merging(files: tuple[str, ...], corpus: tuple[str, ...], **others: Any) -> Any:
        return command(corpus=files + corpus, **others)

    return merging


@click.command("learn", short_help="Add pairs to a model, at once.")
@_bare_corpus
@corpus_options
@options.model
def command(corpora: CorpusOptions, model: str) -> None:
    """Add pairs to a model. They count at once, also in a server that is running.

    CORPUS is as for --corpus, and the languages are the model's. The model folder keeps the text
    of every pair.
    """
    from gapsmt.corpus.languages import contradict
    from gapsmt.corpus.reader import read_corpora
    from gapsmt.learning.applying import languages_of
    from gapsmt.learning.learner import Learner
    from gapsmt.store.stored import StoredModel

    trained = StoredModel.open(model)
    trained.require_memory()
    source, target = languages_of(trained)
    if contradict((source, target), (corpora.source_lang, corpora.target_lang)):
        raise GapsmtError(
            f"{model} translates {source or '?'} -> {target or '?'}. "
            "Leave out --source-lang and --target-lang, or give another --model."
        )
    corpora = corpora._replace(
        source_lang=corpora.source_lang or source, target_lang=corpora.target_lang or target
    )
    reader = read_corpora(**corpora._asdict())
    pairs, refused = list(reader), defaultdict(list)
    reader.log_skipped()
    entries = Learner(trained).learn(
        [(pair.source, pair.target) for pair in pairs],
        lambda index, fault: refused[fault].append(pairs[index]),
    )
    for fault, (pair, *others) in refused.items():
        more = f", and {len(others):,} more like it" if others else ""
        log.warning("Skipped %s, line %d%s: %s.", pair.file, pair.line, more, fault)
    if not entries:
        raise GapsmtError("There is no pair to learn. Give text on both sides.")
    first, last = entries[0].number, entries[-1].number
    log.info(f"Learnt pair {first}." if first == last else f"Learnt pairs {first}-{last}.")
