"""A model that keeps up with its journal.

Nothing is changed in place: learning makes a new StoredModel, which shares the trained arrays. So
a thread goes on translating with the one that it has, and needs no lock.
"""

import threading
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from gapsmt.align.links import Links
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import Vocabulary
from gapsmt.learning.journal import Entry, Journal, Languages, writing
from gapsmt.store.manifest import Manifest
from gapsmt.store.stored import StoredModel
from gapsmt.support.arrays import starts_of
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import log, step
from gapsmt.support.storage import damage_reported

if TYPE_CHECKING:
    from gapsmt.learning.linking import Linker


class _State(NamedTuple):
    trained: StoredModel
    model: StoredModel
    """`trained`, with `in_force`."""
    in_force: tuple[Entry, ...]
    journal: Journal
    stamp: object = None


class Learner:
    """Threads may share one, and other processes may use the same folder."""

    def __init__(self, trained: StoredModel) -> None:
        self.folder = trained.folder
        self._state = _State(trained, trained, (), Journal(trained.folder))
        self._updating = threading.Lock()
        self._linker: Linker | None = None

    def __reduce__(self) -> tuple[object, tuple[StoredModel]]:
        return Learner, (self._state.trained,)

    @property
    def model(self) -> StoredModel:
        """The model with every pair that has been acknowledged, by any process."""
        return self._current().model

    @property
    def entries(self) -> tuple[Entry, ...]:
        return self._current().journal.entries

    def learn(
        self, pairs: Sequence[tuple[str, str]], refuse: Callable[[int, str], None]
    ) -> list[Entry]:
        """Store pairs and put them in force: all, or on an error none.

        `refuse` gets the index and the fault of a pair that cannot be learnt. Unless it raises an
        error, that pair is left out.
        """
        self.model.require_memory()
        with writing(self.folder):
            state = self._caught_up()
            if entries := self._entries_for(state, pairs, refuse):
                model = with_entries(state.model, entries)  # first: it may fail
                with self._updating:
                    journal = state.journal.appended(entries, languages_of(model))
                    in_force = *state.in_force, *entries
                    self._state = _State(state.trained, model, in_force, journal, journal.stamp())
        return entries

    def forget(self, numbers: Collection[int]) -> None:
        """Make the model what it would be had it never been given these pairs."""
        from gapsmt.store.transaction import changing

        Manifest.read(self.folder)  # a lock would make a folder that is not there
        with writing(self.folder), changing(self.folder):  # not while a rebuild has the pairs
            trained, _, _, journal, _ = self._caught_up()
            named = {entry.number: entry for entry in journal.entries if entry.number in numbers}
            for number in numbers:
                _check_can_forget(trained, number, named.get(number))
            kept = (entry for entry in journal.entries if entry.number not in named)
            if named:
                journal.rewritten(kept, languages_of(trained))

    def _entries_for(
        self, state: _State, pairs: Sequence[tuple[str, str]], refuse: Callable[[int, str], None]
    ) -> list[Entry]:
        state.trained.require_memory()
        if self._linker is None or self._linker.trained is not state.trained:
            self._linker = _linker_of(state.trained)
        self._linker.know(state.in_force)
        first = max(state.journal.last_number, last_rebuilt(state.trained)) + 1
        time = datetime.now(UTC).isoformat()
        entries: list[Entry] = []
        with step("Learning", len(pairs)) as advance:
            for index, pair in enumerate(pairs):
                entry = self._linker.linked(Entry(first + len(entries), time, *pair))
                if entry.fault:
                    refuse(index, entry.fault)
                else:
                    entries.append(entry)
                advance(1)
        return entries

    def _current(self) -> _State:
        state = self._state
        return state if state.journal.stamp() == state.stamp else self._caught_up()

    def _caught_up(self) -> _State:
        with self._updating:
            trained, model, in_force, old, _ = self._state
            stamp, journal, count = old.stamp(), old.caught_up(), len(old.entries)
            # Training replaces the manifest and then the journal, so they are read the other way.
            if Manifest.read(trained.folder).parts != trained.manifest.parts:
                trained, count = StoredModel.open(trained.folder), 0
            if not count or journal.entries[:count] != old.entries:
                model, in_force, count = trained, (), 0
            new = to_apply(trained, journal.entries[count:])
            model = with_entries(model, new) if new else model
            self._state = _State(trained, model, (*in_force, *new), journal, stamp)
            return self._state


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
        entries = list(map(_linker_of(trained).linked, entries))
    return [entry for entry in entries if not entry.fault]


def with_entries(model: StoredModel, entries: Sequence[Entry]) -> StoredModel:
    tokens = [entry.source_tokens for entry in entries]
    source_words, source = _numbered(model.text.source, tokens)
    target_words, target = _numbered(model.text.target, [entry.target_tokens for entry in entries])
    positions = np.fromiter(chain.from_iterable(entry.links for entry in entries), np.int16)
    counts = np.array([len(entry.links) // 2 for entry in entries])
    links = Links(positions.reshape(-1, 2), starts_of(counts))
    pairs = [(entry.source, entry.target) for entry in entries]
    with damage_reported():
        return replace(
            model,
            text=replace(model.text, source=source_words, target=target_words),
            system=model.system.with_pairs(source, target, links),
            memory=model.require_memory().with_pairs(pairs, tokens),
        )


def _linker_of(trained: StoredModel) -> "Linker":
    from gapsmt.learning.linking import Linker  # translating does not wait for the aligner

    return Linker(trained)


def _numbered(known: Vocabulary, sentences: list[Sequence[str]]) -> tuple[Vocabulary, Sentences]:
    words = list(chain.from_iterable(sentences))
    vocabulary = known.with_words(words)
    return vocabulary, Sentences(vocabulary.ids(words), starts_of(np.array([*map(len, sentences)])))


def _check_can_forget(trained: StoredModel, number: int, entry: Entry | None) -> None:
    if entry is None:
        raise GapsmtError(
            f"{trained.folder} has no learnt pair {number}. See `gapsmt learnt list`."
        )
    if number <= last_rebuilt(trained):
        raise GapsmtError(
            f"Pair {number} has been trained into {trained.folder}, so it cannot simply be undone. "
            f"Run `gapsmt rebuild` with --without-learnt {number}."
        )
