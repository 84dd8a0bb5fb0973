"""A model of the first tokeniser, with structure among its tokens. The text is model-written."""

import json

import pytest

from gapsmt.corpus.vocabulary import Vocabulary
from gapsmt.text.codec import SETTINGS_FILE
from gapsmt.text.modes import load_codec
from gapsmt.text.prepared import TargetToken
from gapsmt.text.raw import WordCodec

WORDS = ["open", "the", "door", "you", "You", "`", "&", "<tag>"]


@pytest.fixture(scope="module")
def codec(tmp_path_factory):
    folder = tmp_path_factory.mktemp("codec")
    WordCodec.learn([("so you open the door", "alors vous ouvrez la porte")])[0].save(folder)
    settings = {
        "mode": "words",
        "version": 1,
        "languages": ["en", "fr"],
        "capitalises": [False, False],
        "spaces": {"& word": "", "word &": " ", "“ word": " ", "word :": " "},
        "glyphs": {"“": "«", "”": "»", "‘": "'", "’": "'"},
    }
    (folder / SETTINGS_FILE).write_text(json.dumps(settings))
    return load_codec(folder, Vocabulary.of(WORDS))


@pytest.mark.parametrize(
    ("line", "tokens"),
    [
        ("<b>open</b> the &door", "<tag> open <tag> the & door"),
        ("<p>- op&en the **door**</p>", "open the door"),
    ],
)
def test_only_what_it_has_not_learnt_is_lifted(codec, line, tokens):
    assert codec.source_tokens(line) == tokens.split()


@pytest.mark.parametrize(
    ("line", "derivation", "expected"),
    [
        ("open the &door", "&:2 ouvrez:0 la:1 porte:3", "&ouvrez la porte"),
        ("open the &door", "ouvrez:0 la:1 porte:3 &:2", "ouvrez la &porte"),
        ("open the &door", "ouvrez:0 la:1 porte:3", "ouvrez la &porte"),
        ("open `%s'", "ouvrez:0 “:23 <placeholder>:23 ”:23", "ouvrez '%s'"),
        ("<b>door:</b>", "<tag>:0 porte:1 ::2 <tag>:3", "<b>porte :</b>"),
        ("door: You open", "porte:0 ::1 vous:2 ouvrez:3", "porte : vous ouvrez"),
        ("door: Open the door", "porte:0 ::1 ouvrez:2", "porte : Ouvrez"),
        ("the&nbsp; door", "la:0 et:1 <entity>:1 porte:2", "la&nbsp; porte"),
    ],
)
def test_its_derivations_are_mended(codec, line, derivation, expected):
    """Each target word is followed by the digits of its source positions."""
    parts = [each.rpartition(":") for each in derivation.split()]
    tokens = [TargetToken(word, list(map(int, covers))) for word, _, covers in parts]
    lexicon = {"You": {"vous": 0.8, "Vous": 0.2}}
    assert codec.restore(codec.prepare(line), [tokens], lambda w: lexicon.get(w, {})) == expected
