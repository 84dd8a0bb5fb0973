"""The forms that Moses's files take, and those that are refused."""

import gzip
import re

import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from twins import moses

import gapsmt
from gapsmt.cli.main import cli
from gapsmt.text.moses import escape, unescape, unescape_distinct

OLD_INI = """\
[ttable-file]
{table_type}0 0 2 table  # a comment
[ttable-limit]
20
0
[lmodel-file]
8 0 2 lm
[distortion-file]
0-0 msd-fe 3 reordering
[weight-d]
0.1
0.6
0.7
0.8
[weight-l]
0.5
[weight-t]
0.4
0.3
[weight-w]
-0.3
[weight-p]
0.2
[distortion-limit]
6
"""
REORDERING = "le ||| the ||| 0.2 0.3 0.5\nchat ||| cat ||| 0.1 0.6 0.3\n"


def imported(folder, **files):
    return gapsmt.import_moses(moses.write_model(folder, **files), folder / "model")


def scored(model, line="le chat dort"):
    return [(each.text, round(each.score, 4)) for each in model.decode([line], nbest=6)[0]]


@pytest.mark.parametrize("table_type", ["0 ", ""])
def test_the_old_syntax_gives_the_same_model(tmp_path, table_type):
    old = OLD_INI.format(table_type=table_type)
    new = moses.with_reordering("msd-fe", [0.6, 0.7, 0.8])
    models = [
        imported(tmp_path / name, ini=ini, reordering=REORDERING)
        for name, ini in [("old", old), ("new", new)]
    ]
    assert scored(models[0]) == scored(models[1])
    assert models[0].weights["LexicalReordering0[2]"] == 0.8


def test_compressed_and_windows_files_and_a_path_without_its_ending(tmp_path):
    expected = scored(imported(tmp_path / "plain"))
    ini = moses.write_model(tmp_path / "odd", "\ufeff" + moses.INI.replace("\n", "\r\n"))
    (ini.parent / "table").unlink()
    table = "\r\nle|||the|||0.5\t0.5|||0-0|||1 1 1\r\n\r\n  chat  ||| cat ||| 5e-1 .5 ||| ||| |||"
    (ini.parent / "table.gz").write_bytes(gzip.compress(table.encode()))
    assert scored(gapsmt.import_moses(ini, tmp_path / "model")) == expected


def test_no_language_model_or_two(tmp_path):
    none = imported(tmp_path / "0", ini=moses.INI.replace("KENLM", "#"))
    assert none.translate(["le chat"]) == ["the cat"]
    ini = moses.INI.replace("[weight]", "KENLM path=other\n[weight]\nKENLM0= 1")
    two = imported(tmp_path / "2", ini=ini, other=moses.arpa(["dog", "cat"]))
    features = two.decode(["le chat"])[0][0].features
    assert features["KENLM0"] / features["LM0"] == pytest.approx(5 / 3)


def test_an_empty_reordering_table_and_overlong_rows(tmp_path, caplog):
    table = moses.TABLE + f"le ||| {'x ' * 33}||| 1 1\n ||| x ||| 1 1\nun ||| {'x ' * 32}||| 1 1\n"
    ini = moses.with_reordering("msd-fe", [1, 1, 1])
    model = imported(tmp_path, ini=ini, table=table, reordering="")
    assert model.translate(["le chat", "un"]) == ["the cat", " ".join("x" * 32)]
    assert "Left out 1 rows" in caplog.text


ESCAPED = "l&apos; ||| &quot; ||| 1 1\n&#124; ||| &lt;s&gt; &amp; ||| 1 1\n◇ ||| &#91; ||| 1 1\n"


