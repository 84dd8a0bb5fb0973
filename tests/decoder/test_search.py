"""The C++ search against brute force over its Python twin in gapsmt/decoder/plain."""

import math
import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields
from itertools import combinations, pairwise

import numpy as np
import pytest
from twins.bank import spelling
from twins.bank_samples import entries_of
from twins.bank_systems import best_scores, random_request, random_system, random_weights

from gapsmt.corpus.vocabulary import GAP
from gapsmt.decoder.batch import COPIED, Batch, offsets_of
from gapsmt.decoder.decoder import Decoder, Pruning
from gapsmt.decoder.plain.space import SearchSpace

CLOSE = 2e-4
HUGE = 100_000


@pytest.fixture(scope="module", params=range(24))
def seed(request):
    return request.param


@pytest.fixture(scope="module")
def decoder(seed, tmp_path_factory):
    system = random_system(seed, tmp_path_factory.mktemp("bank"))
    return Decoder(system, random_weights(seed, system))


def check_derivations(decoder, requests, found):
    """Each derivation tiles both sentences, is one that the twin allows, and has its features."""
    for request, (first, last) in zip(requests, pairwise(found.starts.tolist()), strict=True):
        assert first < last
        space = SearchSpace(decoder, request)
        for row in range(first, last):
            segments, words = found.segments_of(row).tolist(), found.translations[row].tolist()
            for side, length in (0, len(request.words)), (2, len(words)):
                places = [each[side] + at for each in segments for at in offsets_of(each[side + 1])]
                assert sorted(places) == list(range(length))
            hypothesis = replayed(space, segments, words)
            assert space.is_complete(hypothesis)
            assert hypothesis._partial.words == tuple(words)
            features = space._cost.features(hypothesis.derivation)
            np.testing.assert_allclose(found.features[row], features, atol=CLOSE)
            assert found.scores[row] == pytest.approx(hypothesis.score, abs=CLOSE)


def replayed(space, segments, words):
    hypothesis = space.start()
    for source, source_mask, target, mask, entry in segments:
        assert target == len(hypothesis._partial.prefix)
        step = next(
            each
            for each in space.transformations(hypothesis)
            if (each._coverage, each._target_mask, each._entry)
            == (source_mask << source, mask, entry)
            and all(each._target[at][0] == words[target + at] for at in offsets_of(mask))
        )
        hypothesis = space.apply(hypothesis, step)
    return hypothesis


def test_without_pruning_the_lists_are_those_of_brute_force(seed, decoder, monkeypatch):
    unpruned = Pruning.for_beam(HUGE, 1.0)._replace(threshold=math.inf)
    monkeypatch.setattr(Pruning, "for_beam", lambda *_: unpruned)
    rng = random.Random(seed)
    requests = [random_request(rng, length) for length in (0, 1, 2, 3, 3, 4, 4)]
    requests.append(random_request(rng, 5 if decoder.system.distortion_limit < 4 else 4))
    expected = [best_scores(SearchSpace(decoder, request)) for request in requests]
    for nbest in 1, 12:
        found = decoder.decode(Batch.of(requests), nbest=nbest)
        for best, (first, last) in zip(expected, pairwise(found.starts.tolist()), strict=True):
            texts = [tuple(found.translations[row].tolist()) for row in range(first, last)]
            scores = found.scores[first:last].tolist()
            assert scores == pytest.approx(list(best.values())[:nbest], abs=CLOSE)
            assert scores == pytest.approx([best[text] for text in texts], abs=CLOSE)
            assert len(set(texts)) == len(texts)
    check_derivations(decoder, requests, found)


def test_a_huge_beam_finds_the_optimum(seed, decoder):
    requests = [random_request(random.Random(seed + 100 * n), 4) for n in range(3)]
    expected = [max(best_scores(SearchSpace(decoder, each)).values()) for each in requests]
    assert decoder.decode(Batch.of(requests), beam=HUGE).scores == pytest.approx(
        expected, abs=CLOSE
    )


@pytest.mark.parametrize(("beam", "nbest"), [(1, 1), (5, 3)])
def test_pruned_derivations_are_sound_on_either_side_of_64_words(seed, decoder, beam, nbest):
    rng = random.Random(seed)
    requests = [random_request(rng, length) for length in (9, 63 + seed % 4 + 64 * (seed == 5))]
    check_derivations(decoder, requests, decoder.decode(Batch.of(requests), beam=beam, nbest=nbest))


@pytest.mark.parametrize("beam", [1, 3, 8])
def test_a_pruned_list_starts_with_the_translation_that_is_found_alone(seed, decoder, beam):
    batch = Batch.of([random_request(random.Random(seed + n), 14) for n in range(8)])
    alone, lists = (decoder.decode(batch, beam=beam, nbest=nbest) for nbest in (1, 10))
    assert lists.scores[lists.starts[:-1]] == pytest.approx(alone.scores, abs=CLOSE)


