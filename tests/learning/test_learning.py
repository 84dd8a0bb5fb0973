import pickle
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from cli.running import error_of, run, succeed, write_pairs

import gapsmt
from gapsmt import GapsmtError, Model
from gapsmt.framework import Rescorer
from gapsmt.translation.model import translator_of

KIWANO = "Il mange le kiwano.", "He eats the jellymelon."
OTHER = "Elle lave le kiwano."
PAIRS = [KIWANO, ("Elle lit le grimoire.", "She reads the spellbook."), ("Oui\n!", "Yes\t\ud800")]


def scored(model):
    lines = [OTHER, "Il lit le grimoire.", "Il mange le pain.", KIWANO[0]]
    return [[(each.text, each.score) for each in best] for best in model.decode(lines, nbest=3)]


def test_a_new_word_is_used_in_other_sentences(model):
    assert model.translate([OTHER]) == ["She washes the kiwano."]
    model.learn([KIWANO])
    assert model.translate([KIWANO[0], OTHER]) == [KIWANO[1], "She washes the jellymelon."]


def test_a_model_trained_with_given_links_learns_too(model_copy):
    model = Model.load(model_copy)
    model.learn([KIWANO])
    assert model.translate([OTHER]) == ["She washes the jellymelon."]


def test_a_correction_outweighs_an_earlier_one(model):
    model.learn([KIWANO])
    model.learn([(KIWANO[0], "He eats the hornmelon.")])
    assert model.translate([KIWANO[0], OTHER]) == [
        "He eats the hornmelon.",
        "She washes the hornmelon.",
    ]


def test_every_reader_has_the_same_model_however_the_pairs_came(model, trained, tmp_path):
    opened_before = Model.load(model.path)
    for pair in PAIRS:
        model.learn([pair])
    at_once = Model.load(shutil.copytree(trained, tmp_path / "other"))
    at_once.learn(iter(PAIRS))
    for other in opened_before, Model.load(model.path), at_once, pickle.loads(pickle.dumps(model)):
        assert scored(other) == scored(model)
        assert [(pair.source, pair.target) for pair in other.learnt()] == PAIRS


def test_a_cluster_and_a_rescorer_have_the_learnt_pairs_once(model):
    model.learn(PAIRS)
    (best,) = model.decode([OTHER])[0]
    sent = pickle.loads(pickle.dumps(translator_of(model, None, None, 1)))
    assert next(sent.lists([OTHER], 1)) == [best]
    assert Rescorer(model, {}).decode([OTHER])[0][0].score == pytest.approx(best.score)


def test_undo_leaves_no_trace_and_keeps_the_other_numbers(model):
    before, reader = scored(model), Model.load(model.path)
    assert [pair.number for pair in model.learn(PAIRS)] == [1, 2, 3]
    assert scored(reader) != before
    model.forget([1, 3])
    assert [pair.number for pair in reader.learnt()] == [2]
    assert b"jellymelon" not in (model.path / "learnt.jsonl").read_bytes()
    with pytest.raises(GapsmtError, match="no learnt pair 1"):
        model.forget([1, 2])
    model.forget([2])
    assert scored(reader) == scored(model) == before
    assert model.learn([KIWANO])[0].number == 4


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        ("text", "Expected pairs"),
        (KIWANO, "Pair 1 is not two strings"),
        ([KIWANO, ("a", None)], "Pair 2 is not two strings"),
        ([KIWANO, ("a", " ")], "pair 2: its target has no words"),
        ([("a " * 1001, "b")], "pair 1: its source has over 1,000 tokens"),
    ],
)
def test_a_bad_pair_is_named_and_nothing_is_learnt(model, pairs, message):
    with pytest.raises(GapsmtError, match=message):
        model.learn(pairs)
    assert model.learnt() == []


def test_threads_translate_and_learn_at_once(model):
    def work(number):
        source = f"Il mange le mot{'x' * number}."
        model.learn([(source, target := f"He eats the word{'y' * number}.")])
        return model.translate([source, "Il mange le pain."]) == [target, "He eats the bread."]

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(work, range(16)))
    assert [pair.number for pair in model.learnt()] == list(range(1, 17))


def test_format_1_says_to_train_again(tmp_path):
    shutil.unpack_archive(Path(__file__).parents[1] / "store/released/0.1.0-default.zip", tmp_path)
    before = set(tmp_path.iterdir())
    with pytest.raises(GapsmtError, match="train it again"):
        Model.load(tmp_path).learn([KIWANO])
    assert "train it again" in error_of("learn", "-", "--model", tmp_path, stdin="a ||| b\n")
    assert set(tmp_path.iterdir()) == before
    assert "train it again" in error_of("rebuild", "--model", tmp_path)


