import numpy as np
import pytest
from twins.lm import KneserNey, Learnt
from twins.lm_samples import zipf_text

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import SENTENCE_END, SENTENCE_START, UNKNOWN
from gapsmt.lm.estimate import estimate

TRAINED, NEW = zipf_text(60, 20), zipf_text(40, 30, seed=1)  # ids from 20 up are new words


@pytest.mark.parametrize("min_counts", [[1], [1, 1], [1] * 6, [1, 2, 2, 3]])
def test_scores_equal_the_twin(min_counts):
    order = len(min_counts)
    smoothed = KneserNey(TRAINED, order, min_counts)
    states = {(), (SENTENCE_START,), *(ngram[:-1] for ngram in smoothed.kept)}
    states |= {(word,) for word in smoothed.words}

    def trained(history, word):
        *history, word = (w if (w,) in states else UNKNOWN for w in (*history, word))
        return smoothed.probability(tuple(history[max(0, len(history) - order + 1) :]), word)

    twin = Learnt(trained, states.__contains__)
    model = estimate(Sentences.of(TRAINED), 20, order, min_counts=min_counts)
    for batch in NEW[:1], NEW[1:]:
        model = model.with_sentences(Sentences.of(batch))
        for sentence in batch:
            twin.add(sentence)
        queries = TRAINED[:10] + NEW + zipf_text(20, 35, seed=2)
        expected = [score for sentence in queries for score in twin.scores(sentence)]
        assert model.word_scores(Sentences.of(queries)) == pytest.approx(expected, abs=1e-3)


def test_learning_leaves_the_earlier_model_as_it_was():
    first = estimate(Sentences.of(TRAINED), 20, 3).with_sentences(Sentences.of(NEW[:5]))
    before = first.word_scores(Sentences.of(NEW))
    later = first.with_sentences(Sentences.of(NEW[5:]))
    assert np.array_equal(first.word_scores(Sentences.of(NEW)), before)
    assert later.word_scores(Sentences.of(NEW)).sum() > before.sum()


@pytest.mark.parametrize(("earlier", "later"), [(25, 26), (26, 25)])
def test_the_later_of_two_rivals_is_likelier(earlier, later):
    rivals = Sentences.of([[4, 5, earlier], [4, 5, later]])
    model = estimate(Sentences.of(TRAINED), 20, 3).with_sentences(rivals)
    first, second = model.word_scores(rivals).reshape(2, -1)[:, 2]
    assert second > first + 0.5


def test_probabilities_still_sum_to_one():
    model = estimate(Sentences.of(TRAINED), 20, 4).with_sentences(
        Sentences.of(zipf_text(40, 20, seed=1))
    )
    words = np.array(
        [UNKNOWN, SENTENCE_END, *sorted({w for each in TRAINED for w in each})], np.int32
    )
    states = {model.start}
    for _ in range(3):
        for state in list(states):
            scores, nexts = model.steps(np.full(len(words), state, np.uint32), words)
            assert np.exp(scores).sum() == pytest.approx(1, abs=1e-4)
            states |= {*nexts.tolist()}