@pytest.mark.parametrize("spelling", [escape, lambda word: word.replace("<s>", "&lt;s&gt;")])
def test_input_and_language_model_may_be_escaped_or_not(tmp_path, spelling):
    lm = moses.arpa([spelling(word) for word in ['"', "<s>", "&", "["]])
    model = imported(tmp_path, table=ESCAPED, lm=lm)
    plain, escaped = (best for (best,) in model.decode(["l' | ◇", "l&apos; &#124; ◇"]))
    assert plain.text == escaped.text == '" <s> & ['
    assert plain.features["LM0"] == escaped.features["LM0"] == pytest.approx(-5 * 2.302585)
    assert model.translate(["R&amp;D R&D"]) == ["R&amp;D R&D"]


def test_words_that_differ_only_by_an_escape_stay_apart(tmp_path):
    model = imported(tmp_path, table="& ||| &amp; ||| 1 1\n&amp; ||| & ||| 1 1\n")
    assert model.translate(["&", "&amp;"]) == ["&amp;", "&"]


WORDS = st.lists(st.sampled_from([*"&|'[ \n;", "amp;", "&amp;", "#124;"]) | st.text(max_size=1))


@given(st.sets(WORDS.map("".join), max_size=8))
def test_escapes_lose_nothing(words):
    words = sorted(words)
    assert [unescape(escape(word)) for word in words] == words
    assert unescape_distinct(list(map(escape, words))) == words
    assert len(set(unescape_distinct(words))) == len(words)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("PhraseDictionaryMemory", "ProbingPT", "line 12: ProbingPT: binary.*text table"),
        ("PhraseDictionaryMemory", "PhraseDictionaryCompact", "line 12: .*Compact: binary"),
        ("path=table", "path=compact", "line 12: compact is not a text file"),
        ("path=table", "path=gone", "line 12: .*gone does not exist"),
        ("path=table", "", "line 12: TM0 has no file"),
        ("path=lm", "path=binary", "binary is a KenLM binary.*ARPA"),
        ("output-factor=0", "output-factor=0,1", "line 12: output-factor=0,1: factored"),
        ("[input-factors]\n0", "[input-factors]\n0\n1", "line 3: .*factored.*gapsmt train"),
        ("PhrasePenalty\n", "Generation\n", "line 10: Generation: factored"),
        ("PhrasePenalty\n", "OpSequenceModel\n", "line 10: OpSequenceModel: .*Remove it"),
        ("PhrasePenalty\n", "PhraseDictionaryMemory\n", "line 12: a second phrase table"),
        ("PhrasePenalty\n", "LexicalReordering type=msd-e\n", "line 10: 'msd-e' is no type"),
        ("[mapping]", "[search-algorithm]\n3\n[mapping]", "line 3: .*syntax models"),
        ("[mapping]", "[inputtype]\n2\n[mapping]", "line 3: .*lattice"),
        ("[mapping]", "[weight-file]\nsparse\n[mapping]", r"line 3: \[weight-file\]"),
        ("[mapping]", "[weight-t]\n1\n[mapping]", "line 3: .*old syntax"),
        ("order=2", "oov-feature=1", "line 13: oov-feature=1: "),
        ("TM0= 0.4 0.3", "TM0= 0.4", "line 12: TM0 has 2 scores and 1 weights"),
        ("LM0= 0.5", "", "line 13: LM0 has 1 scores and 0 weights"),
        ("LM0= 0.5", "LM0= nan", "line 19: 'nan' is not a usable number"),
        ("name=LM0", "name=TM0", "line 13: the name TM0 is taken"),
        ("\n6\n", "\nsix\n", "line 6: 'six' is not a whole number"),
        (moses.INI, "", "names no phrase table"),
        (moses.INI, moses.TABLE, "line 1: expected a heading"),
        (moses.INI, OLD_INI.format(table_type="1 "), "line 2: PhraseDictionaryBinary: binary"),
        (moses.INI, OLD_INI.format(table_type="") + "[weight-t]\n1", "line 27: no table takes"),
    ],
    ids=lambda text: text[:20],
)
def test_refusals_name_the_line_and_the_cause(tmp_path, old, new, message):
    others = {"compact.minphr": "", "binary": "mmap lm http"}
    with pytest.raises(gapsmt.GapsmtError, match=message):
        imported(tmp_path, ini=moses.INI.replace(old, new), **others)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (moses.TABLE + "\nun ||| a\n", ", line 4: expected `source ||| target ||| scores`"),
        (moses.TABLE + "un ||| a ||| 1\n", ", line 3: 1 scores, where moses.ini says 2"),
        (moses.TABLE + "un ||| a ||| 1 -2.3\n", ", line 3: '-2.3' is not a probability"),
        (moses.TABLE + "un ||| a ||| one 1\n", ", line 3: 'one' is not a probability"),
        ("le [X] ||| the [X] ||| 1 1\n", ", line 1: hierarchical and syntax models"),
        ("\n", " has no usable phrase pairs"),
    ],
)
def test_a_bad_table_leaves_the_old_model_whole(tmp_path, table, message):
    before = scored(imported(tmp_path))
    with pytest.raises(gapsmt.GapsmtError, match=re.escape(f"table{message}")):
        imported(tmp_path, table=table)
    assert scored(gapsmt.Model.load(tmp_path / "model")) == before
    assert not list((tmp_path / "model").glob("*.part"))


