import numpy as np
import pytest
from twins.lm import KneserNey, Learnt
from twins.lm_samples import zipf_text

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import SENTENCE_END, SENTENCE_START, UNKNOWN
from gapsmt.decoder.stream import Stream, adapted
from gapsmt.lm.estimate import estimate

TRAINED, NEW = zipf_text(60, 20), zipf_text(40, 30, seed=1)  # ids from 20 up are new words


@pytest.mark.parametrize("min_counts", [[1], [1, 1], [1] * 6, [1, 2, 2, 3]])
@pytest.mark.parametrize("lightly", [False, True])
def test_scores_equal_the_twin(min_counts, lightly):
    order = len(min_counts)
    smoothed = KneserNey(TRAINED, order, min_counts)
    states = {(), (SENTENCE_START,), *(ngram[:-1] for ngram in smoothed.kept)}
    states |= {(word,) for word in smoothed.words}

    def trained(history, word):
        *history, word = (w if (w,) in states else UNKNOWN for w in (*history, word))
        return smoothed.probability(tuple(history[max(0, len(history) - order + 1) :]), word)

    twin = Learnt(trained, states.__contains__, lightly)
    model = estimate(Sentences.of(TRAINED), 20, order, min_counts=min_counts)
    for batch in NEW[:1], NEW[1:]:
        model = model.with_sentences(Sentences.of(batch), lightly=lightly)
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


def test_the_search_pays_for_all_that_was_learnt_only_while_that_helps():
    model = estimate(Sentences.of(zipf_text(3000, 20)), 20, 2)
    streams = {
        "words": Stream(model),
        "classes": Stream(model, by_word=np.arange(20, dtype=np.int32)),
    }
    alike, unlike = zipf_text(1500, 20, seed=1), [[19, 18, 17, 16]] * 500
    probe = Sentences.of(alike[:20] + unlike[:1])

    def after(streams, sentences):
        text = Sentences.of(sentences)
        return adapted({name: each.with_pairs(text, text, None) for name, each in streams.items()})

    streams = after(streams, alike)
    latest = model.with_sentences(Sentences.of(alike[-50:]), lightly=True)
    assert np.array_equal(streams["words"].model.word_scores(probe), latest.word_scores(probe))
    assert streams["classes"].model is model
    everything = model.with_sentences(Sentences.of(alike + unlike)).word_scores(probe)
    for stream in after(streams, unlike).values():
        assert np.array_equal(stream.model.word_scores(probe), everything)
