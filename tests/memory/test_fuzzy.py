"""Fuzzy matches: the kernel against its twin, and what they do to a translation."""

import random
from dataclasses import replace

import numpy as np
import pytest
from cli.running import write_pairs
from twins import fuzzy as twin

import gapsmt
from gapsmt.align.cepts import find_cepts
from gapsmt.align.links import Links
from gapsmt.corpus.sentences import Sentences
from gapsmt.decoder.system import FUZZY_FEATURES
from gapsmt.memory.fuzzy import find_matches, repetition
from gapsmt.memory.gapped import Side, gapped_match
from gapsmt.memory.indexed import IndexedCorpus
from gapsmt.translation.model import stored_of


def sentence(rng, longest=8):
    return rng.choices([*range(4, 10), 1028], k=rng.randint(1, longest))


def indexed(pairs):
    sources, targets, links = zip(*pairs, strict=True)
    source, target = Sentences.of(sources), Sentences.of(targets)
    return IndexedCorpus.of(source, target, find_cepts(Links.of(links), source, target))


def random_corpus(rng, longest):
    sides = [(sentence(rng, longest), sentence(rng, longest)) for _ in range(rng.randint(1, 30))]
    return [
        (a, b, sorted({(rng.randrange(len(a)), rng.randrange(len(b))) for _ in a[1:]}))
        for a, b in sides
    ]


