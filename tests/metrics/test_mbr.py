import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from twins.metrics import consensus_gains

from gapsmt.arrays import starts_of
from gapsmt.metrics.mbr import choose
from gapsmt.text.sentences import Sentences

row = st.tuples(st.lists(st.integers(0, 3), max_size=7), st.floats(-1003, -1000))


def chosen(lists, scale):
    starts = starts_of(np.array([len(rows) for rows in lists], dtype=int))
    translations = Sentences.of(words for rows in lists for words, _ in rows)
    scores = np.array([score for rows in lists for _, score in rows])
    return (choose(translations, starts, scores, scale) - starts[:-1]).tolist()


@given(st.lists(st.lists(row, min_size=1, max_size=5), max_size=4), st.sampled_from([0, 1, 30]))
def test_the_choice_has_the_best_gain(lists, scale):
    for rows, index in zip(lists, chosen(lists, scale), strict=True):
        gains = consensus_gains(*zip(*rows, strict=True), scale)
        assert gains[index] == pytest.approx(max(gains), abs=1e-8)


OUTLIER_FIRST = [
    ([9, 8, 7, 6], 0),
    ([1, 2, 3, 5], -0.1),
    ([1, 2, 3, 4], -0.2),
    ([0, 2, 3, 4], -0.3),
]


@pytest.mark.parametrize(("scale", "index"), [(1, 2), (100, 0)])
def test_consensus_wins_unless_the_model_is_sure(scale, index):
    assert chosen([OUTLIER_FIRST], scale) == [index]


def test_batches_and_lists_longer_than_a_block():
    lists = [OUTLIER_FIRST] * 700 + [OUTLIER_FIRST * 1500] + [OUTLIER_FIRST[1:]]
    assert chosen(lists, 1) == [2] * 701 + [1]
