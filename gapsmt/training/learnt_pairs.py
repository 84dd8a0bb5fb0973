"""Keeping the pairs that a folder's model has learnt when another is trained in its place."""

from collections.abc import Collection
from pathlib import Path

from gapsmt.corpus.languages import contradict
from gapsmt.learning.applying import languages_of, to_apply
from gapsmt.learning.journal import Entry, Journal, Languages, writing
from gapsmt.store.stored import StoredModel
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import log


def check_languages(folder: Path, languages: Languages) -> None:
    """Refuse to train a model that would be given pairs in other languages."""
    journal = Journal(folder).caught_up()
    if journal.entries and contradict(journal.languages, languages):
        source, target = (code or "?" for code in journal.languages)
        raise GapsmtError(
            f"{folder} has learnt pairs for {source} -> {target}, which training would keep. "
            "Choose another --model, or remove them with `gapsmt learnt undo --all`."
        )


def carry_over(folder: Path, without: Collection[int] = ()) -> None:
    """Align the learnt pairs for the new model, which tells open models to switch to it.

    If this is cut short nothing is lost, but each reader has to align them for itself.
    """
    if Journal(folder).stamp() is None:
        return
    with writing(folder):
        model, journal = StoredModel.open(folder), Journal(folder).caught_up()
        kept = [Entry(*entry[:4]) for entry in journal.entries if entry.number not in without]
        in_force = {entry.number: entry for entry in to_apply(model, kept)}
        journal.rewritten((in_force.get(each.number, each) for each in kept), languages_of(model))
    if in_force:
        log.info("Learnt pairs kept in force: %s.", f"{len(in_force):,}")
