import numpy as np
import pytest
from twins import word_search

from gapsmt.corpus.sentences import Sentences
from gapsmt.lm.estimate import estimate
from gapsmt.wordbased import _kernel
from gapsmt.wordbased.problem import Problem, Pruning

WORDS = 6


@pytest.fixture(scope="module")
def language_model():
    random = np.random.default_rng(0)
    return estimate(Sentences.of(random.integers(4, 4 + WORDS, (40, 5))), 4 + WORDS, 3)


def is_dropped(move):
    return move[0] == word_search.EMPTY_WORD


def random_problem(size, seed):
    random, longest = np.random.default_rng(seed), 3 * size + 3

    def scores(*shape):
        return -3 * random.random(shape)

    return Problem(
        words=np.arange(4, 4 + WORDS, dtype=np.int32),
        candidates=random.integers(-1, WORDS, (size, 3), dtype=np.int32),
        translations=scores(WORDS, size),
        fertilities=scores(WORDS, 4),
        alignments=scores(longest + 1, size),
        nulls=scores(size) - 3,
        lengths=-2.0 * np.abs(np.arange(longest + 1) - size - seed),
        estimates=scores(longest + 1, size) - 2,
        language_model_weight=0.7,
        first_copy=WORDS,
    )


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("size", "pruning"),
    [
        (3, Pruning(beam=10**5, beta=1e6, insertions=1)),
        (6, Pruning(beam=1)),
        (7, Pruning(beam=50, beta=1.05)),
        (9, Pruning(beam=8, window=2)),
        (70, Pruning(beam=3)),
    ],
)
def test_the_search_equals_its_twin(language_model, size, pruning, seed):
    problem = random_problem(size, seed)
    moves, score = _kernel.search(problem, language_model, pruning)
    expected_moves, expected_score = word_search.search(problem, language_model, pruning)
    assert score == pytest.approx(expected_score)
    # When the empty word takes a position changes no score.
    assert sorted(moves.tolist(), key=is_dropped) == sorted(expected_moves, key=is_dropped)
    covered = [j for _, first, count in moves.tolist() for j in range(first, first + count)]
    assert sorted(covered) == list(range(size))
