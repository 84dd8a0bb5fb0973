"""The stage of `train --neural`."""

import math
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

from gapsmt.corpus.corpus import Corpus
from gapsmt.decoder.system import NETWORK_FEATURES
from gapsmt.store.manifest import Manifest
from gapsmt.store.parts import part_name
from gapsmt.store.transaction import Transaction
from gapsmt.support.errors import GapsmtError
from gapsmt.training.data import corpus_digest

DEFAULT_MINUTES = 30.0

_UNTUNED_WEIGHTS = 0.25, 0.2
"""About half of what tuning gives a well-trained network."""


def budget_of(neural: bool, minutes: float | None) -> float | None:
    """The network's CPU minutes, or None if none is wanted. A fault shows before any work."""
    if not neural:
        if minutes is not None:
            raise GapsmtError("--neural-minutes is the budget of --neural. Give --neural too.")
        return None
    if minutes is not None and not (isinstance(minutes, int | float) and 0 < minutes < math.inf):
        raise GapsmtError(f"--neural-minutes is {minutes!r}. Give a number above 0.")
    if not find_spec("torch"):
        raise GapsmtError("--neural needs PyTorch. Install it: pip install 'gapsmt[neural]'")
    return float(minutes or DEFAULT_MINUTES)


def train_part(transaction: Transaction, minutes: float, seed: int, corpus: Corpus) -> str:
    """The checkpoint is named like a part, so it stays until a model is committed without it."""
    words = corpus.source_vocabulary.words(), corpus.target_vocabulary.words()
    name = part_name("network", words, corpus_digest(corpus), minutes, seed)
    checkpoint = transaction.folder / part_name("checkpoint", name) / "network.npz"

    def train(folder: Path) -> None:
        from gapsmt.neural.training import train_network

        train_network(corpus, minutes, seed, checkpoint, folder)

    return transaction.part(name, train).name


def with_network(manifest: Manifest, part: str | None) -> Manifest:
    """An untuned model's manifest, with this network if there is one."""
    if part is None:
        return manifest
    return replace(
        manifest,
        network=part,
        counted_features={**manifest.counted_features, **{name: {} for name in NETWORK_FEATURES}},
        weights={**manifest.weights, **dict(zip(NETWORK_FEATURES, _UNTUNED_WEIGHTS, strict=True))},
    )
