"""Slips at the command line: each gets a message that names it, and nothing else is said."""

import json
import os
import re
import sys

import pytest
from cli.running import contents, error_of, run, sides, start, succeed, write_pairs

import gapsmt
from gapsmt.cli import display

TRAIN = "train --source c.fr --target c.en --model new"
TRANSLATE = "translate --model {model}"


@pytest.fixture
def command(small_model, tmp_path, monkeypatch):
    """The words of a command line, to be run beside the corpus c.fr and c.en."""
    write_pairs(tmp_path, [("Il mange le pain.", "He eats the bread.")], "c")
    monkeypatch.chdir(tmp_path)
    return lambda line: [word.format(model=small_model, empty="") for word in line.split()]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{TRANSLATE} --beam 0", "'--beam': give 1 or more"),
        (f"{TRANSLATE} --beam 100001", "--beam: over the limit on beam size"),
        (f"{TRANSLATE} --nbest 100001", "--nbest: over the limit on n-best size"),
        (f"{TRANSLATE} --jobs 100000", "--jobs: over the limit on jobs"),
        ("tune --model {model} --source c.fr --target c.en --restarts 100001", "limit on restarts"),
        (f"{TRANSLATE} --input {{empty}}", "'--input': the name is empty"),
        ("train --source c.fr --target c.en --model {empty}", "'--model': the name is empty"),
        (f"{TRANSLATE} --output new/", "the name of a folder"),
        ("explain --model {model} mange --output new.png", "no .png format"),
        (f"{TRAIN} --max-gaps 0 --gap-width 33", "Lower --gap-width"),
        (f"{TRAIN} --columns 1,2", "Name it with --corpus"),
        (f"{TRAIN} --lm - --lm-text -", "only once"),
        (f"{TRAIN} --alignments - --tune-source - --tune-target c.en", "only once"),
        ("align --source - --target c.en --alignments -", "only once"),
    ],
)
def test_a_slip_is_named_and_writes_nothing(command, tmp_path, line, message):
    result = run(*command(line), stdin="")
    assert result.exit_code in (1, 2)
    assert message in result.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["c.en", "c.fr"]


def test_the_api_has_the_same_limits_and_checks(small_model):
    model = gapsmt.Model.load(small_model)
    with pytest.raises(gapsmt.GapsmtError, match="limit on jobs"):
        model.translate(["Il mange."], jobs=100_000)
    with pytest.raises(gapsmt.GapsmtError, match="Expected lines, but got NoneType"):
        model.translate(None)


def test_the_list_of_commands_cuts_no_description_short():
    assert not re.search(r"\w\.\.\.$", succeed("--help").stdout, re.MULTILINE)


@pytest.mark.parametrize(
    "line",
    [
        f"{TRANSLATE} --input c.fr --output out",
        "refine --model {model} --input c.fr",
        "explain --model {model} --input c.fr",
        "score --reference c.en c.en",
    ],
)
def test_a_result_comes_without_times(command, line, monkeypatch):
    monkeypatch.setattr(display, "_WORTH_A_LINE", 0)
    assert succeed(*command(line)).stderr == ""


def test_training_says_its_direction_and_its_times(command, tmp_path, monkeypatch):
    monkeypatch.setattr(display, "_WORTH_A_LINE", 0)
    (tmp_path / "c.tsv").write_text("English\tFrench\nyes\toui\nno\tnon\n")
    notes = succeed(*command("train --corpus c.tsv --model new --preset paper")).stderr
    assert "Training en -> fr on 2 pairs." in notes
    assert re.search(r"Reading the corpus: \d+ s", notes)


def test_a_bank_alone_records_what_training_does(command, tmp_path):
    records = []
    for name in "bank build", "train":
        succeed(*command(f"{name} --source c.fr --target c.en --model new --preset paper"))
        records.append(json.loads((tmp_path / "new/manifest.json").read_bytes())["training"])
    assert records[0] == records[1]
    assert records[0]["symmetrization"] == "grow-diag-final-and"


@pytest.mark.parametrize(
    ("source", "target", "warnings"),
    [
        ("tune.fr", "tune.en", []),
        ("tune.en", "tune.fr", ["The tuning set's source"]),
        ("train.fr", "train.en", ["The corpus has 5"]),
    ],
)
def test_a_poor_tuning_set_is_pointed_out(small_corpus, tmp_path, source, target, warnings):
    flags = [*sides(small_corpus, "train"), "--model", tmp_path / "new", "--preset", "paper"]
    for flag, name in ("--tune-source", source), ("--tune-target", target):
        lines = (small_corpus / name).read_bytes().splitlines(keepends=True)
        (tmp_path / name).write_bytes(b"".join(lines[:5]))
        flags += flag, tmp_path / name
    notes = succeed("train", *flags, "--alignments", small_corpus / "train.links").stderr
    assert re.findall(r"Warning: (\S+ \S+ \S+ \S+)", notes) == warnings


@pytest.mark.skipif(sys.platform == "win32", reason="needs to close a descriptor")
@pytest.mark.parametrize(
    ("line", "errors"),
    [
        (f"{TRANSLATE} --input c.fr --output out", ""),
        ("bank table --model {model}", "Error: Standard output is closed. Name a file to write.\n"),
    ],
)
def test_a_closed_standard_output_matters_only_if_it_is_needed(command, line, errors):
    with start(*command(line), preexec_fn=lambda: os.close(1)) as process:
        assert process.stderr.read() == errors
        assert process.wait() == bool(errors)


def test_help_is_written_where_the_code_page_lacks_the_gap_sign():
    with start("translate", "--help", env=os.environ | {"PYTHONIOENCODING": "cp1252"}) as process:
        assert "◇" in process.stdout.read()


@pytest.mark.parametrize(
    "line",
    [
        "translate --model model --input c.fr --output model/learnt.jsonl",
        "translate --model {model} --input c.fr --output model/manifest.json",
        "translate --model model --input c.fr --output link",
        "translate-file c.fr --model model --overwrite --output model/manifest.json",
        "translate-file c.fr --model model --output model/learnt.jsonl/",
        "refine --model model --input c.fr --output model/word-based.json",
        "explain --model model mange --output model/BANK/checksums.json",
        "bank export --model model --output model/BANK/new.txt",
        "memory export --model model --output model/Learnt.JSONL",
        "lm estimate c.en --output model/.lock",
        "align-sentences --source c.fr --target c.en --output model/BANK/../manifest.json",
    ],
)
def test_no_output_damages_a_model(line, command, model_copy, tmp_path):
    (tmp_path / "link").symlink_to(model_copy / "learnt.jsonl")
    before, bank = contents(model_copy), next(model_copy.glob("bank-*")).name
    assert "would damage the model in" in error_of(*command(line.replace("BANK", bank)))
    assert contents(model_copy) == before


@pytest.mark.parametrize("name", ["model/test.out", "manifest.json"])
def test_an_output_may_lie_beside_a_model_or_have_a_name_like_its_own(name, command, model_copy):
    for _ in range(2):
        succeed(*command(f"translate --model model --input c.fr --output {name}"))
    assert (model_copy.parent / name).read_text(encoding="utf-8") == "He eats the bread.\n"
