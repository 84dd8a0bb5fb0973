import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from twins.lm import packed_step
from twins.lm_samples import zipf_text

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import GAP, UNKNOWN
from gapsmt.lm.estimate import estimate
from gapsmt.lm.model import LanguageModel
from gapsmt.support.errors import GapsmtError
from gapsmt.support.packed import pack, unpack

TEXT = Sentences.of(zipf_text(200, 60))
TABLES = "unigrams", "states", "arcs"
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


def test_every_step_equals_the_twin():
    model = estimate(TEXT.slice(0, 30), 60, 3)
    tables = model.unigrams.tolist(), unpack(model.states).tolist(), unpack(model.arcs).tolist()
    states, words = np.indices((len(tables[1]) - 1, 62)).reshape(2, -1)
    scores, nexts = model.steps(states.astype(np.uint32), words.astype(np.int32))
    expected = np.array([packed_step(*tables, *each) for each in zip(states, words, strict=True)])
    assert nexts.tolist() == expected[:, 1].tolist()
    assert np.allclose(scores, expected[:, 0])


def test_the_stored_arcs_stay_where_they_are():
    """Arcs are found by a hash, which stored models rely on."""
    model = estimate(Sentences.of([word] for word in range(4, 12)), 12, 2)
    assert unpack(model.arcs)[:, 0].tolist() == [
        5,
        10,
        0,
        7,
        4,
        9,
        0,
        6,
        11,
        8,
        3,
        3,
        3,
        3,
        3,
        3,
        3,
        3,
    ]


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


@pytest.mark.parametrize(("table", "column"), [("states", 0), ("states", 1), ("unigrams", 0)])
def test_a_link_to_nowhere_is_an_error(model, table, column):
    rows = model.unigrams.copy() if table == "unigrams" else unpack(model.states)
    rows[:, column] = 2**31
    damaged = replace(model, **{table: rows if table == "unigrams" else pack(rows)})
    with pytest.raises(GapsmtError, match="damaged"):
        damaged.word_scores(Sentences.of(zipf_text(50, 60, seed=1)))


@pytest.fixture
def format_1(tmp_path):
    shutil.unpack_archive(Path(__file__).parents[1] / "store/released/0.1.0-default.zip", tmp_path)
    return LanguageModel.load(next(tmp_path.glob("language_model-*")))


@pytest.mark.parametrize(
    ("table", "column", "value"),
    [("states", 1, 1), ("states", 1, 2**31), ("states", 3, 2**30), ("arcs", 3, 2**31)],
)
def test_in_format_1_a_link_in_a_circle_or_to_nowhere_is_an_error(format_1, table, column, value):
    rows = getattr(format_1, table).copy()
    rows[:, column] = value
    with pytest.raises(GapsmtError, match="damaged"):
        replace(format_1, **{table: rows}).word_scores(TEXT)


def test_in_format_1_a_hash_table_with_no_empty_slot_is_an_error(format_1):
    with pytest.raises(GapsmtError, match="damaged"):
        replace(format_1, arcs=np.full_like(format_1.arcs, [1, 0, 0, 0])).word_scores(TEXT)


@pytest.mark.parametrize("kind", ["model", "format_1"])
@pytest.mark.parametrize("table", TABLES)
def test_an_empty_table_is_an_error(request, kind, table):
    model = request.getfixturevalue(kind)
    with pytest.raises(GapsmtError, match="damaged"):
        replace(model, **{table: getattr(model, table)[:0]}).word_scores(TEXT)


@pytest.mark.parametrize("kind", ["model", "format_1"])
@pytest.mark.parametrize("table", TABLES)
def test_random_damage_gives_scores_or_an_error(request, kind, table):
    model = request.getfixturevalue(kind)
    random = np.random.default_rng(0)
    errors = 0
    text = Sentences.of(zipf_text(300, 70, seed=1))
    for _ in range(200):
        rows = getattr(model, table).copy()
        rows.flat[random.integers(rows.size, size=8)] = random.integers(
            2 ** random.integers(1, 8 * rows.itemsize + 1)
        )
        try:
            scores = replace(model, **{table: rows}).word_scores(text)
            assert len(scores) == len(text.words) + len(text)
        except GapsmtError:
            errors += 1
    assert errors > 0
