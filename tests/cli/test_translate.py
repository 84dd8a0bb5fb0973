"""`gapsmt translate` as a filter, and its formats."""

import json

import pytest
from cli.running import error_of, run, start, succeed

from gapsmt import Model

FRENCH = "Pierre n'éteint pas la lampe.\n\nIl mange le pain.\n"
ENGLISH = "Pierre does not switch the lamp off.\n\nHe eats the bread.\n"


@pytest.fixture
def translate(small_model):
    return lambda *flags: succeed("translate", "--model", small_model, *flags, stdin=FRENCH).stdout


def test_text_has_one_line_for_each_line_in(translate):
    assert translate() == translate("--format", "text") == ENGLISH


def test_files_in_and_out(translate, tmp_path):
    (tmp_path / "in").write_text(FRENCH, encoding="utf-16")
    assert translate("--input", tmp_path / "in", "--output", tmp_path / "out") == ""
    assert (tmp_path / "out").read_text() == ENGLISH


def test_jsonl_explains_each_score_and_tiles_both_sentences(translate, small_model):
    rows = list(map(json.loads, translate("--format", "jsonl").splitlines()))
    weights = Model.load(small_model).weights
    assert [(row["line"], row["translation"]) for row in rows] == [*enumerate(ENGLISH.splitlines())]
    for row in rows:
        total = sum(weights[name] * value for name, value in row["features"].items())
        assert row["score"] == pytest.approx(total)
        for side in "source", "target":
            positions = [at for each in row["segments"] for at in each[f"{side}_positions"]]
            assert sorted(positions) == list(range(len(row[f"{side}_tokens"])))


def test_moses_rows_agree_with_jsonl(translate):
    rows = list(map(json.loads, translate("--nbest", 3, "--format", "jsonl").splitlines()))
    moses = [row.split(" ||| ") for row in translate("--nbest", 3).splitlines()]
    assert [row["line"] for row in rows] == [0, 0, 0, 1, 2, 2, 2]
    assert rows[0]["score"] >= rows[1]["score"] >= rows[2]["score"]
    for row, (line, text, features, score) in zip(rows, moses, strict=True):
        assert (int(line), text) == (row["line"], row["translation"])
        assert float(score) == pytest.approx(row["score"], abs=1e-4)
        assert features.split()[::2] == [f"{name}=" for name in row["features"]]


def test_max_gaps_hides_gapped_bisegments(translate):
    def spans_gap(*flags):
        segments = json.loads(translate("--format", "jsonl", *flags).splitlines()[0])["segments"]
        return any(max(side) - min(side) >= len(side) for s in segments for side in s.values())

    assert spans_gap()
    assert not spans_gap("--max-gaps", 0)


def test_text_cannot_hold_a_list(small_model):
    result = run("translate", "--model", small_model, "--nbest", 2, "--format", "text")
    assert (result.exit_code, result.stdout) == (2, "")


def test_a_failure_leaves_the_old_output(small_model, tmp_path):
    (output := tmp_path / "out").write_text("old")
    flags = "--model", small_model, "--input", tmp_path / "absent", "--output", output
    assert "absent" in error_of("translate", *flags)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_each_line_is_answered_before_the_next_is_sent(small_model):
    with start("translate", "--model", small_model) as process:
        for french, english in zip(FRENCH.splitlines(), ENGLISH.splitlines(), strict=True):
            print(french, file=process.stdin, flush=True)
            assert process.stdout.readline() == f"{english}\n"
        process.stdin.close()
        assert process.wait() == 0


def test_a_closed_pipe_is_quiet(small_model, tmp_path):
    (tmp_path / "in").write_text(FRENCH * 5000, encoding="utf-8")
    with start("translate", "--model", small_model, "--input", tmp_path / "in") as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == ""
        assert process.wait() == 141
