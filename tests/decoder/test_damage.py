"""Damage that escapes the checksums gives an error or some translation, and never a crash."""

import random
from dataclasses import fields, replace

import numpy as np
import pytest
from twins.bank_systems import random_request, random_system, random_weights

from gapsmt.decoder.batch import Batch
from gapsmt.decoder.decoder import Decoder
from gapsmt.support.errors import GapsmtError

ODD_BITS = 0, 1, 2, 5, 33, 0x7F800000, 0x7FC00000, 0x7F7FFFFF, 0x7FFFFFFF, 0x80000001, 0xFFFFFFFF


def damaged(holder, rng):
    """A copy of a bank, a stream or an n-gram model, with one array cut off or overwritten."""
    arrays = {field.name: getattr(holder, field.name) for field in fields(holder)}
    names = [name for name, each in arrays.items() if isinstance(each, np.ndarray) and each.size]
    if not names:
        return holder
    name = rng.choice(names)
    array = arrays[name].copy()
    if rng.random() < 0.15:
        return replace(holder, **{name: array[: rng.randrange(len(array))]})
    cells = array.reshape(-1).view(np.uint8)[: array.nbytes // 4 * 4].view(np.uint32)
    for _ in range(rng.choice([1, 3, len(cells) // 4])):
        cells[rng.randrange(len(cells))] = rng.choice([*ODD_BITS, rng.getrandbits(32)])
    return replace(holder, **{name: array})


def damaged_system(system, rng):
    if not system.streams or rng.random() < 0.6:
        return replace(system, bank=damaged(system.bank, rng))
    name, stream = rng.choice(list(system.streams.items()))
    if rng.random() < 0.7:
        stream = replace(stream, model=damaged(stream.model, rng))
    else:
        stream = damaged(stream, rng)
    return replace(system, streams={**system.streams, name: stream})


@pytest.mark.filterwarnings("ignore:invalid value")
@pytest.mark.parametrize("seed", range(8))
def test_damaged_arrays(seed, tmp_path):
    rng, system, refused = random.Random(seed), random_system(seed, tmp_path), 0
    batch = Batch.of([random_request(rng, length) for length in (1, 5, 12, 40)])
    for _ in range(150):
        try:
            decoder = Decoder(damaged_system(system, rng), random_weights(seed, system))
            found = decoder.decode(batch, beam=4, nbest=rng.choice([1, 3]))
        except GapsmtError as error:
            assert "damaged" in str(error)
            refused += 1
        else:
            assert len(found.starts) == 5
            assert np.diff(found.starts).min() >= 1
    assert 0 < refused < 150
