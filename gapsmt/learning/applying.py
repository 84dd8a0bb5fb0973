"""Putting the entries of a journal in force.

Nothing is changed in place: learning makes a new model, which shares the trained arrays. So a
thread goes on translating with the one that it has, and needs no lock.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from gapsmt.align.links import Links
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import Vocabulary
from gapsmt.learning.journal import Entry, Languages
from gapsmt.store.stored import StoredModel
from gapsmt.support.arrays import starts_of
from gapsmt.support.progress import log
from gapsmt.support.storage import damage_reported

if TYPE_CHECKING:
    from gapsmt.learning.linking import Linker


@dataclass(frozen=True, eq=False)
class LearntModel(StoredModel):
    entries: tuple[Entry, ...] = ()
    """Those that are in force."""

    def __reduce__(self) -> tuple[Any, Any]:
        """Another machine opens the trained model, and is sent the entries."""
        return _reopen, (*super().__reduce__(), self.entries)


def _reopen(open_trained: Any, arguments: Any, entries: Sequence[Entry]) -> StoredModel:
    return with_entries(open_trained(*arguments), entries)


def in_force(model: StoredModel) -> tuple[Entry, ...]:
    return model.entries if isinstance(model, LearntModel) else ()


def languages_of(model: StoredModel) -> Languages:
    return model.text.codec.source_lang, model.text.codec.target_lang


def last_rebuilt(trained: StoredModel) -> int:
    """The learnt pairs up to this number were in the corpus that the model was trained on."""
    return int(trained.manifest.training.get("last_learnt", 0))


def to_apply(trained: StoredModel, entries: Sequence[Entry]) -> list[Entry]:
    """The entries that training has not seen, with this model's tokens and links."""
    last = last_rebuilt(trained)
    entries = [entry for entry in entries if entry.number > last]
    if entries and trained.memory is None:
        log.warning(
            "%s has learnt pairs, which this kind of model cannot use. Train it with "
            "`gapsmt train` to have them back.",
            trained.folder,
        )
        return []
    if any(entry.text_part != trained.manifest.text for entry in entries):
        entries = list(map(linker_of(trained).linked, entries))
    return [entry for entry in entries if not entry.fault]


def with_entries(model: StoredModel, entries: Sequence[Entry]) -> StoredModel:
    tokens = [entry.source_tokens for entry in entries]
    source_words, source = _numbered(model.text.source, tokens)
    target_words, target = _numbered(model.text.target, [entry.target_tokens for entry in entries])
    positions = np.fromiter(chain.from_iterable(entry.links for entry in entries), np.int16)
    counts = np.array([len(entry.links) // 2 for entry in entries])
    links = Links(positions.reshape(-1, 2), starts_of(counts))
    pairs = [(entry.source, entry.target) for entry in entries]
    guesser = model.text.guesser and model.text.guesser.with_learnt(source.words)
    parts = {each.name: getattr(model, each.name) for each in fields(model) if each.init}
    with damage_reported():
        parts["text"] = replace(
            model.text, source=source_words, target=target_words, guesser=guesser
        )
        parts["system"] = model.system.with_pairs(source, target, links)
        parts["memory"] = model.require_memory().with_pairs(pairs, tokens)
        parts["entries"] = *in_force(model), *entries
    return LearntModel(**parts)


def linker_of(trained: StoredModel) -> "Linker":
    from gapsmt.learning.linking import Linker  # translating does not wait for the aligner

    return Linker(trained)


def _numbered(known: Vocabulary, sentences: list[Sequence[str]]) -> tuple[Vocabulary, Sentences]:
    words = list(chain.from_iterable(sentences))
    vocabulary = known.with_words(words)
    return vocabulary, Sentences(vocabulary.ids(words), starts_of(np.array([*map(len, sentences)])))
