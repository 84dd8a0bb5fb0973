from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from twins.lm import KneserNey
from twins.lm_samples import SMALL_VOCABULARY, small_texts, zipf_text

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import FIRST_WORD, SENTENCE_END, SENTENCE_START, Numbering
from gapsmt.files.lines import read_lines
from gapsmt.lm import counts
from gapsmt.lm.arpa import read_arpa
from gapsmt.lm.estimate import estimate
from gapsmt.lm.model import FIRST_STATE
from gapsmt.lm.ngrams import known_words, ngrams_of
from gapsmt.lm.statistics import FALLBACK_DISCOUNTS, discounts
from gapsmt.support.errors import GapsmtError
from gapsmt.support.packed import unpack

thresholds = st.lists(st.sampled_from([1, 1, 1, 2, 3]), min_size=1, max_size=6).map(sorted)


def assert_equals_twin(text, queries, size, min_counts):
    order = len(min_counts)
    model = estimate(Sentences.of(text), size, order, min_counts=min_counts)
    twin = KneserNey(text, order, min_counts)
    expected = [score for sentence in queries for score in twin.scores(sentence)]
    assert model.word_scores(Sentences.of(queries)).tolist() == pytest.approx(expected, abs=1e-5)
    return twin


@given(small_texts, small_texts, thresholds)
def test_small_texts_equal_the_twin(text, queries, min_counts):
    assert_equals_twin(text, text + queries, SMALL_VOCABULARY, min_counts)


@pytest.mark.parametrize("min_counts", [[1], [1, 1, 1], [1] * 6, [1, 1, 2, 2], [2, 3, 3]])
def test_estimated_discounts_and_many_partitions_equal_the_twin(min_counts, monkeypatch):
    monkeypatch.setattr(counts, "_MIN_PARTITION_WORDS", 1)
    text = zipf_text(600, 500)
    twin = assert_equals_twin(text, text[:40] + zipf_text(40, 600, seed=1), 500, min_counts)
    assert tuple(twin.discounts[len(min_counts)]) != FALLBACK_DISCOUNTS


@given(small_texts, thresholds)
def test_every_context_sums_to_one(text, min_counts):
    model = estimate(Sentences.of(text), SMALL_VOCABULARY, len(min_counts), min_counts=min_counts)
    words = np.setdiff1d(np.flatnonzero(known_words(model)), [SENTENCE_START]).astype(np.int32)
    for state in range(len(unpack(model.states)) - 1):
        scores, _ = model.steps(np.full(len(words), state, dtype=np.uint32), words)
        assert np.exp(scores).sum() == pytest.approx(1, abs=1e-5)


@given(small_texts, thresholds)
def test_every_state_is_a_word_or_has_a_follower(text, min_counts):
    model = estimate(Sentences.of(text), SMALL_VOCABULARY, len(min_counts), min_counts=min_counts)
    bare = np.flatnonzero(np.diff(unpack(model.states)[:, 0]) == 0)
    assert set(bare.tolist()) <= {0, *model.unigrams[:, FIRST_STATE].tolist()}


@given(small_texts, small_texts, thresholds)
def test_a_compact_model_is_the_twin_to_within_its_rounding(text, queries, min_counts):
    order, queries = len(min_counts), text + queries
    model = estimate(
        Sentences.of(text), SMALL_VOCABULARY, order, min_counts=min_counts, compact=True
    )
    twin = KneserNey(text, order, min_counts, compact=True)
    expected = [score for sentence in queries for score in twin.scores(sentence)]
    assert model.word_scores(Sentences.of(queries)) == pytest.approx(expected, abs=order / 32)
    listed = {tuple(row) for ngrams in ngrams_of(model) for row in ngrams.words.tolist()}
    assert listed == twin.kept | {(SENTENCE_START,)}


@pytest.mark.parametrize("n", [[0, 5, 4, 3], [9, 0, 0, 0], [9, 3, 1, 0], [1, 1, 50, 1]])
def test_counts_without_a_long_tail_get_fixed_discounts(n):
    assert tuple(discounts(np.array(n))) == FALLBACK_DISCOUNTS


@pytest.mark.parametrize("memory", [0, 500_000, 900_000, 10**9])
@pytest.mark.parametrize("min_counts", [None, [1, 1, 2]])
def test_the_budget_does_not_change_the_model(memory, min_counts, tmp_path, monkeypatch):
    sentences = Sentences.of(zipf_text(3000, 900))
    estimate(sentences, 900, 4, min_counts=min_counts).save(tmp_path / "free")
    monkeypatch.setattr(counts, "_MIN_PARTITION_WORDS", 2000)
    estimate(sentences, 900, 4, min_counts=min_counts, memory=memory, folder=tmp_path / "bound")
    free, bound = ({p.name: p.read_bytes() for p in each.iterdir()} for each in tmp_path.iterdir())
    assert free == bound


def test_keys_too_wide_to_pack_still_sort_stably():
    keys, origins = counts._stable_sort(np.array([2**62, 5, 2**62, 5, 0]))
    assert keys.tolist() == [0, 5, 5, 2**62, 2**62]
    assert origins.tolist() == [4, 1, 3, 0, 2]


def test_millions_of_ids():
    text = [[3_000_000, 7, 2_999_999], [7, 2_999_999, 3_000_000]]
    assert_equals_twin(text, [*text, [8, 7, 2_999_999]], 3_000_001, [1, 1, 1])


@pytest.mark.parametrize(
    ("order", "min_counts"), [(0, None), (13, None), (3, [2, 1]), (2, [1, 1, 2]), (3, [0, 0, 1])]
)
def test_senseless_settings_are_refused(order, min_counts):
    with pytest.raises(GapsmtError, match="order"):
        estimate(Sentences.of([[4]]), 5, order, min_counts=min_counts)


def test_markers_inside_a_sentence_are_refused():
    with pytest.raises(ValueError, match="markers"):
        estimate(Sentences.of([[4, SENTENCE_END, 4]]), 5, 2)


def test_hansard_equals_the_model_of_lmplz(shared):
    numbering = Numbering()
    theirs = read_arpa(shared / "peers/moses-100k/lm.arpa.gz", numbering)
    lines = islice(read_lines(shared / "data/hansard/train.en.gz"), 100_000)
    sentences = Sentences.of(map(numbering.__getitem__, line.split()) for line in lines)
    ours = estimate(sentences, len(numbering) + FIRST_WORD, 5, min_counts=[1, 1, 2])
    assert len(unpack(ours.states)) == len(unpack(theirs.states))
    for our, their in zip(ngrams_of(ours), ngrams_of(theirs), strict=True):
        predicted = our.words[:, -1] != SENTENCE_START
        assert np.array_equal(our.words, their.words)
        assert np.abs(our.scores - their.scores)[predicted].max() < 1e-5
        assert np.abs(our.backoffs - their.backoffs).max() < 1e-5
