"""Glossaries, from the file to the output. All sample text is model-written."""

import json
import pickle

import openpyxl
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from translation.models import trained

from gapsmt import GapsmtError, Model
from gapsmt.cli.main import cli
from gapsmt.translation.glossary import Glossary
from gapsmt.translation.model import glossary_of, translator_of

LAMP = "Pierre n'éteint pas la lampe."
LONG = " ".join(f"mot{letter}{other}" for letter in "abcdefgh" for other in "abcdefghi")


@pytest.fixture(scope="module")
def raw(small_model):
    return Model.load(small_model)


@pytest.fixture(scope="module")
def tokenized(tmp_path_factory):
    pairs = [(a, a.upper()) for a in ("a", "b", "c", "d", "a b", "b c", "c d", "a b c d")]
    return trained(tmp_path_factory.mktemp("tokenized"), pairs, tokenized=True)


@pytest.fixture(scope="module")
def characters(tmp_path_factory):
    pairs = [(a, a) for a in ("the cat sat", "a cat scatters", "The cats. The hat", "猫が好き")]
    return trained(tmp_path_factory.mktemp("characters"), pairs, characters=True)


@pytest.mark.parametrize(
    ("glossary", "line", "expected"),
    [
        ({"lampe": "Tiffany light"}, LAMP, " Tiffany light"),
        ({"lampe": None}, LAMP, " lampe"),
        ({"lampe": "x", "la lampe": "that (old) thing"}, "la lampe", "that (old) thing"),
        ({"n' ◇ pas": "never"}, LAMP, "never"),
        ({"n’◇ pas": "never"}, LAMP, "never"),
        ({"la lampe": "our light"}, "La lampe", "Our light"),
        ({"la lampe": "macOS light"}, "La lampe", "macOS light"),
        ({"la lampe": "www.lamp.org"}, "La lampe", "www.lamp.org"),
        ({"la lampe": "our light"}, "LA LAMPE", "Our light"),
        ({"pierre": "stone", "Pierre": "Peter"}, LAMP, "Peter "),
        ({"Yahoo! Mail": None}, "Pierre n'éteint pas Yahoo! Mail.", " Yahoo! Mail"),
        ({"modèle 3": "Model Three"}, "modèle 3 et modèle 4", "Model Three et modèle 4"),
        ({"e\u0301teint": "dims"}, LAMP, "dims"),
        ({"lampe": "<number> & 3"}, LAMP, " <number> & 3"),
        ({"la": "l’"}, "la lampe", "l’lamp"),
        ({LONG: LONG.upper()}, f"Pierre {LONG} 7.", f"Pierre {LONG.upper()} 7."),
    ],
)
def test_raw_text(raw, glossary, line, expected):
    assert expected in raw.translate([line], glossary=glossary)[0]
    (best,) = raw.decode([line], nbest=5, glossary=glossary)
    assert best[0].text == raw.translate([line], glossary=glossary)[0]


def test_a_capital_inside_a_sentence_makes_another_word(raw):
    assert "stone" not in raw.translate(["la lampe de Pierre"], glossary={"pierre": "stone"})[0]


def test_a_first_word_is_not_an_acronym(raw):
    assert raw.translate(["La lampe"], glossary={"LA": "Los Angeles"}) == ["The lamp"]


@pytest.mark.parametrize(
    ("glossary", "line", "expected"),
    [
        ({"a ◇ c": "x ◇ y"}, "a b c", "x B y"),
        ({"a": "x ◇ y"}, "a b", "x B y"),
        ({"a": "x ◇ ◇ y"}, "a", "x y"),
        ({"a ◇ c": None}, "a b c", "a B c"),
        ({"a ◇ c": "x"}, "a b b c", "A B B C"),
        ({"a b": "x", "b c d": "y"}, "a b c d", "A y"),
        ({"a b": "x", "b c": "y"}, "a b c", "x C"),
        ({"A": "x"}, "a", "A"),
        ({"\\◇": "x \\◇"}, "a ◇", "A x ◇"),
        ({"a": "x\ny"}, "a", "x y"),
        ({f"a ◇ {LONG}": f"{LONG} ◇ y"}, f"a b {LONG}", f"{LONG} B y"),
    ],
)
def test_tokenized_text(tokenized, glossary, line, expected):
    assert tokenized.translate([line], glossary=glossary) == [expected]


@pytest.mark.parametrize(
    ("glossary", "line", "expected"),
    [
        ({"cat": "dog"}, "a cat scatters", "a dog scatters"),
        ({"the cat": "our dog"}, "The cat sat", "Our dog sat"),
        ({"猫": "犬"}, "猫が好き", "犬が好き"),
        ({"cats. The": "x"}, "The cats. The hat", "The x hat"),
        ({"c◇t": "b◇d"}, "the cat sat", "the bad sat"),
    ],
)
def test_characters(characters, glossary, line, expected):
    assert characters.translate([line], glossary=glossary) == [expected]


def side(words):
    word = st.sampled_from(words)
    inner = st.lists(st.one_of(word, word, st.just("◇")), max_size=8)
    return st.one_of(
        word, st.tuples(word, inner, word).map(lambda t: " ".join([t[0], *t[1], t[2]]))
    )


