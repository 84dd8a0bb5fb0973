import json

import numpy as np
import pytest
import sacrebleu
from click.testing import CliRunner

from gapsmt.cli.score import command
from gapsmt.files.lines import read_lines
from gapsmt.metrics.bootstrap import resample
from gapsmt.metrics.scoring import METRICS, score
from gapsmt.support.errors import GapsmtError

# Model-written.
OUTPUT = ["The cat sat on the mat.", "Éric scored 0 goals in 1,000 games &amp; left", "", "0 to 0"]
FIRST = ["the cat sat on a mat.", "éric scored 0 goals in 1,000 matches & left", "Yes!", "0 to 1"]
SECOND = ["A cat was sitting on the mat.", "He had 0 goals, and left.", "Yes.", "nil to 0"]


def values(*texts, **options):
    return {name: found.value for name, found in score(*texts, **options).items()}


@pytest.mark.parametrize(
    ("tokenized", "bleu", "nist"), [(True, 33.04, 7.2306), (False, 34.20, 7.3038)]
)
def test_the_published_scores_of_moses(shared, tokenized, bleu, nist):
    output = read_lines(shared / "peers" / "hansard-100k.moses.out")
    reference = read_lines(shared / "data" / "hansard" / "test.en")
    found = values(output, reference, metrics=["bleu", "nist"], tokenized=tokenized)
    assert (round(found["bleu"], 2), round(found["nist"], 4)) == (bleu, nist)


def test_nist_equals_mteval_on_case_entities_zeros_and_two_references():
    assert round(values(OUTPUT, FIRST, SECOND)["nist"], 4) == 4.4446  # from mteval-v13a.pl


def test_sacrebleu_s_metrics_keep_its_defaults():
    found = values(OUTPUT, FIRST, SECOND)
    assert list(found) == list(METRICS)
    for name in "bleu", "chrf", "ter":
        assert found[name] == getattr(sacrebleu, f"corpus_{name}")(OUTPUT, [FIRST, SECOND]).score


def test_tokenized_text_is_not_changed():
    raw, tokenized = (values(["A b c d e."], ["a b c d e ."], tokenized=t) for t in (False, True))
    assert (raw["wer"], tokenized["wer"]) == pytest.approx((100 / 6, 50))
    assert tokenized["ter"] == 50
    assert tokenized["nist"] < raw["nist"]


@pytest.mark.parametrize(
    ("output", "references", "expected"),
    [
        (["a b c", "d"], [["a b c", "d"]], (0, 0, 0, 0)),
        (["b a c d", "x"], [["a b c d", "x"]], (40, 40, 0, 50)),
        (["a a a a"], [["a b"]], (150, 150, 150, 100)),
        (["", "a"], [["a b", ""]], (150, 150, 150, 100)),
        (["a b", "c"], [["a x y", "c"], ["a b", "z"]], (50, 0, 0, 0)),
        (["a b"], [["a"], ["a b c"]], (100, 100 / 3, 100 / 3, 100)),
    ],
)
def test_error_rates(output, references, expected):
    found = values(output, *references, metrics=["wer", "mwer", "per", "ser"])
    assert tuple(found.values()) == pytest.approx(expected)


@pytest.mark.filterwarnings("error")
def test_blank_output_scores_nothing():
    found = values(["", ""], ["a b", "c"])
    assert list(found.values()) == [0, 0, 0, 100, 100, 100, 100, 100]


def test_the_bootstrap_of_a_mean_agrees_with_normal_theory():
    def mean(totals):
        return totals[..., 0] / totals[..., 1]

    common, noise = np.random.default_rng(1).normal(size=(2, 400))
    gains = (noise - noise.mean()) / noise.std() + 0.098  # 1.96 standard errors from 0
    old, new = (
        resample(np.stack([column, np.ones(400)], axis=1), mean)
        for column in (10 * common, 10 * common + gains)
    )
    comparison = new.against(old)
    assert comparison.interval == pytest.approx((0, 0.196), abs=0.015)
    assert comparison.p_value == pytest.approx(0.05, abs=0.02)
    assert old.against(new).p_value == comparison.p_value
    assert old.against(old).p_value == 1


@pytest.mark.parametrize(
    ("texts", "options", "message"),
    [
        (("a b", ["a", " ", "b"]), {}, "list of strings for translations"),
        ((["a"], "a"), {}, "list of strings for reference 1"),
        ((["a"], None), {}, "list of strings for reference 1"),
        ((["a"], ["a"]), {"metrics": "bleu"}, "list of strings for metrics"),
        ((["a"], [["a"]]), {}, "Item 1 of reference 1 is of type list"),
        ((["a"],), {}, "no reference"),
        (([], []), {}, "no text in reference 1"),
        ((["a", "b"], ["a"]), {}, "2 in translations, 1 in reference 1"),
        ((["a"], ["a"], ["a", "b"]), {}, "2 in reference 2"),
        ((["a"], ["a"]), {"baseline": []}, "0 in baseline"),
        ((["a"], ["a"]), {"metrics": ["meteor"]}, "Unknown metric 'meteor'"),
    ],
)
def test_bad_arguments(texts, options, message):
    with pytest.raises(GapsmtError, match=message):
        score(*texts, **options)


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {"out": OUTPUT * 5, "ref": FIRST * 5, "short": FIRST, "empty": [], "links": ["0-0 1-1"]}
    for name, lines in (files | {"gold": ["0-0 1-2"], "[red]out": FIRST * 5}).items():
        (tmp_path / name).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    return lambda line: CliRunner().invoke(command, line.split(), catch_exceptions=False).stdout


def test_the_command_compares_with_the_first_output(run):
    first, second = json.loads(run("--reference ref out [red]out --json --metric BLEU"))
    bleu = values(OUTPUT * 5, FIRST * 5)["bleu"]
    assert (first["hypothesis"], list(first["scores"])) == ("out", ["bleu"])
    assert (first["scores"]["bleu"]["value"], first["scores"]["bleu"]["comparison"]) == (bleu, None)
    assert second["scores"]["bleu"]["comparison"]["difference"] == pytest.approx(100 - bleu)
    table = run("--reference ref out [red]out")
    for part in f"{bleu:.2f}", "\n[red]out\n", "p = 0.001", "nrefs:1|case:lc|tok:13a":
        assert part in table


def test_the_command_scores_links(run):
    (row,) = json.loads(run("--reference gold links --metric aer --json"))
    assert row["scores"]["aer"]["value"] == 50


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--reference ref short", "4 in short, 20 in ref"),
        ("--reference ref out empty", "0 in empty, 20 in ref"),
        ("--reference empty empty", "no text in empty"),
        ("--reference ref missing", "missing"),
        ("--reference ref out --metric aer", "ref, line 1"),
        ("--reference gold links --metric aer --metric bleu", "no other --metric"),
        ("--reference ref out --swap", "--swap is for word links"),
    ],
)
def test_the_command_names_what_is_wrong(run, line, message):
    with pytest.raises(GapsmtError, match=message):
        run(line)
