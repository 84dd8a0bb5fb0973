"""What an explanation says, checked against the model and its corpus."""

import re
import xml.etree.ElementTree as ET
from dataclasses import replace

import pytest
import sacrebleu
from cli.running import error_of, succeed
from rich.cells import cell_len

import gapsmt
from gapsmt import GapsmtError, explain
from gapsmt.bank.bank import BankLayout
from gapsmt.bank.orientations import ORIENTATION_MODELS, Step, orientation_triggers, trigger
from gapsmt.decoder.system import COUNTED_FEATURES, COUNTERS
from gapsmt.explanation.features import meanings, short_names
from gapsmt.training.recipes import DEFAULT
from gapsmt.training.stages import EXTRA_LANGUAGE_MODEL

LINE = "Pierre n'éteint pas la lampe."


def rows(explanation, name):
    """The text of each cell of the first table of this name."""
    table = next(each for each in explanation._blocks if getattr(each, "name", "") == name)
    return [
        ["".join(span.text for span in cell) for cell in row if isinstance(cell, list)]
        for row in table.rows
    ]


def number(text):
    return float(text.replace("−", "-"))


def lines_of(path):
    return path.read_text(encoding="utf-8").splitlines()


def test_the_target_fills_up(model):
    so_far = [row[2] for row in rows(explain(model, LINE), "steps")]
    assert any(text.endswith("switch ◇ ◇ off") for text in so_far)
    assert so_far[-1] == "Pierre does not switch the lamp off ."


def test_counts_are_those_of_the_corpus_in_every_sentence_of_a_line(model, small_corpus):
    explanation = explain(model, "Zorglub mange le pain. Pierre", glossary={"le pain": "a loaf"})
    seen = {row[1]: row[3] for row in rows(explanation, "steps")}
    assert (seen["Zorglub"], seen["le pain"]) == ("copied", "glossary")
    assert seen["Pierre"] == f"{(small_corpus / 'train.fr').read_text('utf-8').count('Pierre')}×"


def test_features_add_up_to_the_score(model):
    ((best,),) = model.decode([LINE])
    *table, last = rows(explain(model, LINE), "features")
    products = {row[0].split()[-1]: number(row[3]) for row in table if row[1]}
    expected = {name: value * model.weights[name] for name, value in best.features.items() if value}
    assert products == pytest.approx(expected, abs=0.006)
    assert sum(number(row[3]) for row in table if not row[1]) == pytest.approx(best.score, abs=0.03)
    assert number(last[3]) == pytest.approx(best.score, abs=0.006)


def test_a_runner_up_names_the_feature_that_cost_it_most(model):
    ((best, *others),) = model.decode([LINE], nbest=4)
    names = short_names(meanings(model._stored.system))
    assert others
    for other, row in zip(others, rows(explain(model, LINE, nbest=4), "rivals"), strict=True):
        changes = {n: w * (other.features[n] - best.features[n]) for n, w in model.weights.items()}
        assert number(row[0]) == pytest.approx(other.score - best.score, abs=0.006)
        assert row[2].startswith(names[min(changes, key=changes.get)] + "\xa0−")


def test_each_feature_of_the_default_model_has_its_own_label(model):
    system = model._stored.system
    streams = dict.fromkeys([*DEFAULT.streams, EXTRA_LANGUAGE_MODEL])
    counted = {name: terms for name, terms in COUNTED_FEATURES.items() if name in DEFAULT.weights}
    bank = replace(system.bank, layout=DEFAULT.bank.layout)
    named = meanings(replace(system, bank=bank, streams=streams, counted=counted))
    assert len({each.wording for each in named.values()}) == len(DEFAULT.weights) + 1


def test_features_are_grouped_by_kind_whatever_their_names(model):
    system, triggers = model._stored.system, orientation_triggers(list(ORIENTATION_MODELS))
    triggers["LR0[3]"] = trigger("forward", Step.SWAP)
    layout = BankLayout({"TM0[0]": 0, "TM0[1]": 0}, triggers)
    named = meanings(
        replace(
            system,
            bank=replace(system.bank, layout=layout),
            counted={"Distortion0": {"jumps": -1}} | {name: {name: 1} for name in COUNTERS},
            streams={"LM0": system.streams["language_model"]},
        )
    )
    groups = [named[name].group for name in ("TM0[0]", "Distortion0", "LM0")]
    assert groups == ["Choice of bi-segments", "Word order", "Fluency"]
    assert named["LR0[3]"].wording == "swapped with the next bi-segment"
    assert named["hierarchical_backward_left"].wording == "a jump left from the previous bi-segment"
    assert named["Distortion0"].wording == "source words jumped × −1"
    assert short_names(named)["TM0[1]"] == "TM0[1]"
    assert len(set(short_names(named).values())) == len(named)