@settings(max_examples=150)
@given(st.dictionaries(side("ab"), side("xy"), max_size=5), st.text("ab", min_size=1, max_size=40))
def test_every_match_is_one_segment_of_every_translation(tokenized, terms, letters):
    codec, line = tokenized._stored.text.codec, " ".join(letters)
    matches = Glossary.of(terms, codec).matches(codec.prepare(line).sentences[0])
    for each in tokenized.decode([line], nbest=3, glossary=terms)[0]:
        targets = {
            s.source_positions: [each.target_tokens[at] for at in s.target_positions]
            for s in each.segments
        }
        assert sorted(at for positions in targets for at in positions) == [*range(len(letters))]
        for match in matches:
            assert targets[match.positions] == " ".join(match.term.target).split()


def test_tokens_are_the_users_own(raw):
    line = "La lampe 42 de www.a.fr Zoe\u0301"
    ((best,),) = raw.decode([line], glossary={"lampe": "Model 7"})
    assert best.source_tokens == tuple(line.split())
    assert best.target_tokens == tuple(best.text.split())
    assert {"42", "www.a.fr", "Zoe\u0301", "7"} <= {*best.target_tokens}
    assert best._model_tokens.count("<number>") == 2


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("g.tsv", "Pierre\nlampe\tlight\n"),
        ("g.txt", "lampe\tlight\ta note\nPierre\t\n"),
        ("g.txt", "lampe ||| light\nPierre\nAcme, Inc.\n"),
        ("g.txt", "lampe,light\nPierre\n"),
        ("g.csv", 'Pierre\n"Acme, Inc.",\nlampe, light\n'),
        ("g.csv", "Our terms;\n\nEnglish;Deutsch;Français\nlight;Licht;lampe\n;;Pierre\n"),
        ("g.csv", "sep=;\nnote;target;source\nx, y;light;lampe\n;;Pierre\n"),
        ("g.csv", "a\tb,c\nlampe\0,light\nPierre,\n"),
        ("g.tsv", "lampe;light\nPierre;\n"),
        ("g.csv", "lampe ||| light\nPierre\n"),
        ("g.csv", "1,lampe,light\n2,Pierre,\n"),
        ("g.xlsx", "fr,en\nlampe,light\nPierre"),
    ],
)
def test_files(raw, tmp_path, name, text):
    path = tmp_path / name
    if name.endswith("xlsx"):
        book = openpyxl.Workbook()
        for line in text.splitlines():
            book.active.append(line.split(","))
        book.save(path)
    else:
        path.write_text(text, encoding="utf-16", newline="\r\n")
    expected = raw.decode([LAMP], glossary={"lampe": "light", "Pierre": None})
    assert raw.decode([LAMP], glossary=path) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a\tb\n◇ c\td\n", "line 2: a term cannot start"),
        ("a" + " ◇" * 9 + " b\n", "line 1: a side has over 8 gaps"),
        ("Acme, Inc.\n", "line 1: this may be"),
        ("German\tItalian\na\tb\n", "line 1: the header names de, it"),
        ('<?xml version="1.0"?><martif/>', "is XML"),
    ],
)
def test_bad_files(raw, tmp_path, text, message):
    (tmp_path / "g.txt").write_text(text, encoding="utf-8")
    with pytest.raises(GapsmtError, match=message):
        raw.translate([], glossary=tmp_path / "g.txt")


@pytest.mark.parametrize("glossary", [["a"], {"a": 1}, {" ": "a"}, "no such file"])
def test_bad_arguments(raw, glossary):
    with pytest.raises(GapsmtError):
        raw.translate([LAMP], glossary=glossary)


def test_a_glossary_is_compiled_again_only_when_it_changes(raw, tmp_path):
    path, terms = tmp_path / "g.tsv", {"lampe": "light"}
    path.write_text("lampe\tlight\n")
    assert glossary_of(raw, path) is glossary_of(raw, path)
    path.write_text("lampe\tlantern\n")
    assert raw.translate(["lampe"], glossary=path) == ["lantern"]
    assert glossary_of(raw, terms) is glossary_of(raw, terms)
    terms["lampe"] = "torch"
    assert raw.translate(["lampe"], glossary=terms) == ["torch"]


def test_a_translator_pickles_with_its_glossary(raw):
    translator = translator_of(raw, None, None, 1, {"lampe": "light", LONG * 20: None})
    assert list(pickle.loads(pickle.dumps(translator)).texts(["lampe"])) == ["light"]


def test_command(small_model, tmp_path):
    (tmp_path / "g.tsv").write_text("lampe\tлампа\n", encoding="windows-1251")
    arguments = ["--model", small_model, "--glossary", tmp_path / "g.tsv", "--format", "jsonl"]
    (tmp_path / "in").write_text(LAMP, encoding="utf-8")
    arguments += ["--input", tmp_path / "in", "--output", tmp_path / "out", "--nbest", 3]
    result = CliRunner().invoke(cli, ["translate", *map(str, arguments), "--encoding", "cp1251"])
    assert result.exit_code == 0, result.output
    rows = [json.loads(row) for row in (tmp_path / "out").read_text("utf-8").splitlines()]
    assert ["лампа" in row["target_tokens"] for row in rows] == [True] * 3
