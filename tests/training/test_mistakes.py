"""Mistakes that would cost a model, or its weights."""

import pytest
from cli.running import contents, succeed, write_pairs

import gapsmt
from gapsmt.corpus.formats.reading import Pair, Reading
from gapsmt.corpus.reader import CorpusReader
from gapsmt.demo.corpus import draw_corpus
from gapsmt.training import stages
from gapsmt.training.checks import warn_if_trained_on
from gapsmt.training.data import read_data

PAIRS = [(pair.french, pair.english) for pair in draw_corpus().tune[:40]]
SOURCES, TARGETS = zip(*PAIRS, strict=True)
UNRELATED = ["It rains again this morning", "We leave tomorrow night", "Shut that window"]
WRONG = {
    "reversed": list(zip(SOURCES, TARGETS[::-1], strict=True)),
    "shifted": list(zip(SOURCES, TARGETS[1:], strict=False)),
    "unrelated": list(zip(SOURCES, UNRELATED, strict=False)),
    "untranslated": list(zip(SOURCES, SOURCES, strict=True)),
    "swapped": list(zip(TARGETS, SOURCES, strict=True)),
}
HONEST = {
    "one free translation": [("Il mange le pain.", "Lunch time")],
    "tiny": PAIRS[:3],
    "repeated": PAIRS[:1] * 30,
    "unknown words": [(f"Le zorg{n} glapit vite.", f"Zorgs{n} yelp quickly") for n in range(5)],
}


@pytest.mark.parametrize("kind", WRONG)
def test_tuning_on_wrong_pairs_keeps_the_weights(tmp_path, model_copy, kind):
    before = contents(model_copy)
    notes = succeed("tune", *write_pairs(tmp_path, WRONG[kind]), "--model", model_copy).stderr
    assert "keeps the weights" in notes
    assert ("swapped" in notes) == (kind == "swapped")
    assert contents(model_copy) == before


@pytest.mark.parametrize("kind", HONEST)
def test_an_honest_tuning_set_raises_no_alarm(tmp_path, model_copy, kind):
    notes = succeed("tune", *write_pairs(tmp_path, HONEST[kind]), "--model", model_copy).stderr
    assert "keeps the weights" not in notes
    assert "Round 0" in notes


def test_training_with_wrong_pairs_keeps_the_default_weights(tmp_path, small_corpus):
    _, source, _, target = write_pairs(tmp_path, WRONG["reversed"])
    flags = "--tune-source", source, "--tune-target", target, "--model", tmp_path / "model"
    corpus = "--source", small_corpus / "train.fr", "--target", small_corpus / "train.en"
    notes = succeed("train", *corpus, *flags, "--preset", "paper").stderr
    assert "does not match" in notes
    assert "Round 0" not in notes


def test_replacing_a_model_of_another_corpus_warns_in_time(tmp_path, monkeypatch, caplog):
    def train(pairs, **options):
        caplog.clear()
        _, source, _, target = write_pairs(tmp_path, pairs)
        gapsmt.train(tmp_path / "model", source=source, target=target, tune=False, **options)

    def interrupt(_stages):
        raise KeyboardInterrupt

    train(PAIRS[:6], preset="paper")
    train(PAIRS[:6], preset="paper", max_gaps=0)
    assert "replace" not in caplog.text
    before = contents(tmp_path / "model")
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(stages.Stages, "align", interrupt)
        train(PAIRS[6:12])
    assert "another corpus (6 pairs), which this one will replace" in caplog.text
    assert contents(tmp_path / "model") == before
    train([("le toit", "the roof")], preset="paper")
    assert gapsmt.Model.load(tmp_path / "model").translate(["le toit"]) == ["the roof"]


@pytest.mark.parametrize(("seen", "warns"), [(0, False), (45, False), (55, True), (100, True)])
def test_tuning_mostly_on_the_corpus_warns(caplog, seen, warns):
    lines = [f"phrase {'a' * number}" for number in range(1, 102)]
    pairs = [Pair(line, "sentence", "corpus", 1) for line in lines[100 - seen :]]
    warn_if_trained_on(lines[:100], read_data(CorpusReader(iter(pairs), Reading()), "words"))
    assert (f"has {seen} of the 100 tuning sentences" in caplog.text) == warns
