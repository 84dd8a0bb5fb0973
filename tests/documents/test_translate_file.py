"""With a model, from the command line and from Python."""

import gzip
import json
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

import gapsmt
from gapsmt.cli.main import cli

FRENCH, ENGLISH = "Il mange le pain.", "He eats the bread."
HEADER = 'msgid ""\nmsgstr "Language: en\\nContent-Type: text/plain; charset=UTF-8\\n"\n'
PO = f'{HEADER}msgid "{FRENCH}"\nmsgstr ""\n'


@pytest.fixture
def run(small_model, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(words, files, **options):
        for name, text in files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_bytes(text.encode() if isinstance(text, str) else text)
        return CliRunner().invoke(cli, [*words.split(), "--model", str(small_model)], **options)

    return run


def read(name):
    return Path(name).read_text(encoding="utf-8")


def test_one_file(run, small_corpus):
    seen, its = (read(small_corpus / f"train.{code}").splitlines()[0] for code in ("fr", "en"))
    result = run("translate-file a.md --output b.md", {"a.md": f"# {FRENCH}\n\nZorglub\n- {seen}"})
    assert read("b.md") == f"# {ENGLISH}\n\nZorglub\n- {its}"
    assert "1 exact match, 2 translations, 1 unknown word (Zorglub)." in result.stderr


def test_formatting_follows_its_words(run):
    result = run("translate-file - --output -", {}, input="<html>Il mange le <b>pain</b>.")
    assert result.stdout == "<html>He eats the <b>bread</b>."


def test_several_files_go_into_a_folder_even_if_one_is_damaged(run):
    files = {"in/a.txt": FRENCH, "in/sub/a.txt.gz": gzip.compress(FRENCH.encode()), "b.json": "{"}
    for _ in range(2):
        result = run("translate-file b.json in --output in/en", files)
    assert (result.exit_code, result.stderr.count("not valid JSON")) == (1, 1)
    assert read("in/en/a.txt") == gzip.decompress(Path("in/en/sub/a.txt.gz").read_bytes()).decode()
    assert sorted(path.name for path in Path("in/en").iterdir()) == ["a.txt", "sub"]
    run("translate-file x/a.txt y/a.txt --output out", {"x/a.txt": FRENCH, "y/a.txt": "1"})
    assert (read("out/x/a.txt"), read("out/y/a.txt")) == (ENGLISH, "1")


@pytest.mark.parametrize("output", ["a.po", ".", "link.po"])
def test_the_input_is_replaced_only_on_request(run, output):
    Path("link.po").symlink_to("a.po")
    assert "--overwrite" in run(f"translate-file a.po --output {output}", {"a.po": PO}).stderr
    assert read("a.po") == PO
    run(f"translate-file a.po --output {output} --overwrite", {})
    assert read("a.po") == f'{HEADER}#, fuzzy\nmsgid "{FRENCH}"\nmsgstr "{ENGLISH}"\n'


def test_a_message_keeps_its_line_breaks(small_model, tmp_path):
    (tmp_path / "a.json").write_text(json.dumps([f" {FRENCH}\n\n\t{FRENCH}\n"]))
    output = tmp_path / "b.json"
    results = gapsmt.translate_file(gapsmt.Model.load(small_model), tmp_path / "a.json", output)
    assert json.loads(read(output)) == [f" {ENGLISH}\n\n\t{ENGLISH}\n"]
    assert results[output].translations == (f"{ENGLISH}\n\n\t{ENGLISH}",)


@pytest.mark.parametrize(
    ("source", "target"),
    [
        ("Il pleut.\n\nSortir ?", "It is raining hard today.\n\nGo out?"),
        ("Options :\n  -a   tout\n  -b   rien du tout", "Flags:\n  -a   all of it\n  -b   none"),
    ],
)
def test_a_message_of_several_lines_comes_whole_from_the_memory(model_copy, source, target):
    model = gapsmt.Model.load(model_copy)
    model.learn([[" ".join(map(str.strip, re.split("\n+", text))) for text in (source, target)]])
    result = gapsmt.Document(json.dumps([source]).encode(), "a.json").translate(model)
    assert (result.translations, result.exact_matches) == ((target,), 1)


def test_a_pattern_keeps_its_folders_and_a_file_counts_once(run):
    for _ in range(2):
        result = run("translate-file **/*.txt ./a.txt --output out", {"a.txt": "a", "x/b.txt": "b"})
        assert "In all, 2 files" in result.stderr
    assert sorted(map(str, Path("out").rglob("*.txt"))) == ["out/a.txt", "out/x/b.txt"]


def test_the_output_is_never_the_glossary(run):
    files = {"a.txt": FRENCH, "terms": "pain\tloaf\n"}
    result = run("translate-file a.txt --glossary terms --output terms --overwrite", files)
    assert (result.exit_code, read("terms")) == (1, files["terms"])


def test_a_wrong_output_is_reported_before_any_work(run, monkeypatch):
    monkeypatch.delattr(gapsmt.Document, "translate")
    assert "Create its folder" in run("translate-file a --output no/a", {"a": FRENCH}).stderr


def test_a_message_that_would_break_its_program_is_left_empty(run):
    catalogue = f'{HEADER}#, c-format\nmsgid "{FRENCH}"\nmsgstr ""\n'
    files = {"a.po": catalogue, "terms.tsv": "pain\t%s bread\n"}
    assert (
        "1 left empty"
        in run("translate-file a.po --output b.po --glossary terms.tsv", files).stderr
    )
    assert read("b.po") == catalogue


def test_an_exact_match_that_drops_an_argument_gives_way_to_the_search(tmp_path):
    (tmp_path / "a.tsv").write_text("%d chat\tone cat\nchat\tcat\n%d chats\t%d cats\n")
    model = gapsmt.train(tmp_path / "m", corpus=tmp_path / "a.tsv", tune=False, jobs=1)
    entry = b'#, c-format\nmsgid "%d chat"\nmsgstr ""\n'
    assert gapsmt.Document(entry[12:], "a.po").translate(model).translations == ("one cat",)
    assert "%d" in gapsmt.Document(entry, "a.po").translate(model).translations[0]


TBX_2008 = """<martif xml:lang="en"><termEntry>
<langSet xml:lang="en"><tig><term>loaf</term><termNote>deprecatedTerm-admn-sts</termNote></tig>
<ntig><termGrp><term>the baguette</term></termGrp></ntig></langSet>
<langSet xml:lang="de"><tig><term>Brot</term></tig></langSet>
<langSet xml:lang="fr-FR"><tig><term>miche</term></tig><tig><term>le pain</term></tig></langSet>
</termEntry></martif>"""
TBX_2019 = """<?xml version="1.0"?><tbx><conceptEntry>
<langSec xml:lang="fr"><termSec><term>le pain</term></termSec></langSec>
<langSec xml:lang="en"><termSec><term>loaf</term></termSec>
<termSec><term>the baguette</term><termNote>preferredTerm-admn-sts</termNote></termSec></langSec>
</conceptEntry></tbx>"""


@pytest.mark.parametrize("terms", [TBX_2008, TBX_2019])
def test_a_tbx_glossary(run, terms):
    words = "translate-file a.txt --output - --glossary terms"
    assert run(words, {"a.txt": FRENCH, "terms": terms}).stdout == "He eats the baguette."
    assert "model is from fr to en" in run(words, {"terms": terms.replace('"fr', '"it')}).stderr


@pytest.mark.parametrize(
    ("name", "text", "warns"),
    [
        ("a.md", FRENCH, True),
        ("a", PO, True),
        ("a", "<html>", True),
        ("a.txt", "# <b>Il</b>", False),
    ],
)
def test_translate_warns_of_a_document(run, name, text, warns):
    result = run(f"translate --input {name}", {name: text})
    assert (result.exit_code, len(result.stdout.splitlines())) == (0, len(text.splitlines()))
    assert ("translate-file" in result.stderr) == warns
