"""The drawings, on derivations that are written by hand or drawn at random."""

import re
import xml.etree.ElementTree as ET

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from gapsmt import Explanation, Segment, Translation
from gapsmt.explanation.derivation import clusters, gapped
from gapsmt.explanation.differences import marked
from gapsmt.explanation.document import Drawing, visible
from gapsmt.explanation.terminal_drawing import draw

SVG = "{http://www.w3.org/2000/svg}"


def derivation(source, target, *segments, text=None):
    return Translation(
        text=text or target,
        score=0,
        features={},
        segments=tuple(Segment(source_positions=s, target_positions=t) for s, t in segments),
        source_tokens=tuple(source.split(" ")),
        target_tokens=tuple(target.split(" ")) if target else (),
    )


def places(translation):
    """Where each text of the SVG stands within its line."""
    root = ET.fromstring(Explanation([Drawing(translation)]).to_svg())
    return {each.text: float(each.get("x")) for each in root.iter(f"{SVG}text")}


PIERRE = derivation(
    "Pierre ne mange pas", "Pierre does not eat", ((0, 1, 3), (0, 2)), ((2,), (1, 3))
)


def test_the_papers_example():
    assert gapped(PIERRE) == ["Pierre ne ◇ pas → Pierre ◇ not", "mange → does ◇ eat"]
    assert draw(PIERRE, 80).plain.split("\n") == [
        "    ╭──────────────╮",
        "Pierre ne  mange  pas",
        "━━━━1━━━━  ━━2━━  ━1━",
        "━━1━━━  ━2━━  ━1━  ━2━",
        "Pierre  does  not  eat",
        "  │      ╰─────│────╯",
        "  ╰────────────╯",
    ]


def test_wide_and_combining_characters_keep_their_rules_under_them():
    drawn = draw(derivation("日本語 e\u0301te\u0301", "a b", ((0,), (0,)), ((1,), (1,))), 80)
    assert drawn.plain.split("\n")[:2] == ["日本語  e\u0301te\u0301", "──1───  ─2─"]


def test_a_bridge_that_is_cut_by_the_line_runs_to_the_edge():
    rows = draw(PIERRE, 17).plain.split("\n")
    assert rows[:5] == ["    ╭───────────", "Pierre ne  mange", "━━━━1━━━━  ━━2━━", "─╮", "pas"]


def test_a_word_that_looks_like_a_gap_is_quoted():
    assert gapped(derivation("◇ a b", "x y", ((0, 2), (0,)), ((1,), (1,)))) == ['"◇" ◇ b → x']


@pytest.mark.parametrize(("target", "is_mirrored"), [("one two", False), ("אחת שתיים", True)])
def test_each_side_runs_in_its_own_direction(target, is_mirrored):
    translation = derivation("واحد اثنان", target, ((0,), (0,)), ((1,), (1,)))
    x, (first, second) = places(translation), target.split()
    assert x["واحد"] > x["اثنان"]
    assert (x[first] > x[second]) == is_mirrored
    assert ('<div dir="rtl">' in Explanation([Drawing(translation)]).to_html()) == is_mirrored


def test_changes_are_marked_in_the_text_as_it_is_written():
    old = derivation("a", "Yes , he eats .", text="Yes, he eats.")
    new = derivation("a", "Yes , she eats .", text="Yes, she eats.")
    spans = marked(new, old)
    assert "".join(span.text for span in spans) == "Yes, she eats."
    assert [span.text for span in spans if span.style == "changed"] == ["she"]


@st.composite
def derivations(draw, letters):
    """Any interleaving at all, with some bi-segments that have no target."""
    words = st.text(letters, min_size=1, max_size=12)
    source = draw(st.lists(st.tuples(words, st.integers(0, 5)), min_size=1, max_size=12))
    steps = sorted({step for _, step in source})
    target = draw(st.lists(st.tuples(words, st.sampled_from(steps)), max_size=12))
    return derivation(
        *(" ".join(word for word, _ in side) for side in (source, target)),
        *(
            [
                tuple(at for at, (_, own) in enumerate(side) if own == step)
                for side in (source, target)
            ]
            for step in steps
        ),
    )


@given(derivations("ab語"), st.integers(8, 60))
def test_lines_fit_and_no_word_is_lost(translation, room):
    for side, tokens in enumerate([translation.source_tokens, translation.target_tokens]):
        runs = [run.text for cluster in clusters(translation) for run in cluster[side]]
        assert " ".join(runs) == " ".join(tokens)
    drawn = draw(translation, room).plain
    assert max(map(cell_len, drawn.split("\n"))) <= room
    letters = "".join(translation.source_tokens + translation.target_tokens)
    assert sorted(re.findall("[ab語]", drawn)) == sorted(letters)


AWKWARD = st.sampled_from("<>&\"'\x00\x1b\r\x9b\u202e\ud800\ufffe\uffff")


@given(derivations(AWKWARD | st.characters(exclude_characters=" ◇")))
def test_the_svg_is_well_formed_whatever_the_characters(translation):
    texts = places(translation)
    for cluster in clusters(translation):
        assert {visible(run.text) for side in cluster for run in side} <= texts.keys()
