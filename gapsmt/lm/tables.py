"""Writing a model's tables, a block of states at a time. tables.hpp describes them."""

from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gapsmt.corpus.vocabulary import UNKNOWN
from gapsmt.lm import _kernel
from gapsmt.lm.model import (
    EMPTY_CONTEXT,
    END_STATE,
    FIRST_STATE,
    LanguageModel,
    States,
    save_header,
)
from gapsmt.support.arrays import Float32s, Int32s, Int64s, Integers, UInt32s, starts_of
from gapsmt.support.errors import GapsmtError
from gapsmt.support.packed import Packed, Packer
from gapsmt.support.storage import ArrayWriter, save_arrays

EXACT_BITS, ROUNDED_BITS = 32, 8
_STEPS_PER_NAT = 16
_MAX_STATES = 2**31 - 2


class Contexts(NamedTuple):
    """Some states. One that is never given has no arcs and no back-off weight."""

    states: States
    suffixes: States
    backoffs: Float32s


class Arcs(NamedTuple):
    """Some n-grams above order 1."""

    contexts: States
    words: Int32s
    scores: Float32s
    nexts: States


def joined(parts: Iterable[Sequence[NDArray[Any]]]) -> list[NDArray[Any]]:
    """Each column of these parts, end to end."""
    return list(map(np.concatenate, zip(*parts, strict=True)))


Block = tuple[Contexts, Arcs]
"""States in any order, all above those of the block before, with their arcs."""


def slots_for(followers: Integers) -> Int64s:
    """The size of the hash table of a state with this many arcs. A tiny one may be full."""
    return (followers + followers // 4).astype(np.int64)


def first_states(state_counts: Int64s) -> Int64s:
    """Where the states of each word start, given how many end in it, followed by their total."""
    firsts = starts_of(state_counts) + (EMPTY_CONTEXT + 1)
    if firsts[-1] > _MAX_STATES:
        raise GapsmtError(
            f"The language model has {firsts[-1]:,} contexts, and the limit is 2 billion. "
            "Lower its order, or prune it."
        )
    return firsts


def unigram_table(firsts: Int64s, scores: Float32s) -> UInt32s:
    """A row for each word id. A word with no state gets a copy of UNKNOWN's."""
    rows = np.stack([firsts[:-1], firsts[1:], scores.view(np.uint32)], axis=1).astype(np.uint32)
    rows[np.diff(firsts) == 0] = rows[UNKNOWN]
    return rows


def decoded(codes: Integers, bits: int) -> Float32s:
    if bits == EXACT_BITS:
        return codes.astype(np.uint32).view(np.float32)
    return (codes / -_STEPS_PER_NAT).astype(np.float32)


def _encoded(logs: Float32s, bits: int) -> UInt32s:
    if bits == EXACT_BITS:
        return logs.view(np.uint32)
    return np.rint(logs * -_STEPS_PER_NAT).clip(0, 2**bits - 1).astype(np.uint32)


class TableWriter:
    """Packs tables whose arcs take `slot_count` slots, with scores of `bits` bits."""

    def __init__(self, unigrams: UInt32s, slot_count: int, order: int, bits: int) -> None:
        self._unigrams, self._order, self._bits = unigrams, order, bits
        self._state_count = int(unigrams[:, END_STATE].max())
        farthest = int((unigrams[:, END_STATE] - unigrams[:, FIRST_STATE]).max())
        self._states = Packer([slot_count.bit_length(), farthest.bit_length(), bits])
        self._arcs = Packer([self._state_count.bit_length(), bits])
        self._states_done = self._slots_done = 0

    def model(self, blocks: Iterable[Block], folder: Path | None = None) -> LanguageModel:
        """The model: in memory, or else written to the folder as it is made, and mapped."""
        if folder is None:
            states, arcs = joined(self._packed(blocks))
            return LanguageModel(self._unigrams, states, arcs, self._order)
        with ExitStack() as stack:
            files = [
                stack.enter_context(ArrayWriter(folder, n, np.uint8)) for n in ("states", "arcs")
            ]
            for parts in self._packed(blocks):
                for file, part in zip(files, parts, strict=True):
                    file.append(part)
        save_arrays(folder, unigrams=self._unigrams)
        save_header(folder, self._order, len(self._unigrams), *(file.rows for file in files))
        return LanguageModel.load(folder)

    def _packed(self, blocks: Iterable[Block]) -> Iterable[tuple[Packed, Packed]]:
        yield from (self._pack(contexts, arcs) for contexts, arcs in blocks if len(contexts.states))
        rest = np.tile([self._slots_done, 0, 0], (self._state_count + 1 - self._states_done, 1))
        yield np.append(self._states.add(rest), self._states.finish()), self._arcs.finish()

    def _pack(self, contexts: Contexts, arcs: Arcs) -> tuple[Packed, Packed]:
        first, end = self._states_done, int(contexts.states.max()) + 1
        owners = arcs.contexts - np.uint32(first)
        starts = starts_of(slots_for(np.bincount(owners, minlength=end - first)))
        slots = _kernel.hash_arcs(
            starts=starts,
            owners=owners,
            first_states=self._unigrams[arcs.words, FIRST_STATE],
            nexts=arcs.nexts,
            scores=_encoded(arcs.scores, self._bits),
        )
        first_arcs, distances, backoffs = columns = np.zeros((3, end - first), dtype=np.int64)
        first_arcs[:] = starts[:-1] + self._slots_done
        states, suffixes = contexts.states, contexts.suffixes
        distances[states - first] = np.where(suffixes == EMPTY_CONTEXT, 0, states - suffixes)
        backoffs[states - first] = _encoded(contexts.backoffs, self._bits)
        self._states_done, self._slots_done = end, self._slots_done + len(slots)
        return self._states.add(columns.T), self._arcs.add(slots)