PIECES = ["", "\n", "0", "-1", "99999999999", "1e99", "x", "=", "[", "|||", "\0", "path=.", "#"]


@settings(max_examples=80)
@given(st.data())
def test_any_damage_gives_a_model_or_a_clear_error(tmp_path_factory, data):
    new = moses.with_reordering("msd-fe", [1, 1, 1])
    ini = data.draw(st.sampled_from([new, OLD_INI.format(table_type="0 ")]))
    files = {"ini": ini, "table": moses.TABLE, "reordering": REORDERING}
    name = data.draw(st.sampled_from(["ini", *files]))
    pieces = re.split(r"([\s=])", files[name])
    pieces[data.draw(st.integers(0, len(pieces) - 1))] = data.draw(st.sampled_from(PIECES))
    folder = tmp_path_factory.mktemp("damage")
    try:
        model = imported(folder, **files | {name: "".join(pieces)})
    except gapsmt.GapsmtError as error:
        assert str(folder) in str(error)
    else:
        assert len(model.translate(["le chat"])) == 1


def test_the_command_warns_of_what_it_ignores_and_writes_rows_as_moses_does(tmp_path):
    ini = moses.INI.replace("[distortion-limit]\n6", "[drop-unknown]\n1")
    path, model = str(moses.write_model(tmp_path, ini, ESCAPED)), str(tmp_path / "model")
    notes = CliRunner().invoke(cli, ["import", path, "--model", model]).stderr
    assert "line 5: [drop-unknown] is ignored" in notes
    assert "jumps of over 64 words" in notes
    row = (
        CliRunner().invoke(cli, ["translate", "--model", model, "--format", "moses"], "|\n").stdout
    )
    assert row.startswith("0 ||| <s> &amp; ||| UnknownWordPenalty0= 0 WordPenalty0= -2 ")
    assert " TM0= 0 0 LM0= -16.1181 ||| " in row


def test_tuning_keeps_the_weights_that_are_not_tuneable(tmp_path):
    ini = moses.INI.replace("order=2", "order=2 tuneable=false").replace("LM0= 0.5", "LM0= 0.01")
    ini = ini.replace("num-features=2", "num-features=2 tuneable-components=1,0")
    table = moses.TABLE + "le ||| it ||| 0.9 0.5\ndort ||| sleeps ||| 0.5 0.5\n"
    model = imported(tmp_path, ini=ini, table=table, lm=moses.arpa(["the", "cat", "sleeps"]))
    assert model.translate(["le chat"]) == ["it cat"]
    source, target = tmp_path / "source", tmp_path / "target"
    source.write_text("le chat dort dort\n" * 30)
    target.write_text("the cat sleeps sleeps\n" * 30)
    tuned = gapsmt.tune(model.path, source=source, target=target)
    assert tuned.translate(["le chat"]) == ["the cat"]
    assert (tuned.weights["LM0"], tuned.weights["TM0[1]"]) == (0.01, 0.3)