def test_weights_of_zero_tie_every_hypothesis_and_still_translate(seed, decoder):
    tied = Decoder(decoder.system, np.zeros_like(decoder.weights))
    requests = [random_request(random.Random(seed), 12)]
    check_derivations(tied, requests, tied.decode(Batch.of(requests), beam=2, nbest=2))


@pytest.mark.parametrize("limit", [0, 1, 2, 3, 6, 31, 32, 33, 63, 64])
def test_every_sentence_is_translated_at_beam_1(limit, tmp_path):
    for seed in range(8):
        rng = random.Random(seed)
        system = random_system(seed, tmp_path / str(seed), distortion_limit=limit)
        weights = random_weights(seed, system)
        if seed % 2:  # lure the search into far jumps and gaps that it cannot fill
            for name in "reordering", "target_gaps":
                weights[system.feature_names.index(name)] = 20
        lengths = [*range(12), 40, 70, 140]
        requests = [random_request(rng, length) for length in lengths]
        found = Decoder(system, weights).decode(Batch.of(requests), beam=1)
        masks = (found.segments_of(row)[:, :2].tolist() for row in range(len(lengths)))
        covered = [sum(mask << start for start, mask in each) for each in masks]
        assert covered == [2**length - 1 for length in lengths]


def test_a_sentence_of_thousands_of_words(tmp_path):
    system = random_system(1, tmp_path, distortion_limit=6)
    decoder = Decoder(system, random_weights(1, system))
    requests = [random_request(random.Random(0), 3000, constraints=False)]
    check_derivations(decoder, requests, decoder.decode(Batch.of(requests), beam=3))
    longer = random_request(random.Random(0), 30_000, constraints=False)
    assert len(decoder.decode(Batch.of([longer]), beam=2, nbest=2).scores) == 2


@pytest.mark.parametrize("seed", range(6))
def test_without_gaps_reordering_is_pharaohs_distortion(seed, tmp_path):
    system = random_system(seed, tmp_path, gap_chance=0, distortion_limit=3 + seed)
    column, weights = system.feature_names.index("reordering"), random_weights(seed, system)
    weights[column] = 0.2
    request = random_request(random.Random(seed), 12, constraints=False)
    found = Decoder(system, weights).decode(Batch.of([request]), nbest=30)
    for row, features in enumerate(found.features):
        spans = [(at, at + mask.bit_length()) for at, mask, *_ in found.segments_of(row).tolist()]
        jumps = [abs(start - end) for (_, end), (start, _) in pairwise([(0, 0), *spans])]
        assert features[column] == sum(jumps)
        assert max(jumps) <= system.distortion_limit
    assert found.features[:, column].max() > 0


@pytest.mark.parametrize("max_gaps", [0, 1, 9])
def test_the_options_are_the_entries_that_match(seed, decoder, max_gaps):
    bank, request = decoder.system.bank, random_request(random.Random(seed), 8, constraints=False)
    entries, expected = list(entries_of(bank)), set()
    for positions in (each for size in (1, 2, 3) for each in combinations(range(8), size)):
        spelt = spelling(request.words, positions, bank.layout.source_gap_width)
        here = [
            (place[0], target)
            for source, target, place, *_ in entries
            if spelt == tuple(word or None for word in source)
            and max(source.count(GAP), target.count(GAP)) <= max_gaps
        ]
        expected |= {(positions, spelt.count(None), index) for index, _ in here}
        if len(positions) == 1 and all(GAP in target for _, target in here):
            expected.add((positions, 0, COPIED))
    options = Decoder(decoder.system, decoder.weights, max_gaps=max_gaps).options(request)
    found = [(tuple(o.start + i for i in offsets_of(o.mask)), o.gaps, o.entry) for o in options]
    assert sorted(found) == sorted(expected)


def test_threads_and_earlier_batches_change_nothing(tmp_path):
    system, rng = random_system(3, tmp_path), random.Random(0)
    batches = [Batch.of([random_request(rng, 15) for _ in range(5)]) for _ in range(8)]

    def decoded(decoder, batch):
        found = decoder.decode(batch, nbest=5)
        parts = (getattr(found, field.name) for field in fields(found))
        return [getattr(part, "words", part).tobytes() for part in parts]

    shared = Decoder(system, random_weights(3, system))
    with ThreadPoolExecutor(2) as pool:
        together = list(pool.map(lambda batch: decoded(shared, batch), batches))
    assert together == [decoded(Decoder(system, shared.weights), batch) for batch in batches]
