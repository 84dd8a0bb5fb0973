"""Strategies as users meet them: in the API, on the command line and in the docs."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from gapsmt import GapsmtError, Model, framework
from gapsmt.cli.translate import command
from gapsmt.decoder.plain import budget
from gapsmt.decoder.plain.strategies import STRATEGIES

DOCS = Path(__file__).resolve().parents[2] / "docs" / "research/strategies.md"
LINES = ["Pierre n'éteint pas la lampe.", "", "Zorglub mange 12 pains. Il dort."]


@pytest.fixture(scope="module")
def model(small_model):
    return Model.load(small_model)


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("options", [{}, {"max_gaps": 0}, {"glossary": {"lampe": "torch"}}])
def test_every_strategy_agrees_with_a_wide_beam(model, strategy, options):
    expected = model.decode(LINES, beam=1000, **options)
    found = model.decode(LINES, strategy=strategy, **options)
    assert [best[0].score for best in found] == pytest.approx([b[0].score for b in expected], 1e-5)
    assert model.translate(LINES, strategy=strategy, **options) == [b[0].text for b in expected]


def test_exact_lists_are_full_and_never_under_a_narrow_beam(model, small_corpus):
    lines = (small_corpus / "tune.fr").read_text(encoding="utf-8").splitlines()[:25]
    narrow, best = (model.decode(lines, nbest=2, beam=1, strategy=s) for s in ("beam", "astar"))
    assert all(b[0].score >= n[0].score - 1e-4 for b, n in zip(best, narrow, strict=True))
    assert sum(map(len, best)) == 2 * len(lines)


def test_an_unknown_strategy_is_refused(model):
    with pytest.raises(GapsmtError, match="Use beam, astar, multistack, exact"):
        model.translate(LINES, strategy="a*")


def test_the_command_offers_each_strategy(small_model):
    option = next(each for each in command.params if each.name == "strategy")
    assert set(option.type.choices) == {"beam", *STRATEGIES}
    flags = ["--model", str(small_model), "--strategy", "exact", "--format", "jsonl"]
    output = CliRunner().invoke(command, flags, input="\n".join(LINES)).stdout
    rows = list(map(json.loads, output.splitlines()))
    assert [row["line"] for row in rows] == [0, 1, 2]
    assert rows[0]["translation"] == "Pierre does not switch the lamp off."


def test_the_line_that_is_past_the_budget_is_named(model, small_model, monkeypatch):
    monkeypatch.setattr(budget, "HYPOTHESES", 2)
    lines = ["Zorglub", "", LINES[2]]
    with pytest.raises(framework.BudgetError, match=r"^Line 3: The exact search"):
        model.translate(lines, strategy="astar")
    flags = ["--model", str(small_model), "--strategy", "exact"]
    result = CliRunner().invoke(command, flags, input="\n".join(lines))
    assert result.stdout == "Zorglub\n\n"
    assert str(result.exception).startswith("Standard input, line 3: The exact search")


def test_the_beam_imports_none_of_this(small_model):
    arguments = "-X", "importtime", "-m", "gapsmt", "translate", "--model", small_model
    result = subprocess.run(
        [sys.executable, *arguments], input=b"Il dort.\n", capture_output=True, check=True
    )
    assert b"gapsmt.decoder.batch" in result.stderr
    assert not re.search(rb"gapsmt\.(framework|decoder\.plain)", result.stderr)


def test_the_docs_state_the_budget():
    text = " ".join(DOCS.read_text(encoding="utf-8").split())
    assert f"{budget.HYPOTHESES:,} hypotheses and make {budget.LOOK_UPS:,} n-gram" in text
