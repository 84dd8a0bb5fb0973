import shutil

import pytest

import gapsmt


@pytest.fixture(scope="session")
def trained(small_corpus, tmp_path_factory):
    """An untuned default model of 150 of the demo's pairs, with its corpus beside it. Read only."""
    folder = tmp_path_factory.mktemp("learning")
    for language in "fr", "en":
        lines = (small_corpus / f"train.{language}").read_bytes().splitlines(keepends=True)
        (folder / f"train.{language}").write_bytes(b"".join(lines[:150]))
    files = {"source": folder / "train.fr", "target": folder / "train.en"}
    return gapsmt.train(folder / "model", **files, tune=False, jobs=1).path


@pytest.fixture
def folder(trained, tmp_path):
    return shutil.copytree(trained, tmp_path / "model")


@pytest.fixture
def model(folder):
    return gapsmt.Model.load(folder)
