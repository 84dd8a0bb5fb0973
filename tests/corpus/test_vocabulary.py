"""The kernel's search of a vocabulary, against Python's own dictionaries and sorting."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gapsmt.corpus.vocabulary import FIRST_WORD, UNKNOWN, Vocabulary

WORDS = st.text(["a", "b", "\0", "é", "\uffff", "\ud800", "😀"], max_size=3)


def spelling(word):
    return word.encode("utf-8", "surrogatepass")


@given(st.lists(WORDS, unique=True), WORDS)
def test_words_are_found_as_in_a_sorted_list(words, sought):
    vocabulary = Vocabulary.of(words)
    ids = {word: words.index(word) + FIRST_WORD for word in sorted(words, key=spelling)}
    assert [vocabulary.id(word) for word in ids] == list(ids.values())
    assert [vocabulary.word(each) for each in ids.values()] == list(ids)
    assert vocabulary.id(sought) == ids.get(sought, UNKNOWN)
    longer = [ids[word] for word in ids if word.startswith(sought)]
    assert vocabulary.starting_with(sought).tolist() == longer
    before = [ids[word] for word in ids if spelling(word) < spelling(sought)]
    assert vocabulary.neighbours(sought) == before[-1:] + list(ids.values())[len(before) :][:1]


@pytest.mark.parametrize(("end", "word_id"), [(1, -1), (1, 5), (2, 4), (-1, 4)])
def test_damaged_arrays_are_not_read_past_their_ends(end, word_id):
    starts = np.array([0] * (FIRST_WORD + 1) + [end], np.int64)
    vocabulary = Vocabulary(np.frombuffer(b"a", np.uint8), starts, np.array([word_id], np.int32))
    with pytest.raises(IndexError):
        vocabulary.id("a")
