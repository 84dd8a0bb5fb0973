"""Banks small enough to work out by hand, and the tokens of cepts."""

import numpy as np
import pytest
from twins import bank as twin
from twins import bank_systems
from twins.bank_samples import built, linked_corpus, pair_of, random_pairs, spelt_entries

from gapsmt.align.cepts import find_cepts
from gapsmt.bank import cept_tokens
from gapsmt.bank.orientations import Step
from gapsmt.bank.settings import BankSettings
from gapsmt.corpus.vocabulary import FIRST_WORD, SENTENCE_END
from gapsmt.support.errors import GapsmtError
from gapsmt.support.packed import unpack

NEGATION = pair_of("Pierre ne mange pas", "Pierre does not eat", "0-0 1-2 3-2 2-1 2-3")


def bank_of(pairs, folder, **settings):
    corpus, bank = built(pairs, BankSettings(min_count=1, min_gapped_count=1, **settings), folder)
    return {
        " = ".join(" ".join(word or "_" for word in side) for side in key)
        for key in spelt_entries(corpus, bank)
    }


def test_the_papers_negation(tmp_path):
    assert bank_of([NEGATION], tmp_path, max_cepts=2) == {
        "Pierre = Pierre",
        "ne _ pas = not",
        "mange = does _ eat",
        "Pierre ne _ pas = Pierre _ not",
        "Pierre _ mange = Pierre does _ eat",
        "ne mange pas = does not eat",
    }


def test_b0_has_no_gap(tmp_path):
    assert bank_of([NEGATION], tmp_path, max_gaps=0) == {
        "Pierre = Pierre",
        "ne mange pas = does not eat",
        "Pierre ne mange pas = Pierre does not eat",
    }


def test_an_unlinked_word_makes_no_false_gap(tmp_path):
    assert bank_of([pair_of("soins de santé", "health care", "0-1 2-0")], tmp_path) == {
        "soins = care",
        "soins de = care",
        "santé = health",
        "de santé = health",
        "soins de santé = health care",
    }


@pytest.mark.parametrize(("width", "found"), [(2, False), (3, True)])
def test_one_wide_gap_stands_for_several_words(width, found, tmp_path):
    pair = pair_of("ne a b c pas", "not a b c", "0-0 4-0 1-1 2-2 3-3")
    bank = bank_of([pair], tmp_path, max_gaps=1, source_gap_width=width)
    assert ("ne _ pas = not" in bank) == found


def test_a_cept_wider_than_a_mask_is_left_out(tmp_path):
    pair = pair_of("a b", " ".join(["x", *["y"] * 68, "z"]), "0-0 0-69 1-30")
    assert bank_of([pair], tmp_path, max_words=1, max_gaps=31) == {"b = y"}


def test_a_segment_may_fill_its_mask(tmp_path):
    links = "0-0 0-31 " + " ".join(f"1-{at}" for at in range(1, 31))
    pair = pair_of("a b", " ".join(["x", *["y"] * 30, "z"]), links)
    assert bank_of([pair], tmp_path, max_words=2, max_gaps=30) == {f"a = x {'_ ' * 30}z"}


def test_a_corpus_without_links_gives_an_empty_bank(tmp_path):
    assert bank_of([pair_of("a b", "x y", "")], tmp_path) == set()


def test_segments_that_could_not_be_stored_are_refused():
    with pytest.raises(GapsmtError, match="--max-gaps"):
        BankSettings(max_gaps=13, source_gap_width=2)


def test_the_twins_orientations_on_a_permutation():
    pair = pair_of("a b c d", "B C A D", "1-0 2-1 0-2 3-3")
    instances = twin.bisegments([pair], BankSettings(max_cepts=1))
    assert {source[0]: twin.orientations(each[0]) for (source, _), each in instances.items()} == {
        "b": (Step.RIGHT, Step.MONOTONE),
        "c": (Step.MONOTONE, Step.BLOCK_SWAP),
        "a": (Step.BLOCK_SWAP, Step.BLOCK_MONOTONE),
        "d": (Step.BLOCK_MONOTONE, Step.MONOTONE),
    }


@pytest.mark.parametrize("seed", range(10))
def test_a_cept_token_is_a_word_with_the_source_words_of_its_cept(seed, monkeypatch):
    monkeypatch.setattr(cept_tokens, "_BLOCK_PAIRS", 3 + seed)
    pairs = random_pairs(seed, count=20)
    corpus, links = linked_corpus(pairs)
    cepts = find_cepts(links, corpus.source, corpus.target)
    no_classes = (np.zeros(0, np.int32),) * 2
    table, text = cept_tokens.CeptTokens.of(corpus.source, corpus.target, cepts, no_classes)
    tokens, by_position = text.words.tolist(), unpack(table.by_position)[:, 0]
    assert by_position[by_position != SENTENCE_END].tolist() == tokens
    assert table.of_new_pairs(corpus.source, corpus.target, cepts).tolist() == [*by_position[1:]]
    meanings = [
        (word, *sorted(pair.source[i] for here, there in pair.cepts() if at in there for i in here))
        for pair in pairs
        for at, word in enumerate(pair.target)
    ]
    assert len(set(zip(tokens, meanings, strict=True))) == len(set(tokens)) == len(set(meanings))
    counts = [tokens.count(FIRST_WORD + rank) for rank in range(len(set(tokens)))]
    assert counts == sorted(counts, reverse=True)
    assert sum(counts) == len(tokens)


def test_a_scored_bank_too_large_to_index_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("gapsmt.bank.scored.MAX_ROWS", 5)
    with pytest.raises(GapsmtError, match="over 5 rows"):
        bank_systems.bank_of([((word,), (word,)) for word in range(4, 10)], tmp_path)


def test_a_corpus_too_long_to_index_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("gapsmt.memory.indexed_text.MAX_POSITIONS", 4)
    with pytest.raises(GapsmtError, match="over 4 words"):
        bank_of([NEGATION], tmp_path)


def test_a_larger_corpus_stores_a_smaller_share():
    settings = BankSettings(stored_above=30)
    assert [settings.for_corpus(n).stored_above for n in (9, 2_000_000, 32_000_000)] == [30, 30, 60]
