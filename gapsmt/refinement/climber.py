"""Hill climbing on one sentence, over word ids."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from gapsmt.bank.bank import Bank
from gapsmt.decoder.batch import Batch, Derivation, Request
from gapsmt.decoder.decoder import Decoder
from gapsmt.refinement import _kernel
from gapsmt.support.progress import step
from gapsmt.support.storage import damage_reported

OPERATIONS = "move", "swap", "replace", "bi-replace", "merge", "split", "paraphrase"
"""In the order of `Operation` in neighbours.hpp."""

Pivots = NDArray[np.uint64]
WordScores = Callable[[Sequence[int]], list[float]]
"""The weighted score of each word of a sentence, then of its end."""

_NODES_PER_CALL = 1 << 20
_pivots: WeakKeyDictionary[Bank, Pivots] = WeakKeyDictionary()


class Oracle(NamedTuple):
    """A line's reference, and the translations of its sentences around the one that climbs."""

    reference: Sequence[int]
    before: Sequence[int] = ()
    after: Sequence[int] = ()


def pivot_index(decoder: Decoder) -> Pivots:
    """Built once for a bank, in 8 bytes an entry at most; see paraphrases.hpp."""
    bank = decoder.system.bank
    if bank not in _pivots:
        keys, size, nodes = np.empty(len(bank), dtype=np.uint64), 0, bank.kernel.node_count
        with step("Indexing pivots", nodes) as advance, damage_reported():
            for first in range(0, nodes, _NODES_PER_CALL):
                last = min(first + _NODES_PER_CALL, nodes)
                part = _kernel.pivot_keys(decoder.kernel_model(), first, last)
                if size + len(part) > len(keys):
                    raise IndexError("nodes share entries")
                keys[size : size + len(part)] = part
                size += len(part)
                advance(last - first)
            keys[:size].sort()
        _pivots[bank] = keys[:size]
    return _pivots[bank]


def paraphrase_weight(decoder: Decoder) -> float:
    """As if each of the bank's probabilities were multiplied by that of the paraphrase."""
    probabilities, ngrams = decoder.scales
    return probabilities - ngrams


class Climber:
    """For one thread."""

    def __init__(self, decoder: Decoder, operations: Collection[str] = OPERATIONS) -> None:
        self._decoder = decoder
        self._kernel = _kernel.Climber(
            model=decoder.kernel_model(),
            operations=sum(1 << bit for bit, name in enumerate(OPERATIONS) if name in operations),
            pivots=pivot_index(decoder) if "paraphrase" in operations else np.empty(0, np.uint64),
            paraphrase_weight=paraphrase_weight(decoder),
        )

    def climb(
        self,
        request: Request,
        start: Derivation,
        *,
        frozen: Sequence[int] = (),
        oracle: Oracle | None = None,
        extra_models: WordScores | None = None,
    ) -> tuple[Derivation, list[int]]:
        """A derivation that no edit improves, and the number of edits by each operation."""
        with damage_reported():
            found, paraphrase, edits = self._kernel.climb(
                Batch.of([request]), start.segments, frozen, oracle, extra_models
            )
        end = Derivation.of(self._decoder.derivations(found), 0)
        return end._replace(paraphrase=paraphrase), edits