def test_the_commands(folder, tmp_path):
    def listed():
        rows = succeed("learnt", "list", "--model", folder).stdout.splitlines()
        return [[number, *texts] for number, _, *texts in (row.split("\t") for row in rows)]

    assert (
        "Learnt pair 1." in succeed("learn", "-", "--model", folder, stdin="\t".join(KIWANO)).stderr
    )
    files = write_pairs(tmp_path, [("un", "one"), ("deux", ""), ("trois\x1b", "three")])
    notes = succeed("learn", *files, "--model", folder).stderr
    assert "corpus.fr, line 2: its target has no words" in notes
    assert listed() == [["1", *KIWANO], ["2", "un", "one"], ["3", "trois\\x1b", "three"]]
    assert "no learnt pair 4-9" in error_of("learnt", "undo", "4-9", "--model", folder)
    assert run("learnt", "undo", "last", "--model", folder).exit_code == 2
    succeed("learnt", "undo", "--model", folder)
    assert listed() == [["1", *KIWANO]]
    assert "jellymelon" in succeed("translate", "--model", folder, stdin=OTHER).stdout
    assert "jellymelon" in succeed("bank", "lookup", "kiwano", "--model", folder).stdout
    succeed("learnt", "undo", "1-7", "--model", folder)
    assert "nothing to undo" in error_of("learnt", "undo", "--all", "--model", folder)


def test_rebuilding_is_training_on_the_corpus_and_the_learnt_pairs(model, trained, tmp_path):
    sides = ((trained.parent / f"train.{code}").read_text("utf-8") for code in ("fr", "en"))
    first, *corpus = zip(*map(str.splitlines, sides), strict=True)
    model.learn(PAIRS[:2])
    gapsmt.rebuild(model.path, jobs=1)
    with pytest.raises(GapsmtError, match="--without-learnt 2"):
        model.forget([2])
    assert "--without-learnt 1-2." in error_of("learnt", "undo", "--all", "--model", model.path)
    model.learn([(KIWANO[0], "He eats the hornmelon.")])
    with pytest.raises(GapsmtError, match="does not have 1 of the pairs"):
        gapsmt.rebuild(model.path, without=[("a", "b")])
    (tmp_path / "bad.tsv").write_text(f"{first[0]}\t {first[1]}\n", "utf-8")
    succeed(
        "rebuild",
        "--model",
        model.path,
        "--without",
        tmp_path / "bad.tsv",
        "--without-learnt",
        2,
        "--jobs",
        1,
    )

    kept = [pair for pair in corpus if pair != first] + [
        KIWANO,
        (KIWANO[0], "He eats the hornmelon."),
    ]
    succeed("train", *write_pairs(tmp_path, kept), "--model", tmp_path / "fresh", "--no-tune")
    assert scored(model)[:3] == scored(Model.load(tmp_path / "fresh"))[:3]
    assert [pair.number for pair in model.learnt()] == [1, 3]
    assert model.translate([KIWANO[0]]) == ["He eats the hornmelon."]


def test_training_again_keeps_learnt_pairs_even_after_a_rebuild(model, trained):
    model.learn([KIWANO])
    gapsmt.rebuild(model.path, jobs=1)
    french, english = trained.parent / "train.fr", trained.parent / "train.en"
    command = "train", "--model", model.path, "--no-tune", "--jobs", 1
    assert "learnt pairs for fr -> en" in error_of(
        *command, "--source", english, "--target", french
    )
    notes = succeed(*command, "--source", french, "--target", english, "--tokenized").stderr
    assert "Learnt pairs kept in force: 1." in notes
    assert model.translate([OTHER])[0].endswith("jellymelon.")
    model.forget([1])
    assert model.translate([OTHER])[0].endswith("kiwano.")


def test_rebuilding_asks_for_the_text_that_training_was_given(trained, folder):
    files = {"source": trained.parent / "train.fr", "target": trained.parent / "train.en"}
    before = gapsmt.train(folder, **files, lm_text=files["target"], tune=False, jobs=1)
    assert "Give --lm-text again" in error_of("rebuild", "--model", folder)
    assert scored(gapsmt.rebuild(folder, lm_text=files["target"], jobs=1)) == scored(before)
