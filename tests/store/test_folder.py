"""Opening a model folder: moved, wrong, damaged or too new."""

import json
import pickle
import shutil
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gapsmt import GapsmtError, Model
from gapsmt.store.manifest import FORMAT, Manifest
from gapsmt.store.stored import StoredModel
from gapsmt.support.packed import pack, unpack

FRENCH = ["Pierre n'éteint pas la lampe.", "Ma mère ne lit jamais Zorglub."]
ENGLISH = ["Pierre does not switch the lamp off.", "My mother never reads Zorglub."]


@pytest.fixture(scope="module")
def folder(small_model, tmp_path_factory):
    return shutil.copytree(small_model, tmp_path_factory.mktemp("damage") / "model")


@contextmanager
def replaced(path, content):
    """Other bytes, or no file, for a while. The old file stays intact for whatever maps it."""
    spare = path.rename(path.with_suffix(".spare"))
    if content is not None:
        path.write_bytes(content)
    try:
        yield
    finally:
        spare.replace(path)


def files_of_parts(folder):
    return sorted(path for path in folder.glob("*/**/*") if path.is_file())


def refused_or_translated(folder):
    try:
        lines = Model.load(folder).translate(FRENCH)
    except GapsmtError as error:
        assert "again" in str(error) or "gapsmt" in str(error), "the message names a fix"
    else:
        assert len(lines) == len(FRENCH)


def test_a_moved_folder_works_and_names_no_path(model_copy, small_model, tmp_path):
    moved = model_copy.rename(tmp_path / "modèle [2] 'final'")
    assert Model.load(moved).translate(FRENCH) == ENGLISH
    old_home = bytes(small_model.parents[1])
    assert not [path for path in moved.rglob("*.*") if old_home in path.read_bytes()]


def test_a_model_pickles_as_its_path(small_model):
    model = StoredModel.open(small_model)
    pickled = pickle.dumps(model)
    assert len(pickled) < len(model.manifest.to_json()) + 1000
    assert len(pickle.loads(pickled).system.bank) == len(model.system.bank)


@pytest.mark.parametrize(
    ("name", "message"),
    [("absent", "does not exist"), (".", "is not a gapsmt model"), ("file", "not a gapsmt model")],
)
def test_a_wrong_folder(tmp_path, name, message):
    (tmp_path / "file").touch()
    with pytest.raises(GapsmtError, match=message):
        Model.load(tmp_path / name)


def test_a_newer_model_asks_for_a_newer_gapsmt(folder):
    newer = json.dumps({"gapsmt_format": FORMAT + 1, "anything": "else"}).encode()
    with replaced(folder / "manifest.json", newer), pytest.raises(GapsmtError, match="Upgrade"):
        Model.load(folder)


def test_a_model_that_is_replaced_while_it_opens(folder, monkeypatch):
    new = Manifest.read(folder)
    readings = iter([replace(new, bank="bank-" + "0" * 12)])
    monkeypatch.setattr(Manifest, "read", lambda _folder: next(readings, new))
    assert Model.load(folder).translate(FRENCH) == ENGLISH


def test_each_missing_file_is_named(folder):
    for path in files_of_parts(folder):
        with replaced(path, None), pytest.raises(GapsmtError, match=f"{path.name} is missing"):
            Model.load(folder)


@given(st.data())
def test_a_cut_off_file_is_named(folder, data):
    path = data.draw(st.sampled_from([folder / "manifest.json", *files_of_parts(folder)]))
    whole = path.read_bytes()
    cut = whole[: data.draw(st.integers(0, len(whole) - 2))]
    with replaced(path, cut), pytest.raises(GapsmtError, match=f"{path.name} is cut off"):
        Model.load(folder)


@given(st.data())
def test_a_changed_byte_is_found(folder, data):
    path = data.draw(st.sampled_from(sorted(folder.rglob("*.npy"))))
    content = bytearray(path.read_bytes())
    content[data.draw(st.integers(0, len(content) - 1))] ^= data.draw(st.integers(1, 255))
    with replaced(path, content), pytest.raises(GapsmtError, match=path.name):
        Model.load(folder)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@settings(max_examples=300)
@given(st.data())
def test_damage_that_the_checksums_miss_cannot_crash(folder, data):
    """Only samples of a large file are checked when a model opens, the text part aside."""
    checked_elsewhere = {
        *folder.glob("text-*/**/*"),
        *folder.glob("bank-*/corpus/target/tokens.npy"),
    }
    path = data.draw(st.sampled_from(sorted({*folder.rglob("*.npy")} - checked_elsewhere)))
    content = np.fromfile(path, np.uint8)
    body = content[len(content) - np.load(path).nbytes :]
    random = np.random.default_rng(data.draw(st.integers(0, 999)))
    hit = random.random(len(body)) < data.draw(st.sampled_from([0.002, 0.05, 1]))
    body[hit] = random.choice(data.draw(st.sampled_from([[0], [1], [255], range(256)])), hit.sum())
    with replaced(path, content.tobytes()), pytest.MonkeyPatch.context() as patch:
        patch.setattr("gapsmt.store.stored.verify", lambda _folder, whole: None)
        refused_or_translated(folder)


def test_a_target_word_beyond_the_vocabulary_is_reported(model_copy, monkeypatch):
    (path,) = model_copy.glob("bank-*/corpus/target/tokens.npy")
    np.save(path, pack(unpack(np.load(path)) + np.array([1_000_000, 0, 0])))
    monkeypatch.setattr("gapsmt.store.stored.verify", lambda _folder, whole: None)
    with pytest.raises(GapsmtError, match="damaged"):
        Model.load(model_copy).translate(FRENCH)


def places_in(tree):
    for key, value in tree.items():
        yield tree, key
        if isinstance(value, dict) and key not in ("training", "tuning"):
            yield from places_in(value)


ODD_VALUES = None, True, -1, 0, 0.5, 2**32, 2**70, 1e38, -1e308, float("nan"), "", "../x", [], {}


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_any_value_anywhere_in_the_manifest_is_refused_or_works(folder):
    path = folder / "manifest.json"
    fields = json.loads(path.read_bytes())
    for holder, key in list(places_in(fields)):
        sound = holder[key]
        for holder[key] in ODD_VALUES:
            with replaced(path, json.dumps(fields).encode()):
                refused_or_translated(folder)
        holder[key] = sound
