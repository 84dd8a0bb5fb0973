from dataclasses import replace

import numpy as np
import pytest
from twins.lm_samples import zipf_text

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import GAP, UNKNOWN
from gapsmt.lm.estimate import estimate
from gapsmt.lm.model import CONTEXT, NEXT, SUFFIX, TABLES, WORD, LanguageModel
from gapsmt.support.errors import GapsmtError

TEXT = Sentences.of(zipf_text(200, 60))
FILES = ["header", *TABLES]


@pytest.fixture
def model():
    return estimate(TEXT, 70, 4)


def test_each_word_and_each_end_has_a_score(model):
    sentences = [[4, 5, 6], [], [7]]
    alone = [model.word_scores(Sentences.of([each])).tolist() for each in sentences]
    assert list(map(len, alone)) == [4, 1, 2]
    assert model.word_scores(Sentences.of(sentences)).tolist() == [*alone[0], *alone[1], *alone[2]]


def test_without_markers_a_sentence_starts_from_nothing_and_has_no_end(model):
    first, state = model.steps(np.zeros(1, np.uint32), np.array([4], np.int32))
    second, _ = model.steps(state, np.array([5], np.int32))
    scores = model.word_scores(Sentences.of([[4, 5], []]), markers=False)
    assert scores.tolist() == pytest.approx([first[0], second[0]])


@pytest.mark.parametrize("stranger", [GAP, 69, 70, 2**31 - 1, -1])
def test_words_that_the_model_lacks_count_as_unknown(stranger):
    model = estimate(Sentences.of([[4, UNKNOWN, 5], [5, 4, 4]]), 70, 3)
    scores = model.word_scores(Sentences.of([[4, stranger, 5]]))
    assert np.array_equal(scores, model.word_scores(Sentences.of([[4, UNKNOWN, 5]])))


def test_a_saved_model_scores_the_same(model, tmp_path):
    model.save(tmp_path)
    loaded = LanguageModel.load(tmp_path)
    assert (loaded.order, loaded.start) == (4, model.start)
    assert np.array_equal(loaded.word_scores(TEXT), model.word_scores(TEXT))


def test_the_stored_arcs_stay_where_they_are():
    """Arcs are found by a hash, which old models rely on."""
    model = estimate(Sentences.of([[4, 70], [70, 5, 4]]), 71, 2)
    assert model.arcs[:, CONTEXT].tolist() == [0, 0, 1, 2, 4, 1, 3, 4, 2, 0, 0]
    assert model.arcs[:, WORD].tolist() == [0, 0, 70, 3, 3, 4, 4, 5, 70, 0, 0]


@pytest.mark.parametrize("followers", [1, 12, 13, 100])
def test_the_stored_filters_stay_as_they_are(followers):
    words = range(4, 4 + followers)
    model = estimate(Sentences.of([word] for word in words), 104, 2)
    cells = model.contexts.view(np.uint64).ravel().tolist()
    mask = cells[2 * model.start + 1]
    if followers <= 12:
        stored, expected = [mask], [1 << 63]
    else:
        stored, expected = cells[2 * (mask % 2**32) :], [0] * ((mask >> 32) + 1)
    for word in words:
        mixed = word * 0x9E3779B97F4A7C15 % 2**64
        expected[word % len(expected)] |= 1 << (mixed >> 58) | 1 << (mixed >> 52) % 64
    assert stored == expected


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("fault", ["missing", "cut off", "of another model"])
def test_a_bad_file_is_named_on_opening(model, tmp_path, name, fault):
    model.save(tmp_path / "lm")
    path = tmp_path / "lm" / f"{name}.npy"
    if fault == "missing":
        path.unlink()
    elif fault == "cut off":
        path.write_bytes(path.read_bytes()[:-8])
    else:
        estimate(TEXT.slice(0, 50), 60, 4).save(tmp_path / "other")
        path.write_bytes((tmp_path / "other" / path.name).read_bytes())
    with pytest.raises(GapsmtError, match=r"lm.*Copy the model again"):
        LanguageModel.load(tmp_path / "lm")


@pytest.mark.parametrize(
    ("table", "column", "value"),
    [
        ("contexts", SUFFIX, 1),
        ("contexts", SUFFIX, 2**31),
        ("contexts", 3, 2**30),
        ("arcs", NEXT, 2**31),
    ],
)
def test_a_link_in_a_circle_or_to_nowhere_is_an_error(model, table, column, value):
    getattr(model, table)[:, column] = value
    with pytest.raises(GapsmtError, match="damaged"):
        model.word_scores(Sentences.of(zipf_text(50, 60, seed=1)))


def test_a_hash_table_with_no_empty_slot_is_an_error(model):
    model.arcs[:] = [1, 0, 0, 0]
    with pytest.raises(GapsmtError, match="damaged"):
        model.word_scores(TEXT)


@pytest.mark.parametrize("table", TABLES)
def test_an_empty_table_is_an_error(model, table):
    with pytest.raises(GapsmtError, match="damaged"):
        replace(model, **{table: np.zeros((0, 4), np.uint32)}).word_scores(TEXT)


@pytest.mark.parametrize("table", TABLES)
def test_random_damage_gives_scores_or_an_error(model, table):
    random = np.random.default_rng(0)
    errors = 0
    text = Sentences.of(zipf_text(300, 70, seed=1))
    for _ in range(200):
        rows = getattr(model, table).copy()
        rows.flat[random.integers(rows.size, size=8)] = random.integers(2 ** random.integers(1, 33))
        try:
            scores = replace(model, **{table: rows}).word_scores(text)
            assert len(scores) == len(text.words) + len(text)
        except GapsmtError:
            errors += 1
    assert errors > 0
