import re
import tempfile

import pytest
import sacrebleu
from cli.running import error_of, succeed

from gapsmt import Model
from gapsmt.demo.corpus import draw_corpus


@pytest.fixture(scope="module")
def kept(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo") / "kept"
    return folder, succeed("demo", "--keep", folder).stdout


def lines_of(path):
    return path.read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize("language", ["fr", "en"])
def test_no_sentence_is_in_two_sets(kept, language):
    sets = [lines_of(kept[0] / f"{name}.{language}") for name in ("train", "tune", "test")]
    assert list(map(len, sets)) == [600, 100, 200]
    assert len(set().union(*sets)) == 900


def test_the_grammar_elides_negates_and_links():
    pairs = {pair.french: pair for pair in draw_corpus(train=3000).train}
    assert not [french for french in pairs if re.search(r"\b(ne|le|la) [aeéiou]", french)]
    french, english, links = next(
        pair for pair in pairs.values() if re.fullmatch(r"Il n'\w+ pas l\w+ \w+\.", pair.french)
    )
    assert re.fullmatch(r"He does not \w+ the \w+( \w+)?\.", english), french
    assert links.startswith("0-0 1-1 1-2 2-3")


def test_it_shows_gaps_on_both_sides_and_names_its_corpus(kept):
    for wanted in "model-written", "switches ◇ ◇ off", "ne ◇ ", " → ":
        assert wanted in kept[1]


def test_the_scores_are_those_of_the_models(kept):
    folder, output = kept
    references, bleus = lines_of(folder / "test.en"), {}
    for name, bleu, exact, links in re.findall(r"(B\d) +([\d.]+) +\S+ +(\d+) +the (\w+)", output):
        texts = Model.load(folder / f"{name}-{links}").translate(lines_of(folder / "test.fr"))
        assert bleu == f"{sacrebleu.corpus_bleu(texts, [references]).score:.1f}"
        assert int(exact) == sum(a == b for a, b in zip(texts, references, strict=True))
        bleus[name] = float(bleu)
    assert bleus["B2"] > bleus["B0"] > 80


def test_it_leaves_nothing_behind(kept, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    assert succeed("demo").stdout.split("Next:")[0] == kept[1].split("Next:")[0]
    assert list(tmp_path.iterdir()) == []


def test_it_keeps_out_of_a_folder_in_use(tmp_path):
    (tmp_path / "train.fr").write_text("mine")
    assert "new or empty folder" in error_of("demo", "--keep", tmp_path)
    assert (tmp_path / "train.fr").read_text() == "mine"
