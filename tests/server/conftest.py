"""All sample text in these tests is model-written."""

import os

import pytest
from server.serving import IN_CORPUS, IN_GLOSSARY, KEY, serving

import gapsmt


@pytest.fixture(scope="session")
def nameless_model(tmp_path_factory):
    """Tokenised Hebrew to English, with no language codes and with markup for a word."""
    folder = tmp_path_factory.mktemp("nameless")
    words = {"שלום": "hello", "עולם": "world", "טוב": "good", "תמונה": IN_CORPUS}
    pairs = [*words.items(), ("שלום עולם", "hello world"), ("עולם טוב", "good world")]
    corpus = folder / "corpus.tsv"
    corpus.write_text("".join(f"{a}\t{b}\n" for a, b in pairs), encoding="utf-8")
    return gapsmt.train(folder / "model", corpus=corpus, tokenized=True, tune=False, jobs=1).path


@pytest.fixture(scope="session")
def server(small_model):
    with serving("--model", small_model) as running:
        yield running


@pytest.fixture(scope="session")
def keyed(small_model, nameless_model, tmp_path_factory):
    """Needs a key. fr to en has a glossary; fr-CA to en is the same model without; he to en."""
    glossary = tmp_path_factory.mktemp("glossary") / "terms.tsv"
    glossary.write_text(f"lampe\t{IN_GLOSSARY}\n", encoding="utf-8")
    with serving(
        *("--glossary", glossary, "--model", small_model),
        *("--model", nameless_model, "--languages", "he:en"),
        *("--model", small_model, "--languages", "fr_ca:English"),
        env=os.environ | {"GAPSMT_API_KEY": KEY},
    ) as running:
        yield running


@pytest.fixture(scope="session")
def workbench(small_corpus, tmp_path_factory):
    """Needs the key, learns, and shows its memory. Each test teaches it words of its own."""
    sides = {"source": small_corpus / "train.fr", "target": small_corpus / "train.en"}
    model = gapsmt.train(tmp_path_factory.mktemp("learner") / "model", **sides, tune=False, jobs=1)
    flags = "--learn", "--memory", "--allow-host", "Desk.test", "--api-key", KEY
    with serving("--model", model.path, *flags) as running:
        yield running