@pytest.mark.parametrize("width", [40, 60, 80])
def test_text_fits_the_terminal(model, width):
    text = explain(model, f"{LINE} {'語' * 70} {LINE}").to_text(width=width)
    assert max(map(cell_len, text.split("\n"))) <= width


def test_gaps_on_against_gaps_off(model, small_corpus):
    lines, truths = (lines_of(small_corpus / f"test.{side}")[:60] for side in ("fr", "en"))
    on, off = model.translate(lines), model.translate(lines, max_gaps=0)
    gains = [
        sacrebleu.sentence_chrf(a, [truth]).score - sacrebleu.sentence_chrf(b, [truth]).score
        for a, b, truth in zip(on, off, truths, strict=True)
    ]
    worst = next(at for at in range(60) if on[at] != off[at] and gains[at] < max(gains))
    truths[worst] = off[worst]
    explanation = explain(model, lines, reference=truths, top=1)
    helped, hurt = explanation.to_text(width=100).split("Where gaps hurt most")
    assert re.findall(r"Line (\d+): chrF \+", helped) == [str(gains.index(max(gains)) + 1)]
    (listed,) = re.findall(r"Line (\d+): chrF −", hurt)
    assert truths[int(listed) - 1] == off[int(listed) - 1] != on[int(listed) - 1]
    bleus = [f"{sacrebleu.corpus_bleu(texts, [truths]).score:.2f}" for texts in (on, off)]
    assert [row[1] for row in rows(explanation, "scores")] == bleus


def test_two_models_without_a_reference(model, model_copy):
    other = gapsmt.Model.load(model_copy)
    text = explain(model, ["Il mange le pain.", LINE], baseline=other, max_gaps=0).to_text()
    assert "small against model" in text
    assert re.findall(r"Line \d", text) == ["Line 2"]
    agreed = explain(model, [LINE, LINE], baseline=other)
    assert "differ on 0 of 2 lines" in "".join(ET.fromstring(agreed.to_svg()).itertext())


def test_one_line_is_explained_after_its_comparison(model):
    text = explain(model, LINE, reference="Pierre does not switch the lamp off.").to_text()
    assert text.index("Where gaps helped most") < text.index("Step by step")


def test_a_notebook_gets_a_piece_of_the_page(model):
    explanation = explain(model, LINE)
    assert explanation._repr_html_().startswith("<div")
    assert explanation._repr_html_() in explanation.to_html()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"lines": ["", " "]}, "no text"),
        ({"reference": ["a", "b"]}, "1 in the input, 2 in the reference"),
        ({"baseline": "folder"}, "Model.load"),
        ({"top": 0}, "top is 0"),
    ],
)
def test_bad_arguments(model, arguments, message):
    with pytest.raises(GapsmtError, match=message):
        explain(model, **{"lines": LINE} | arguments)


@pytest.mark.parametrize(
    ("name", "start"), [("a.html", "<!doctype"), ("a.SVG", "<svg"), ("a.txt", "══")]
)
def test_the_command_takes_its_format_from_the_name(small_model, tmp_path, name, start):
    succeed("explain", "--model", small_model, LINE, "--output", tmp_path / name)
    assert (tmp_path / name).read_text(encoding="utf-8").startswith(start)


def test_the_command_numbers_lines_as_the_file_does(small_model):
    output = succeed("explain", "--model", small_model, stdin=f"{LINE}\n\n{LINE}\n").stdout
    assert re.findall(r"Line \d", output) == ["Line 1", "Line 3"]


def test_colour_only_adds_and_no_color_wins(small_model, monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setenv("FORCE_COLOR", "1")
    coloured = succeed("explain", "--model", small_model, LINE).stdout
    monkeypatch.setenv("NO_COLOR", "1")
    plain = succeed("explain", "--model", small_model, LINE).stdout
    assert "\x1b" in coloured
    assert re.sub(r"\x1b\[[\d;]*m", "", coloured).split() == plain.split()


def test_the_command_names_the_files_that_do_not_match(small_model, small_corpus):
    files = "--input", small_corpus / "test.fr", "--reference", small_corpus / "tune.en"
    assert re.search(
        "200 in .*test.fr, 100 in .*tune.en", error_of("explain", "--model", small_model, *files)
    )
    assert "only once" in error_of("explain", "--model", small_model, "--reference", "-")
