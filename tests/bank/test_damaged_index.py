"""Damage to an indexed bank gives an error or some translation, and never a crash."""

import random
from dataclasses import fields, is_dataclass, replace

import numpy as np
import pytest
from twins.bank_samples import learnt, random_pairs, trained_system

from gapsmt.bank.features import ENTRY_FEATURES
from gapsmt.bank.settings import BankSettings
from gapsmt.decoder.batch import Batch, Request
from gapsmt.decoder.decoder import Decoder
from gapsmt.support.errors import GapsmtError


def arrays_in(holder, path=()):
    for field in fields(holder):
        value = getattr(holder, field.name)
        if isinstance(value, np.ndarray) and value.size:
            yield *path, field.name
        elif is_dataclass(value):
            yield from arrays_in(value, (*path, field.name))


def damaged(value, path, rng):
    if path:
        return replace(value, **{path[0]: damaged(getattr(value, path[0]), path[1:], rng)})
    if rng.random() < 0.1:
        return value[: rng.randrange(len(value))]
    value = value.copy()
    cells = value.reshape(-1).view(np.uint8)
    for _ in range(rng.choice([1, 3, len(cells) // 4])):
        cells[rng.randrange(len(cells))] = rng.choice([0, 1, 255, rng.getrandbits(8)])
    return value


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("seed", range(3))
def test_damaged_arrays(seed, tmp_path):
    settings = BankSettings(
        min_count=1,
        source_gap_width=1 + seed,
        features=tuple(ENTRY_FEATURES),
        orientations=("hierarchical",),
        stored_above=8,
    )
    rng, pairs = random.Random(seed), random_pairs(seed, count=30)
    corpus, system = trained_system(pairs, settings, tmp_path, first=25)
    system, weights = learnt(system, corpus, pairs[25:]), np.full(len(system.feature_names), 0.1)
    batch = Batch.of([Request(words, words) for words in map(list, corpus.source.slice(20, 30))])
    paths, refused = list(arrays_in(system.bank)) * 8, 0
    for path in paths:
        try:
            bank = damaged(system.bank, path, rng)
            found = Decoder(replace(system, bank=bank), weights).decode(batch, beam=2)
        except GapsmtError as error:
            assert "damaged" in str(error)
            refused += 1
        else:
            assert found.starts.tolist() == list(range(11))
    assert 0 < refused < len(paths)
