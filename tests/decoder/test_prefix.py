"""The search under a prefix against its twin, on random systems."""

import math
import random

import numpy as np
import pytest
from twins.bank_systems import (
    TARGET_WORDS,
    UNSEEN,
    random_request,
    random_system,
    random_weights,
)
from twins.completion import best_by_next_word

from gapsmt.corpus.vocabulary import SENTENCE_END
from gapsmt.decoder.batch import offsets_of
from gapsmt.decoder.decoder import Decoder, Pruning
from gapsmt.decoder.prefix import Prefix

WORDS = [*TARGET_WORDS, UNSEEN]


@pytest.fixture(scope="module", params=range(10))
def case(request, tmp_path_factory):
    system = random_system(request.param, tmp_path_factory.mktemp("bank"))
    return Decoder(system, random_weights(request.param, system)), request.param


def random_prefix(rng, decoder, request, length):
    typed = [rng.sample(WORDS, rng.choice([1, 1, 2])) for _ in range(length)]
    following = np.array(rng.sample(WORDS, rng.choice([0, 0, 1, 6])), np.int32)
    surcharges = [rng.choice([0, 0, 2]) for _ in request.words]
    return typed, following, Prefix.of(typed, following, surcharges, decoder.system, 0.7)


def test_without_pruning_each_next_word_gets_its_best_completion(case, monkeypatch):
    decoder, seed = case
    unpruned = Pruning.for_beam(100_000, 1.0)._replace(threshold=math.inf)
    monkeypatch.setattr(Pruning, "for_beam", lambda *_: unpruned)
    rng = random.Random(seed)
    for size, length in (1, 0), (1, 3), (2, 2), (3, 0), (3, 2), (4, 1):
        request = random_request(rng, size)
        *_, prefix = random_prefix(rng, decoder, request, length)
        found = decoder.complete(request, prefix, count=100)
        words = [[*each.tolist(), SENTENCE_END][length] for each in found.translations]
        assert len(set(words)) == len(words)
        expected = best_by_next_word(decoder, request, prefix)
        assert dict(zip(words, found.scores, strict=True)) == pytest.approx(expected, abs=5e-4)


@pytest.mark.parametrize("beam", [1, 30])
def test_any_prefix_is_completed_with_no_gap_left(case, beam):
    decoder, seed = case
    rng = random.Random(seed)
    for size, length in (1, 40), (9, 5), (12, 30), (70, 3), (70, 66):
        request = random_request(rng, size)
        typed, following, prefix = random_prefix(rng, decoder, request, length)
        found = decoder.complete(request, prefix, beam=beam)
        words, segments = found.translations[0].tolist(), found.segments_of(0).tolist()
        allowed = [*typed, following] if len(following) else typed
        assert all(word in each for word, each in zip(words[: len(allowed)], allowed, strict=True))
        for side, count in (0, size), (2, len(words)):
            places = [each[side] + at for each in segments for at in offsets_of(each[side + 1])]
            assert sorted(places) == list(range(count))
