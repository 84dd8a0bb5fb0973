"""`gapsmt memory`, `Model.memory`, and the pairs that `explain` names."""

import json
import shutil
import zipfile
from pathlib import Path

import pytest
from cli.running import error_of, succeed, write_pairs
from twins import moses

import gapsmt
from gapsmt.corpus.reader import read_corpora
from gapsmt.demo.corpus import draw_corpus


def marked(example):
    return tuple(
        [text[start:end] for start, end in spans]
        for text, spans in (
            (example.source, example.source_spans),
            (example.target, example.target_spans),
        )
    )


@pytest.fixture(scope="module")
def memory(small_model):
    return gapsmt.Model.load(small_model).memory


def test_a_gapped_phrase_is_marked_with_its_translation(memory):
    pairs = list(memory)
    found = memory.search("NE ◇ jamais", limit=7)
    assert len(found) == len({each.source for each in found}) == 7
    for each in found:
        assert pairs[each.number - 1] == (each.source, each.target)
        assert marked(each) == (["ne", "jamais"], ["never"])
    assert memory.search("ne _ jamais", limit=7, gap="_") == found
    assert memory.search("ne jamais") == memory.search("zorg") == []


def test_a_search_finds_every_pair_that_a_scan_does(memory):
    scanned = {pair for pair in memory if "la lampe" in pair[0].lower()}
    found = memory.search("la lampe", limit=10_000)
    assert {(each.source, each.target) for each in found} == scanned != set()


def test_numbers_are_searched_as_typed_and_skipped_pairs_keep_their_places(memory_model):
    (found,) = memory_model.memory.search("7 files")
    assert (found.number, marked(found)[0]) == (18, ["7 files"])
    assert memory_model.memory.search("12 files") == memory_model.memory.search("2 folders") == []
    assert memory_model.memory.search("12")[0].source_spans == ((16, 18),)


@pytest.mark.parametrize("mode", [{}, {"tokenized": True}, {"characters": True}], ids=str)
def test_a_search_finds_a_phrase_in_any_case(tmp_path, mode):
    sources = ["a b c d e f g h in LaTeX", "A B C D E F G H in latex", "so a B c D e F g H"]
    _, source, _, target = write_pairs(tmp_path, [(each, each) for each in sources])
    options = {"preset": "paper", "tune": False, **mode}
    memory = gapsmt.train(tmp_path / "m", source=source, target=target, **options).memory
    assert {each.source for each in memory.search("a b c d e f g h")} == {*sources}
    assert {each.source for each in memory.search("LATEX")} == {*sources[:2]}


def test_the_nearest_pairs_have_scores_and_their_differences_marked(memory_model):
    best, *others = memory_model.memory.match("cannot close the zorg", limit=3)
    assert (best.source, best.score, marked(best)[0]) == ("cannot close the door", 0.75, ["door"])
    assert [each.score for each in others] == [0.75, 0.5]
    assert [each.target for each in memory_model.memory.match("Quit")] == [
        "Partir",
        "Quitter",
        "Sortir",
    ]
    assert memory_model.memory.match("cannot close the zorg", threshold=0.8) == []
    assert memory_model.memory.match("") == []


def test_held_out_pairs_are_found(tmp_path, monkeypatch):
    monkeypatch.setattr("gapsmt.training.pipeline._MISSED_SHARE", 1)
    monkeypatch.setattr("gapsmt.training.tuning_set.FEWEST_HELD_OUT", 3)
    pairs = [("", "skipped")] + [
        (f"{x.french} s{n}", x.english) for n, x in enumerate(draw_corpus().train[:40], 2)
    ]
    _, source, _, target = write_pairs(tmp_path, pairs)
    memory = gapsmt.train(
        tmp_path / "m", source=source, target=target, tokenized=True, preset="paper"
    ).memory
    for number, (text, _) in enumerate(pairs[1:], 2):
        assert [each.number for each in memory.search(f"s{number}")] == [number]
        assert memory.match(text)[0].number == number


