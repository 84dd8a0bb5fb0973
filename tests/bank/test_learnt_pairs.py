"""A bank that has learnt pairs after training."""

import math
from dataclasses import replace

import numpy as np
import pytest
from twins.bank_samples import entries_of, learnt, pair_of, random_pairs, trained_system

from gapsmt.bank.features import ENTRY_FEATURES
from gapsmt.bank.learning import Recency
from gapsmt.bank.listing import look_up
from gapsmt.bank.settings import BankSettings
from gapsmt.corpus.vocabulary import UNKNOWN
from gapsmt.decoder.batch import Batch, Request
from gapsmt.decoder.decoder import Decoder

SETTINGS = BankSettings(
    min_count=1, features=tuple(ENTRY_FEATURES), orientations=("hierarchical",), stored_above=3
)


@pytest.mark.parametrize("seed", range(6))
def test_with_even_weights_the_counts_are_those_of_training_on_all_the_pairs(seed, tmp_path):
    pairs, width = random_pairs(seed, count=24), 1 + seed % 2
    settings = replace(SETTINGS, min_gapped_count=1, max_targets=999, source_gap_width=width)
    names = ["bisegment", "rarity", "source_coherence", "source_rarity"]
    if seed % 3 == 1:
        settings = replace(settings, max_gaps=0)
    elif seed % 3 == 2:
        settings = replace(settings, stored_above=999)
    else:  # nothing tells how often a gapped source stands, if it has no stored entry
        names = names[:2]
    _, whole = trained_system(pairs, settings, tmp_path / "whole")
    corpus, part = trained_system(pairs, settings, tmp_path / "part", first=14)
    part = replace(part, bank=replace(part.bank, recency=Recency(least=1, extra=0)))
    columns = [list(ENTRY_FEATURES).index(name) for name in names]
    expected, found = (
        {
            entry[:2]: [entry.count, *np.take(entry.scores, columns)]
            for entry in entries_of(each.bank)
        }
        for each in (whole, learnt(part, corpus, pairs[14:]))
    )
    assert len(part.bank) < len(expected)
    assert found.keys() == expected.keys()
    np.testing.assert_allclose([found[key] for key in expected], list(expected.values()), atol=1e-5)


def test_batches_change_nothing_and_the_earlier_bank_stays_as_it_was(tmp_path):
    pairs = random_pairs(1, count=30)
    corpus, system = trained_system(pairs, SETTINGS, tmp_path, first=10)
    system = replace(system, bank=replace(system.bank, recency=Recency(sample=4)))
    at_once, before = learnt(system, corpus, pairs[10:]), list(entries_of(system.bank))
    one_by_one = system
    for pair in pairs[10:]:
        one_by_one = learnt(one_by_one, corpus, [pair])
    assert list(entries_of(one_by_one.bank)) == list(entries_of(at_once.bank)) != before
    assert list(entries_of(system.bank)) == before
    tokens = [each.streams["cepts"].by_position.tolist() for each in (at_once, one_by_one)]
    assert tokens[0] == tokens[1]


def test_a_later_pair_counts_for_more_and_new_words_are_translated(tmp_path):
    texts = [("a b", "x y")] * 2 + [("a b", "v y"), ("a c", "w z")]
    pairs = [pair_of(*each, "0-0 1-1") for each in texts]
    corpus, system = trained_system(pairs, SETTINGS, tmp_path, first=2)
    system = learnt(system, corpus, pairs[2:])
    a, c = map(corpus.source_vocabulary.id, "ac")
    x, v, w, z = map(corpus.target_vocabulary.id, "xvwz")

    found, counts = look_up(system.bank, [a]), [2, *system.bank.recency.weights(2)]
    shares = dict(zip(found.targets[:, 0].tolist(), found.scores[:, 0].tolist(), strict=True))
    assert [shares[word] for word in (x, v, w)] == pytest.approx(
        [math.log(count / sum(counts)) for count in counts]
    )
    assert shares[w] > shares[v] > shares[x]

    weights = np.array([name == "bisegment" for name in system.feature_names], dtype=float)
    decoder, request = Decoder(system, weights), Request([c], [99])
    assert decoder.decode(Batch.of([request])).translations[0].tolist() == [z]
    tokens = {
        option.cells[0][0]: option.cells[0][-1]
        for option in decoder.options(Request([corpus.source_vocabulary.id("b"), c], [99, 99]))
    }
    assert tokens[z] == UNKNOWN != tokens[corpus.target_vocabulary.id("y")]
