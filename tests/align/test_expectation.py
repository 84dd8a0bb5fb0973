import numpy as np
import pytest
from twins import align_hmm

from gapsmt.align import _kernel
from gapsmt.align.estimates import Smoothing, estimate_lexicon
from gapsmt.align.parameters import JUMP_KINDS, Lexicon, Pairs, Parameters, Side
from gapsmt.corpus.sentences import Sentences

WORDS, STEMS = 60, 12
LENGTHS = [(1, 1), (1, 9), (2, 3), (6, 2), (7, 8), (20, 15), (66, 30)]


def random_parameters(random, jump_rows):
    def weights(*shape):
        return (random.random(shape) ** 3 + 0.01).astype(np.float32)

    def side():
        stems, rows = (random.integers(size, size=WORDS, dtype=np.int32) for size in (STEMS, 3))
        return Side(stems, weights(WORDS), rows, weights(jump_rows, JUMP_KINDS))

    def lexicon(size):
        sources, targets = np.argwhere(random.random((size, size)) < 0.4).T.astype(np.int32)
        pairs = Pairs(sources.copy(), targets.copy(), 20 * weights(len(sources)))
        return Lexicon(pairs, weights(size), weights(size))

    return Parameters(side(), side(), lexicon(STEMS), lexicon(WORDS), tension=3.0)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("by_word", [False, True])
@pytest.mark.parametrize("jump_rows", [0, 3], ids=["ibm1", "hmm"])
def test_expected_counts_equal_the_twins(seed, by_word, jump_rows):
    random = np.random.default_rng(seed)
    parameters = random_parameters(random, jump_rows)
    pairs = [[random.integers(4, WORDS, size=size) for size in sizes] for sizes in LENGTHS]
    source, target = (Sentences.of(side) for side in zip(*pairs, strict=True))

    entries, *jumps = _kernel.expect(parameters, source, target, by_word)

    links, *expected_jumps = align_hmm.expect(parameters, pairs, by_word)
    assert {(s, t): n for s, t, n in zip(*entries, strict=True)} == pytest.approx(links, rel=1e-3)
    for found, expected in zip(jumps, expected_jumps, strict=True):
        np.testing.assert_allclose(found, expected, rtol=1e-3)


@pytest.mark.parametrize("jump_rows", [0, 3], ids=["ibm1", "hmm"])
def test_posteriors_equal_the_twins(jump_rows):
    random = np.random.default_rng(0)
    parameters = random_parameters(random, jump_rows)
    source, target = random.integers(4, WORDS, size=19), random.integers(4, WORDS, size=11)

    _, *found = _kernel.likely_links(parameters, Sentences.of([source]), Sentences.of([target]), 0)

    expected = align_hmm.posteriors(parameters, source, target, np.zeros((2, 3, JUMP_KINDS)))
    np.testing.assert_allclose(np.reshape(found, (2, 19, 11)), expected, rtol=1e-3)


def test_both_directions_of_a_lexicon_sum_to_one():
    counts = np.array([[5, 0.2, 0], [1, 3, 0], [0, 0, 0], [2, 0.6, 0.9]], np.float32)
    sources, targets = (ids.astype(np.int32) for ids in counts.nonzero())
    pairs = Pairs(sources, targets, counts[sources, targets])
    lexicon = estimate_lexicon(pairs, 4, 3, Smoothing(discount=0.7, prior=1e-6))

    associations = np.zeros((4, 3))
    associations[lexicon.associations[:2]] = lexicon.associations.values
    forward = (associations + lexicon.source_backoff[:, None]) @ counts.sum(axis=0) / counts.sum()
    backward = counts.sum(axis=1) / counts.sum() @ (associations + lexicon.target_backoff)
    assert len(lexicon.associations.values) == 5
    assert [*forward, *backward] == pytest.approx([1] * 7, rel=1e-4)
