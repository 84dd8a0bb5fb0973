"""Models that a release stored must open and translate in every later one."""

import json
import shutil
from pathlib import Path

import pytest
from cli.running import contents, succeed

import gapsmt

RELEASED = Path(__file__).parent / "released"
EXPECTED = json.loads((RELEASED / "expected.json").read_bytes())


def unpacked(name, folder):
    shutil.unpack_archive(RELEASED / f"{name}.zip", folder / name)
    return folder / name


def test_every_stored_model_has_its_translations():
    assert {path.stem for path in RELEASED.glob("*.zip")} == EXPECTED.keys()


@pytest.mark.parametrize("name", EXPECTED)
def test_it_translates_as_it_did_and_is_left_unchanged(name, tmp_path):
    model, expected = unpacked(name, tmp_path), EXPECTED[name]
    before, lines = contents(model), "".join(f"{line}\n" for line in expected["translations"])
    result = succeed(*expected["command"], "--model", model, stdin=lines)
    assert result.stdout.splitlines() == list(expected["translations"].values())
    assert contents(model) == before


@pytest.mark.parametrize("name", [name for name in EXPECTED if "features" in EXPECTED[name]])
def test_each_feature_has_the_value_that_it_had(name, tmp_path):
    """A misread array can leave the words of an easy sentence as they were."""
    model = gapsmt.Model.load(unpacked(name, tmp_path))
    for line, features in EXPECTED[name]["features"].items():
        assert model.decode([line], beam=1000)[0][0].features == pytest.approx(features, abs=1e-3)


def test_its_aligner_links_and_its_weights_can_be_tuned(tmp_path):
    model = unpacked("0.1.0-default", tmp_path)
    (aligned,) = gapsmt.align_words([("Il lit le livre.", "He reads the book.")], model=model)
    assert aligned.links == [(at, at) for at in range(5)]

    translations = EXPECTED["0.1.0-default"]["translations"]
    for name, lines in ("source", translations), ("target", translations.values()):
        (tmp_path / name).write_text("\n".join(lines), encoding="utf-8")
    tuned = gapsmt.tune(model, source=tmp_path / "source", target=tmp_path / "target", jobs=1)
    assert tuned.translate(translations) == list(translations.values())


def test_its_memory_and_journal_are_whole_and_can_be_rebuilt(tmp_path):
    folder, learnt = (
        unpacked("0.2.0-default", tmp_path),
        ("Il mange le kiwano.", "He eats the jellymelon."),
    )
    model = gapsmt.Model.load(folder)
    pairs = list(model.memory)
    assert (len(pairs), pairs[-1]) == (157, learnt)
    assert pairs[150] == ("Il lit le <b>livre</b>.", "He reads the <b>book</b>.")
    assert [each.target for each in model.memory.search("lit ◇ avec")] == [
        "He reads %s with --force."
    ]
    assert list(gapsmt.rebuild(folder, jobs=1).memory) == pairs
