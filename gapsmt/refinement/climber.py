"""The kernel's search, over word ids."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple, Self
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from gapsmt.bank.bank import Bank
from gapsmt.decoder.batch import Batch, Derivations, Request
from gapsmt.decoder.decoder import Decoder
from gapsmt.refinement import _kernel
from gapsmt.support.arrays import Float64s, Int32s, UInt32s
from gapsmt.support.progress import step
from gapsmt.support.storage import damage_reported

OPERATIONS = "move", "swap", "replace", "bi-replace", "merge", "split", "paraphrase"
"""In the order of `Operation` in neighbours.hpp."""

Pivots = NDArray[np.uint64]
WordScores = Callable[[Sequence[int]], list[float]]
"""The weighted score of each word of a sentence, then of its end."""

_NODES_PER_CALL = 1 << 20
_FORCED_SPLITS = 16  # the ways kept to share out a line's words among its first sentences
_pivots: WeakKeyDictionary[Bank, Pivots] = WeakKeyDictionary()


class Derivation(NamedTuple):
    """Of one sentence."""

    words: list[int]
    segments: UInt32s
    features: Float64s
    paraphrase: float = 0.0
    """The log probability of its paraphrases."""

    @classmethod
    def of(cls, derivations: Derivations, row: int) -> Self:
        words = derivations.translations[row].tolist()
        return cls(words, derivations.segments_of(row), derivations.features[row])


class Oracle(NamedTuple):
    """See bleu.hpp."""

    reference: Sequence[int]
    before: Sequence[int] = ()
    after: Sequence[int] = ()


def pivot_index(decoder: Decoder) -> Pivots:
    """Built once for a bank, in 8 bytes an entry at most; see paraphrases.hpp."""
    bank = decoder.system.bank
    if bank not in _pivots:
        keys, size, nodes = np.empty(len(bank), dtype=np.uint64), 0, len(bank.nodes)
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
            decoder.kernel_model(),
            sum(1 << bit for bit, name in enumerate(OPERATIONS) if name in operations),
            pivot_index(decoder) if "paraphrase" in operations else np.empty(0, dtype=np.uint64),
            paraphrase_weight(decoder),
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
            found, edits = self._kernel.climb(
                _sentence(request), start.segments, frozen, oracle, extra_models
            )
        return self._derivation(*found), edits

    def force(self, requests: Sequence[Request], target: Sequence[int]) -> list[Derivation] | None:
        """The best derivations of a line's sentences that spell `target` together, if any do."""
        words = np.array(target, dtype=np.int32)
        best: dict[int, tuple[float, list[Derivation]]] = {0: (0.0, [])}  # by the words spelt
        for request in requests:
            longer: dict[int, tuple[float, list[Derivation]]] = {}
            for offset, (score, earlier) in sorted(best.items())[-_FORCED_SPLITS:]:
                for each in self._prefixes(request, words[offset:]):
                    end = offset + len(each.words)
                    total = score + float((each.features * self._decoder.weights).sum())
                    if end not in longer or total > longer[end][0]:
                        longer[end] = total, [*earlier, each]
            best = longer
        return best[len(words)][1] if len(words) in best else None

    def _prefixes(self, request: Request, target: Int32s) -> list[Derivation]:
        with damage_reported():
            found = self._kernel.force(_sentence(request), target)
        return [self._derivation(*each) for each in found]

    def _derivation(
        self, words: list[int], segments: UInt32s, counted: Float64s, paraphrase: float
    ) -> Derivation:
        features = self._decoder.system.features(counted[None])[0]
        return Derivation(words, segments, features, paraphrase)


def _sentence(request: Request) -> tuple[Int32s, Int32s, NDArray[np.uint8]]:
    batch = Batch.of([request])
    return batch.words, batch.copies, batch.walls
