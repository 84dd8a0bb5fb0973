"""A model that keeps up with its journal, and writes to it."""

import threading
from collections.abc import Callable, Collection, Sequence
from datetime import UTC, datetime
from typing import TYPE_CHECKING, NamedTuple

from gapsmt.learning.applying import (
    in_force,
    languages_of,
    last_rebuilt,
    linker_of,
    to_apply,
    with_entries,
)
from gapsmt.learning.journal import Entry, Journal, writing
from gapsmt.store.manifest import Manifest
from gapsmt.store.stored import StoredModel
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import step

if TYPE_CHECKING:
    from gapsmt.learning.linking import Linker


class _State(NamedTuple):
    trained: StoredModel
    model: StoredModel
    """`trained`, with the journal's entries."""
    journal: Journal
    stamp: object = None


class Learner:
    """Threads may share one, and other processes may use the same folder."""

    def __init__(self, trained: StoredModel) -> None:
        self.folder = trained.folder
        self._state = _State(trained, trained, Journal(trained.folder))
        self._updating = threading.Lock()
        self._linker: Linker | None = None

    def __reduce__(self) -> tuple[object, tuple[StoredModel]]:
        return Learner, (self.trained,)

    @property
    def trained(self) -> StoredModel:
        return self._state.trained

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
                    self._state = _State(state.trained, model, journal, journal.stamp())
        return entries

    def forget(self, numbers: Collection[int]) -> None:
        """Make the model what it would be had it never been given these pairs."""
        from gapsmt.store.transaction import changing

        Manifest.read(self.folder)  # a lock would make a folder that is not there
        with writing(self.folder), changing(self.folder):  # not while a rebuild has the pairs
            trained, _, journal, _ = self._caught_up()
            named = {entry.number: entry for entry in journal.entries if entry.number in numbers}
            _check_can_forget(trained, numbers, named)
            kept = (entry for entry in journal.entries if entry.number not in named)
            if named:
                journal.rewritten(kept, languages_of(trained))

    def _entries_for(
        self, state: _State, pairs: Sequence[tuple[str, str]], refuse: Callable[[int, str], None]
    ) -> list[Entry]:
        state.trained.require_memory()
        if self._linker is None or self._linker.trained is not state.trained:
            self._linker = linker_of(state.trained)
        self._linker.know(in_force(state.model))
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
            trained, model, old, _ = self._state
            stamp, journal, count = old.stamp(), old.caught_up(), len(old.entries)
            # Training replaces the manifest and then the journal, so they are read the other way.
            if Manifest.read(trained.folder).parts != trained.manifest.parts:
                trained, count = StoredModel.open(trained.folder), 0
            if not count or journal.entries[:count] != old.entries:
                model, count = trained, 0
            new = to_apply(trained, journal.entries[count:])
            model = with_entries(model, new) if new else model
            self._state = _State(trained, model, journal, stamp)
            return self._state


def _check_can_forget(
    trained: StoredModel, numbers: Collection[int], known: Collection[int]
) -> None:
    if missing := set(numbers).difference(known):
        raise GapsmtError(
            f"{trained.folder} has no learnt pair {min(missing)}. See `gapsmt learnt list`."
        )
    if rebuilt := {number for number in numbers if number <= last_rebuilt(trained)}:
        firsts = sorted(number for number in rebuilt if number - 1 not in rebuilt)
        lasts = sorted(number for number in rebuilt if number + 1 not in rebuilt)
        flags = " ".join(
            f"--without-learnt {first}" + f"-{last}" * (last > first)
            for first, last in zip(firsts, lasts, strict=True)
        )
        raise GapsmtError(
            f"Pair {firsts[0]} has been trained into {trained.folder}, so it cannot simply be "
            f"undone. Run `gapsmt rebuild` with {flags}."
        )
