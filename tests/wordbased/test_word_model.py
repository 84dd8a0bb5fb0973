import json
import shutil

import pytest
from cli.running import contents, error_of, sides, succeed, write_pairs
from hypothesis import given, settings
from hypothesis import strategies as st

from gapsmt import GapsmtError
from gapsmt.align import shards
from gapsmt.wordbased.model import WordModel
from gapsmt.wordbased.training import train_word_model


@pytest.fixture(scope="module")
def model(small_corpus, tmp_path_factory):
    folder = tmp_path_factory.mktemp("words") / "model"
    succeed("word-based", "train", *sides(small_corpus, "train"), "--model", folder, "--jobs", 1)
    return WordModel.load(folder)


@pytest.fixture
def copy(model, tmp_path):
    return shutil.copytree(model.folder, tmp_path / "copy")


def test_the_command_is_a_filter_of_raw_text(model):
    text = "Il mange le pain.\n\nIl mange le pain. Il mange le pain.\n"
    result = succeed("word-based", "translate", "--model", model.folder, stdin=text)
    assert result.stdout == "He eats the bread.\n\nHe eats the bread. He eats the bread.\n"


def test_unknown_and_protected_text_is_kept(model):
    (line,) = model.translate(["Zorglub mange <b>12,5</b> pain http://a.example/x"])
    for kept in "Zorglub", "<b>12,5</b>", "http://a.example/x":
        assert line.count(kept) == 1


def test_a_long_sentence_loses_no_word(model):
    words = [f"zz{chr(97 + n % 26)}{chr(97 + n // 26)}" for n in range(250)]
    (line,) = model.translate([" ".join(words)], beam=1)
    assert sorted(line.lower().split()) == sorted(words)


@settings(max_examples=40)
@given(st.lists(st.text(max_size=20) | st.sampled_from(["le", "ne pas", "."]), max_size=3))
def test_any_lines_give_as_many(model, lines):
    assert len(model.translate(lines, translations=1, beta=1, beam=1, jobs=1)) == len(lines)


def test_a_few_pairs_are_enough(tmp_path):
    pairs = [("la maison", "the house"), ("la fleur", "the flower"), ("une maison", "a house")]
    _, source, _, target = write_pairs(tmp_path, pairs)
    model = train_word_model(tmp_path / "m", source=source, target=target, tokenized=True)
    assert model.translate([french for french, _ in pairs]) == [english for _, english in pairs]


def test_workers_change_no_bit(small_corpus, tmp_path, monkeypatch):
    monkeypatch.setattr(shards, "SHARD_CELLS", 1000)
    for jobs in "1", "2":
        corpus = sides(small_corpus, "tune")
        succeed("word-based", "train", *corpus, "--model", tmp_path / jobs, "--jobs", jobs)
    assert contents(tmp_path / "1") == contents(tmp_path / "2")


def test_neither_kind_of_model_is_taken_for_the_other(copy, model_copy, small_corpus):
    before, corpus = (contents(copy), contents(model_copy)), sides(small_corpus, "tune")
    assert "left alone" in error_of("train", *corpus, "--model", copy)
    assert "left alone" in error_of("word-based", "train", *corpus, "--model", model_copy)
    assert "gapsmt word-based translate" in error_of("translate", "--model", copy)
    assert "no word-based model" in error_of("word-based", "translate", "--model", model_copy)
    assert (contents(copy), contents(model_copy)) == before


def test_a_failed_training_leaves_the_old_model(copy, small_corpus, monkeypatch):
    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("gapsmt.wordbased.training.estimate", full_disk)
    corpus = sides(small_corpus, "tune")
    assert "No space" in error_of("word-based", "train", *corpus, "--model", copy)
    assert WordModel.load(copy).translate(["Il mange le pain."]) == ["He eats the bread."]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"gapsmt_format": 3}, "Upgrade gapsmt"),
        ({"channel": "../elsewhere"}, "damaged"),
        ({"weights": {"length": "long"}}, "damaged"),
    ],
)
def test_a_wrong_manifest_is_refused(copy, change, message):
    path = copy / "word-based.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(GapsmtError, match=message):
        WordModel.load(copy)


def test_any_cut_off_file_is_refused(copy):
    for path in [*copy.rglob("*.npy"), *copy.rglob("*.json")]:
        whole = path.read_bytes()
        path.write_bytes(whole[: len(whole) // 2])
        with pytest.raises(GapsmtError, match="damaged"):
            WordModel.load(copy)
        path.write_bytes(whole)


@pytest.mark.parametrize("option", [{"beta": 0.5}, {"beta": float("nan")}, {"translations": 0}])
def test_wrong_pruning_is_named(model, option):
    with pytest.raises(GapsmtError, match=next(iter(option))):
        model.translate(["le"], **option)
