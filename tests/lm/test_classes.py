import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from twins.lm import exchange
from twins.lm_samples import SMALL_VOCABULARY, small_texts, zipf_text

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import FIRST_WORD, UNKNOWN
from gapsmt.lm import classes
from gapsmt.lm.classes import induce_classes
from gapsmt.support.errors import GapsmtError


@given(small_texts, st.integers(1, 8))
def test_small_texts_equal_the_twin(text, count):
    found = induce_classes(Sentences.of(text), SMALL_VOCABULARY, count, passes=2)
    assert found.tolist() == exchange(text, SMALL_VOCABULARY, count, passes=2)


def test_a_pass_in_many_calls_equals_the_twin(monkeypatch):
    monkeypatch.setattr(classes, "_WORK_PER_CALL", 200)
    text = zipf_text(80, 40)
    assert induce_classes(Sentences.of(text), 40, 5, passes=3).tolist() == exchange(text, 40, 5, 3)


def test_words_that_play_one_part_share_a_class():
    parts = [range(4, 7), range(7, 17), range(17, 23)]
    random = np.random.default_rng(0)
    columns = [random.choice(part, 70_000) for part in parts]  # counts pass the kernel's table
    found = induce_classes(Sentences.of(np.column_stack(columns).tolist()), 24, 3)
    assert sorted(np.unique(found[part]).tolist() for part in parts) == [[4], [5], [6]]
    assert found[:FIRST_WORD].tolist() == list(range(FIRST_WORD))
    assert found[23] == UNKNOWN


@pytest.mark.parametrize("count", [0, 5000])
def test_a_senseless_number_of_classes_is_refused(count):
    with pytest.raises(GapsmtError, match="1 to 4096"):
        induce_classes(Sentences.of([[4]]), 5, count)
