import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sacrebleu import sentence_chrf

from gapsmt.corpus.sentences import Sentences
from gapsmt.metrics.line_scores import LineScores, mean_score

SPELLINGS = ["a", "b", " ", "é𝔞", "ab "]


def scores(metric, reference, *translations):
    judge = LineScores(metric, Sentences.of([[0], reference]), SPELLINGS)
    sources = np.ones(len(translations), np.int64)
    return mean_score(judge.statistics(Sentences.of(translations), sources)).tolist()


def test_accuracy_counts_the_words_that_the_tokens_spell():
    reference = [0, 1, 2, 3, 2, 1, 2, 0]
    same_text, one_wrong, one_more = [4, 3, 2, 1, 2, 0], [4, 0, 2, 1, 2, 0], [4, *reference]
    found = scores("accuracy", reference, same_text, one_wrong, one_more, [], [4] * 20)
    assert found == [100, 75, 75, 0, 0]


@given(*[st.lists(st.integers(0, len(SPELLINGS) - 1), max_size=12)] * 2)
def test_chrf_of_a_line_is_sacrebleus(reference, translation):
    right, given = ("".join(SPELLINGS[each] for each in ids) for ids in (reference, translation))
    expected = sentence_chrf(given, [right]).score
    assert scores("chrf", reference, translation) == [pytest.approx(expected)]