def test_learnt_pairs_come_first(memory_model, tmp_path):
    model = gapsmt.Model.load(shutil.copytree(memory_model.path, tmp_path / "model"))
    model.learn([("cannot close the old gate", "impossible de fermer le vieux portail")])
    for found in model.memory.search("close the"), model.memory.match("cannot close the new gate"):
        assert (found[0].number, found[0].learnt, found[1].learnt) == (
            len(model.memory),
            True,
            False,
        )
    best = model.decode(["cannot close the old gate"], exact_matches=False)[0][0]
    assert best.features["fuzzy_filled"] == 1
    assert "le vieux portail" in gapsmt.explain(model, "the old gate").to_text(width=120)


def test_an_export_reads_back_as_the_same_pairs(memory_model, tmp_path):
    path = tmp_path / "memory.tmx"
    assert (
        "Pairs written"
        in succeed("memory", "export", "--model", memory_model.path, "--output", path).stderr
    )
    reader = read_corpora(files=[path])
    expected = [tuple(map(str.strip, pair)) for pair in memory_model.memory]
    assert [pair[:2] for pair in reader] == list(filter(all, expected))
    assert (reader.source_lang, reader.target_lang) == ("en", "fr")


def test_control_characters_spoil_neither_an_export_nor_a_terminal(tmp_path, caplog):
    (tmp_path / "a").write_text("ring \a ]]> now\n")
    model = gapsmt.train(
        tmp_path / "m", source=tmp_path / "a", target=tmp_path / "a", preset="paper"
    )
    assert model.memory.export(tmp_path / "m.tmx") == 1
    assert "U+FFFD" in caplog.text
    assert [pair.source for pair in read_corpora(files=[tmp_path / "m.tmx"])] == [
        "ring \ufffd ]]> now"
    ]
    assert "⟦ring⟧ \\x07" in succeed("memory", "search", "--model", model.path, "ring").stdout


def test_the_commands(memory_model):
    def output(*arguments):
        return succeed("memory", *arguments, "--model", memory_model.path, "--limit", 1).stdout

    assert output("search", "the", "window") == "Pair 4\n  ⟦the window⟧\n  ⟦la fenêtre⟧\n"
    assert output("match", "open the zorg").startswith("Pair 7, score 0.67\n  open the ⟦door⟧\n")
    row = json.loads(output("search", "window", "--format", "jsonl"))
    assert (row["number"], row["source_spans"]) == (4, [[4, 10]])
    assert "starts and ends" in error_of("memory", "search", "◇ door", "--model", memory_model.path)
    assert "no word" in error_of("memory", "search", "<b>", "--model", memory_model.path)
    assert "from 0 to 1" in error_of(
        "memory", "match", "a", "--threshold", 75, "--model", memory_model.path
    )


def test_models_without_a_memory_say_to_train_again(tmp_path):
    gapsmt.import_moses(moses.write_model(tmp_path), tmp_path / "imported")
    with zipfile.ZipFile(Path(__file__).parents[1] / "store/released/0.1.0-default.zip") as archive:
        archive.extractall(tmp_path / "old")
    (manifest,) = (tmp_path / "old").rglob("manifest.json")
    for folder, reason in (
        (tmp_path / "imported", "was imported"),
        (manifest.parent, "earlier gapsmt"),
    ):
        for arguments in ("search", "le"), ("match", "le"), ("export",):
            message = error_of("memory", *arguments, "--model", folder)
            assert reason in message
            assert "train it again" in message


def test_explain_names_pairs_for_each_bisegment(small_model, memory, memory_model):
    text = gapsmt.explain(
        gapsmt.Model.load(small_model), "Pierre ne range jamais le livre."
    ).to_text(width=120)
    rows = (
        text.partition("Where the bi-segments were seen")[2].partition("\n\n")[0].splitlines()[2:]
    )
    assert {row.split()[0] for row in rows} == {"1", "2", "3", "4"}
    row = next(row for row in rows if "[range]" in row)
    assert "[puts]" in row
    assert "range" in list(memory)[int(row.split()[1]) - 1][0]
    exact = gapsmt.explain(memory_model, "Quit").to_text()
    assert "exact match" in exact
    assert "Sortir" in exact.partition("nearest pairs")[2]
