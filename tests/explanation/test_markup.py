"""Markup, script and escapes in the input, the corpus, the glossary and the reference stay text."""

import re
import shutil
import xml.etree.ElementTree as ET
from html.parser import HTMLParser

import pytest
from cli.running import write_pairs
from hypothesis import given, settings
from hypothesis import strategies as st

import gapsmt

MARKUP = "<script>alert(1)</script>]]><!--\"'&amp;[red]:smile:{0}$x$\x1b[31m\x9b\x07\u202e\uffff"
SHOWN = r"""<script>alert(1)</script>]]><!--"'&amp;[red]:smile:{0}$x$\x1b[31m\x9b\x07\u202e\uffff"""
PLACES = "input", "corpus", "glossary"
TAGS = {
    *("html", "head", "meta", "title", "style", "body", "div", "h1", "h2", "p", "span", "bdi"),
    *("table", "thead", "tbody", "tr", "th", "td", "figure", "figcaption"),
    *("svg", "g", "path", "rect", "circle", "text"),
}


@pytest.fixture(scope="module", params=["one line", "comparison"])
def explanation(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("markup")
    write_pairs(folder, [("a", f"corpus{MARKUP}"), ("b", "x"), ("b", "y")] * 2)
    (folder / "links").write_text("0-0\n" * 6)
    model = gapsmt.train(
        folder / "<b>[red]",
        source=folder / "corpus.fr",
        target=folder / "corpus.en",
        alignments=folder / "links",
        preset="paper",
        tokenized=True,
        jobs=1,
    )
    options = {"glossary": {"c": f"glossary{MARKUP}"}}
    if request.param == "comparison":
        other = shutil.copytree(model.path, folder / "other")
        options |= {"baseline": gapsmt.Model.load(other), "reference": MARKUP}
    return gapsmt.explain(model, f"a b c input{MARKUP}", **options)


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize("color", [False, True])
def test_in_the_terminal(explanation, color):
    text = explanation.to_text(width=120, color=color)
    assert "\x1b[31m" not in text
    if color:
        text = re.sub(r"\x1b\[[\d;]*m", "", text)
    assert text.replace("\n", "").replace("\xa0", " ").isprintable()
    for place in PLACES:
        assert place + SHOWN in text


def test_in_the_svg(explanation):
    root = ET.fromstring(explanation.to_svg().encode())
    assert {each.tag.partition("}")[2] for each in root.iter()} <= TAGS
    assert {place + SHOWN for place in PLACES} <= {each.text for each in root.iter()}


def test_in_the_html(explanation):
    html = explanation.to_html()
    page = Page(html)
    assert page.tags <= TAGS
    assert not [name for name in page.attributes if re.match("on|src|href", name)]
    assert not re.search(r"url\(|@import|https?:|\$", html)
    for place in PLACES:
        assert place + SHOWN in page.text


@pytest.mark.parametrize("line", ["a \ud800 \x00 b", "\x1b]0;title\x07", "a\rb\u2028c", "\u200b"])
def test_odd_raw_text_can_be_written(model, line):
    explanation = gapsmt.explain(model, line)
    assert ET.fromstring(explanation.to_svg().encode()).tag.endswith("svg")
    for text in explanation.to_text(), explanation.to_html():
        assert not re.search(b"[\x00\x07\x1b\r]", text.encode())


PIECES = "Pierre|ne|n'|éteint|pas|la lampe|.|<b>|</b>|« |»|%s|{0}|12,5|a@b.fr|◇|\t|語|Yahoo! Mail|("


@settings(max_examples=40)
@given(st.lists(st.sampled_from(PIECES.split("|")), min_size=1, max_size=12))
def test_every_token_of_raw_text_is_drawn(model, pieces):
    line = " ".join(["Il", *pieces])
    glossary = {"ne ◇ pas": "by no ◇ means", "Yahoo! Mail": None, "la lampe": "the <i>lamp</i>"}
    ((best,),) = model.decode([line], glossary=glossary)
    text = "".join(
        ET.fromstring(gapsmt.explain(model, line, glossary=glossary).to_svg())[1].itertext()
    )
    assert [word for word in best.source_tokens + best.target_tokens if word not in text] == []