@pytest.mark.parametrize("seed", range(20))
def test_the_kernel_equals_its_twin(seed):
    rng, longest = random.Random(seed), 70 if seed < 2 else 8
    plain = [random_corpus(rng, longest) for _ in range(2)]
    corpora = list(map(indexed, plain))
    plain = [
        [(a, b, corpus.links(at)) for at, (a, b, _) in enumerate(pairs)]
        for pairs, corpus in zip(plain, corpora, strict=True)
    ]
    queries = [[*sentence(rng, longest), 1], sentence(rng, longest), [5000], []]
    translations = [sentence(rng, longest) for _ in range(2 * len(queries))]
    found = find_matches(
        corpora, Sentences.of(queries), count=5, most_places=10_000, concordance=corpora[0]
    )
    features = found.features(Sentences.of(translations), np.arange(len(translations)) // 2)
    for row, translation in enumerate(translations):
        query = queries[row // 2]
        matches = twin.nearest(plain, query, 5, 0.25)
        assert found[row // 2] == matches
        assert features[row] == pytest.approx(twin.features(plain, query, matches, translation))


def test_a_match_made_of_frequent_words_is_found_within_the_budget():
    rng = random.Random(0)
    sources = [rng.choices(range(4, 10), k=10) for _ in range(3000)]
    corpus = indexed([(each, each, []) for each in sources])
    found = find_matches([corpus], Sentences.of([[*sources[1234][:9], 77]]))
    assert found[0][0] == (0.9, 0, 1234)


def test_repetition_counts_near_sources_and_not_copies():
    def of(*sources):
        return repetition(indexed([(each, each, []) for each in sources]))

    assert of([4, 5, 6], [4, 5, 6], [7, 8, 9]) == 0
    assert of([4, 5, 6], [4, 5, 7], [8, 9]) == 0.75


@pytest.mark.parametrize(
    ("line", "source", "target", "expected"),
    [
        ("a b X Y d", "a1 b2 c3 d4", "D4 C3 A1 u0 B2", ["D", range(2, 4), "AuB"]),
        ("a b d", "a1 b2 c3 d4", "A1 B2 C3 D4", ["ABD"]),
        ("a b X c", "a1 b2 c3", "C3 B2 A1", ["C", range(1, 3), "A"]),
        ("X a b c", "a1 b2 c3", "A1 B2 C3", [range(2), "BC"]),
        ("n b X d e", "n1 b2 p1 d3 e4", "B2 N1 D3 E4", None),
        ("a X Y d", "a1 b2 c3 d4", "A1 B2 u0 C3 D4", ["A", range(1, 3), "D"]),
        ("a X c", "a1 b2 c3", "A1 B2 C3 b0 c0", ["A", range(1, 2), "Cc"]),
        ("a X Y Z", "a1 b2 c3 d4", "A1 B2 C3 D4", None),
    ],
    ids=[
        "changed",
        "deleted",
        "inserted",
        "put first",
        "cept broken",
        "unlinked",
        "tied",
        "too far",
    ],
)
def test_a_match_gets_gaps_where_it_differs(line, source, target, expected):
    def side(text):
        return Side(
            [ord(word[0]) for word in text.split()], [int(word[1]) for word in text.split()]
        )

    tied = [source[::3].find(word[0]) for word in target.split()]  # by being the same letter
    pieces = gapped_match(list(map(ord, line.split())), side(source), side(target), tied)
    spelt = pieces and [x if isinstance(x, range) else "".join(map(chr, x)) for x in pieces]
    assert spelt == expected


def test_an_unlinked_word_goes_with_the_source_word_that_the_corpus_ties_it_to(tmp_path):
    verbs = {"allume": "on", "éteint": "off"}
    things = {"lampe": "lamp", "radio": "radio", "télé": "telly", "pompe": "pump"}
    *pairs, (line, right) = [
        (f"il {verb} la {thing} .", f"he switches the {things[thing]} {verbs[verb]} .")
        for verb in verbs
        for thing in things
    ]
    (tmp_path / "links").write_text("0-0 1-1 2-2 3-3 4-5\n" * len(pairs))
    _, source, _, target = write_pairs(tmp_path, pairs)
    options = {"alignments": tmp_path / "links", "tokenized": True, "tune": False}
    model = gapsmt.train(tmp_path / "model", source=source, target=target, **options)
    found = {each.text: each.features for each in model.decode([line], nbest=20)[0]}
    wrong = found[right.replace("off", "on")]
    assert found[right]["fuzzy_words"] > wrong["fuzzy_words"]
    assert wrong["fuzzy_filled"] == 0


def backwards(words):
    return " ".join(reversed(words.upper().split()))


SHORT = "a b c d e f g h i j k l"
LONG = " ".join(f"w{n}" for n in range(45))


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    """Its target is its source backwards, which is farther than the search may reorder."""
    folder = tmp_path_factory.mktemp("fuzzy")
    sources = [SHORT, SHORT.replace("k", "y"), LONG, LONG.replace("w40", "y"), "x", "z"]
    pairs = [(each, backwards(each)) for each in sources]
    sizes = [len(each.split()) for each in sources]
    links = (" ".join(f"{n}-{size - 1 - n}" for n in range(size)) + "\n" for size in sizes)
    (folder / "links").write_text("".join(links))
    _, source, _, target = write_pairs(folder, pairs)
    options = {"alignments": folder / "links", "tokenized": True, "tune": False}
    return gapsmt.train(folder / "model", source=source, target=target, **options)


LINE = SHORT.replace("e", "x z")


@pytest.mark.parametrize(
    "line", [SHORT.replace("e", "x"), LONG.replace("w7", "z")], ids=["short", "long"]
)
def test_a_near_match_reorders_farther_than_the_search(model, line):
    stored = stored_of(model)
    alone = gapsmt.Model(replace(stored, manifest=replace(stored.manifest, repetitive=False)))
    assert alone.translate([line]) != model.translate([line]) == [backwards(line)]
    (best,) = model.decode([line])[0]
    assert best.features["fuzzy_bisegment"] == 1
    assert any(each.has_gap for each in best.segments)
    for side in "source", "target":
        positions = [at for each in best.segments for at in getattr(each, f"{side}_positions")]
        assert sorted(positions) == list(range(len(line.split())))
    assert "fuzzy match" in gapsmt.explain(model, line).to_text().partition("Where")[0]


def test_a_near_match_obeys_the_glossary_and_the_limit_on_gaps(model):
    line = SHORT.replace("e", "x")
    assert "term" in model.translate([line], glossary={"b": "term"})[0]
    lists = model.decode([line], nbest=30, max_gaps=0)
    assert not any(segment.has_gap for each in lists[0] for segment in each.segments)


@pytest.mark.parametrize("rescored", [1, 20])
def test_lists_are_sorted_and_agree_on_the_best(model, monkeypatch, rescored):
    monkeypatch.setattr("gapsmt.translation.rescored.RESCORED", rescored)
    lines = [LINE, "zorg", "", "z x"]
    texts, lists = model.translate(lines), model.decode(lines, nbest=50)
    assert [best[0].text for best in lists] == texts
    assert [best[0] for best in model.decode(lines)] == [best[0] for best in lists]
    for best in lists:
        scores = [each.score for each in best]
        assert scores == pytest.approx(sorted(scores, reverse=True), abs=1e-4)
        sums = [sum(model.weights[k] * v for k, v in each.features.items()) for each in best]
        assert scores == pytest.approx(sums)
    assert lists[0][-1].features["fuzzy_distance"] < 0
    assert all(lists[1][0].features[name] == 0 for name in FUZZY_FEATURES)
