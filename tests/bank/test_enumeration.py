"""The bank against the enumeration of twins/bank.py."""

import random
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np
import pytest
from twins import bank as twin
from twins.bank import SOURCE, TARGET
from twins.bank_samples import built, entries_of, random_pairs, spelt_entries

from gapsmt.bank import build, lexicon, listing, packing
from gapsmt.bank.features import ENTRY_FEATURES
from gapsmt.bank.orientations import DIRECTIONS, ORIENTATION_MODELS
from gapsmt.bank.settings import BankSettings
from gapsmt.store.parts import content_digest
from gapsmt.support.packed import row_count

SIDES = SOURCE, TARGET
CLOSE = 1e-4


def random_settings(seed):
    rng = random.Random(seed)
    min_count = rng.choice([1, 1, 1, 2])
    return BankSettings(
        max_gaps=seed % 4,
        source_gap_width=[1, 2, 1, 3, 1][seed % 5],
        max_words=rng.choice([2, 3, 4, 7]),
        max_cepts=rng.choice([1, 2, 3, 5]),
        min_count=min_count,
        min_gapped_count=min_count + rng.choice([0, 0, 0, 1]),
        max_targets=rng.choice([1, 3, 1000]),
        features=tuple(ENTRY_FEATURES),
        orientations=tuple(ORIENTATION_MODELS),
        stored_above=rng.choice([0, 2, 5, 1000]),
    )


class Case:
    """A random corpus, its stored bank, and what the twin finds in it."""

    def __init__(self, seed, folder):
        pairs, self.settings = random_pairs(seed, count=14), random_settings(seed)
        corpus, self.bank = built(pairs, self.settings, folder)
        self.entries = spelt_entries(corpus, self.bank)
        self.instances = twin.bisegments(pairs, self.settings)
        self.lexicons = [twin.Lexicon(pairs, side) for side in SIDES]
        self.occurrences = [twin.occurrences(pairs, side, self.settings) for side in SIDES]
        self.totals = [Counter(), Counter()]
        for key, instances in self.instances.items():
            for side in SIDES:
                self.totals[side][key[side]] += len(instances)

    def weight(self, instance):
        return sum(lexicon.weight(instance) for lexicon in self.lexicons)

    def rank(self, key):
        """Frequency first; the lexical weights break ties."""
        return 1000 * len(self.instances[key]) + max(map(self.weight, self.instances[key]))

    def typical_instances(self, key):
        best = max(map(self.weight, self.instances[key]))
        return [each for each in self.instances[key] if self.weight(each) > best - CLOSE]

    def scores(self, key, instance):
        """The features of a bi-segment, if this is its typical instance."""
        halves = (
            (
                self.totals[side][key[side]],
                self.occurrences[side][key[side]],
                self.lexicons[side].weight(instance),
                len(set(instance[side]) - instance.pair.linked(side)),
            )
            for side in SIDES
        )
        values = twin.features(len(self.instances[key]), *halves)
        values["compositional"] = self.lexicons[TARGET].compositional(instance)
        return [values[name] for name in ENTRY_FEATURES]


@pytest.fixture(scope="module", params=range(40))
def case(request, tmp_path_factory):
    return Case(request.param, tmp_path_factory.mktemp("bank"))


def test_each_source_has_its_most_frequent_targets_that_pass_the_filter(case):
    settings, passing, kept = case.settings, defaultdict(list), defaultdict(list)
    for key, instances in case.instances.items():
        if twin.is_frequent(*key, len(instances), case.occurrences[SOURCE], settings):
            passing[key[SOURCE]].append(key)
    for key in case.entries:
        assert key in passing[key[SOURCE]]
        kept[key[SOURCE]].append(key)
    for source, keys in passing.items():
        best = sorted(map(case.rank, keys), reverse=True)[: settings.max_targets]
        assert list(map(case.rank, kept[source])) == pytest.approx(best, abs=CLOSE)


def test_counts(case):
    counts = {key: entry.count for key, entry in case.entries.items()}
    assert counts == {key: len(case.instances[key]) for key in case.entries}


def test_every_feature_rests_on_the_evidence_of_a_typical_instance(case):
    for key, entry in case.entries.items():
        rows = (case.scores(key, each) for each in case.typical_instances(key))
        assert any(np.abs(np.subtract(entry.scores, row)).max() < CLOSE for row in rows), key


def test_orientations_are_smoothed_shares_of_the_steps(case):
    steps = {key: list(map(twin.orientations, case.instances[key])) for key in case.entries}
    columns, strength = list(case.bank.layout.orientation_features), 2
    uses = [(case.bank.uncounted_orientations, [])]
    uses += [(entry.orientations, steps[key]) for key, entry in case.entries.items()]
    every = [step for each in steps.values() for step in each]
    for model, kinds in ORIENTATION_MODELS.items():
        for way, direction in enumerate(DIRECTIONS):
            for name, kind in kinds.items():
                prior = (sum(step[way] in kind for step in every) + 1) / (len(every) + len(kinds))
                expected = [
                    (sum(step[way] in kind for step in seen) + strength * prior)
                    / (len(seen) + strength)
                    for _, seen in uses
                ]
                column = columns.index(f"{model}_{direction}_{name}")
                stored = np.exp([row[column] for row, _ in uses])
                np.testing.assert_allclose(stored, expected, atol=CLOSE)


@pytest.mark.parametrize(("seed", "shard_words"), [(1, 1), (2, 7), (3, 40), (6, 70)])
def test_shards_and_workers_change_nothing(seed, shard_words, tmp_path, monkeypatch):
    pairs, settings = random_pairs(seed, count=30), random_settings(seed)
    whole = spelt_entries(*built(pairs, settings, tmp_path / "whole"))
    monkeypatch.setattr(build, "SHARD_WORDS", shard_words)
    monkeypatch.setattr(build, "_BLOCK_PAIRS", 4)
    monkeypatch.setattr(lexicon, "_BLOCK_PAIRS", 7)
    monkeypatch.setattr(packing, "_BLOCK_BUCKETS", 2)
    monkeypatch.setattr(listing, "_BLOCK_ENTRIES", 3)
    assert whole
    assert spelt_entries(*built(pairs, settings, tmp_path / "one")) == whole
    built(pairs, settings, tmp_path / "two", jobs=2)
    assert content_digest(tmp_path / "one") == content_digest(tmp_path / "two")


@pytest.mark.parametrize("seed", range(20))
def test_extraction_at_look_up_equals_the_stored_bank(seed, tmp_path):
    pairs = random_pairs(seed, count=40, longest=9)
    settings = replace(random_settings(seed), lexical_step=seed % 3 / 16)
    banks = [
        built(pairs, replace(settings, stored_above=limit), tmp_path / str(limit))[1]
        for limit in (0, 1, 4, 20, 1000)
    ]
    stored = [row_count(bank.entries) for bank in banks]
    assert stored == sorted(stored, reverse=True)
    assert (stored[0], stored[-1]) == (len(banks[0]), 0)
    expected = list(entries_of(banks[0]))
    for bank in banks[1:]:
        assert list(entries_of(bank)) == expected
        assert len(bank) == len(expected)
