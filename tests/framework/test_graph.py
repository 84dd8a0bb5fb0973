"""The search graph holds the beam's derivations, and users' words stay text in it."""

import json
import re
from collections import defaultdict
from dataclasses import astuple

import pytest

from gapsmt import GapsmtError, Model
from gapsmt.framework import Edge, SearchGraph

LINE = "Pierre n'éteint pas la lampe."


@pytest.fixture(scope="module")
def model(small_model):
    return Model.load(small_model)


def paths(graph):
    """Each way from node 0 to the last, as (score, target tokens, source positions)."""
    ways = defaultdict(list, {0: [(0.0, (), ())]})
    for tail, head, source, target, added in map(astuple, graph.edges):
        assert tail < head
        assert ways[tail]
        for score, words, covered in ways[tail]:
            free = words.index(None) if None in words else len(words)
            laid = [*words, *[None] * (free + len(target) - len(words))]
            for at, word in enumerate(target, free):
                laid[at] = word or laid[at]
            ways[head].append((score + added, tuple(laid), covered + source))
    return sorted(ways[head], key=lambda way: -way[0])


@pytest.mark.parametrize("line", [LINE, "Pierre dort. Zorglub mange."])
def test_the_best_paths_are_the_nbest_list(model, line):
    graph, best = SearchGraph.of(model, line, beam=20), {}
    for score, words, covered in paths(graph):
        assert sorted(covered) == list(range(len(graph.source_tokens)))
        best.setdefault(words, score)
    listed = model.decode([line], nbest=5, beam=20)[0]
    assert len(listed) > 1
    assert graph.source_tokens == listed[0].source_tokens
    assert listed[0].score == pytest.approx(max(best.values()), abs=1e-3)
    for each in listed:
        assert best[each._model_tokens] == pytest.approx(each.score, abs=1e-3)


def test_a_margin_keeps_the_derivations_within_it(model):
    graph = SearchGraph.of(model, LINE, beam=20)
    every = paths(graph)
    margin = every[0][0] - every[3][0]
    assert paths(graph.within(margin))[:4] == every[:4]
    assert len(graph.within(0).edges) < len(graph.within(margin).edges) < len(graph.edges)
    assert graph.to_dot().count("penwidth") == len(graph.within(0).edges)
    with pytest.raises(GapsmtError, match="margin"):
        graph.within(-1)


def test_json_holds_the_edges(model):
    graph = SearchGraph.of(model, LINE)
    data = json.loads(graph.to_json())
    assert data["source_tokens"] == list(graph.source_tokens)
    assert [edge["target"] for edge in data["edges"]] == [list(e.target) for e in graph.edges]
    assert any(None in edge["target"] for edge in data["edges"])


def test_an_empty_line_has_an_empty_graph(model):
    graph = SearchGraph.of(model, "").within(1)
    assert graph.edges == ()
    assert "->" not in graph.to_dot()


@pytest.mark.parametrize(
    ("word", "shown"),
    [
        ('"];x->y', r"\"];x->y"),
        ("\\", r"\\"),
        (r"\N", r"\\N"),
        ("&lt;", "&amp;lt;"),
        ("\x1b[0m\x00", r"\\x1b[0m\\x00"),
        ("◇", r"\"◇\""),
        ("été", "été"),
    ],
)
def test_words_stay_text_in_graphviz(word, shown):
    edge = Edge(tail=0, head=1, source_positions=(0,), target=(word, None, "z"), score=-1.0)
    dot = SearchGraph(source_tokens=(word,), edges=(edge,)).to_dot()
    assert re.findall(r'"((?:[^"\\]|\\.)*)"', dot) == [rf"{shown}\n{shown} ◇ z\n-1.00"]
