"""An imported model gives Moses's scores."""

import math
import random
from itertools import product

import pytest
from twins import moses

import gapsmt
from gapsmt.moses import conversion, tables


def test_the_regression_model_of_moses(shared, tmp_path):
    folder = shared / "data" / "moses-small"
    model = gapsmt.import_moses(folder / "moses.ini", tmp_path / "model")
    rows = (folder / "expected.txt").read_text("utf-8").splitlines()
    expected = [row.partition("=")[2].strip() for row in rows[:10]]
    lines = (folder / "input.fr").read_text("utf-8").splitlines()
    found = [best for (best,) in model.decode(lines)]
    assert [best.text for best in found] == expected[:5]
    assert [best.score for best in found] == pytest.approx(
        list(map(float, expected[5:])), abs=0.002
    )


def test_the_hansard_model_of_moses2(shared, tmp_path):
    folder = shared / "peers" / "moses-100k"
    model = gapsmt.import_moses(folder / "moses.ini", tmp_path / "model")
    lines = (folder / "input.fr").read_text("utf-8").splitlines()[:100]
    rows = (folder / "moses2.out").read_text("utf-8").splitlines()[:100]
    pairs = zip(model.decode(lines, beam=1000), rows, strict=True)
    assert sum(abs(best.score - float(row.split()[0])) <= 0.002 for (best,), row in pairs) >= 98


def random_table(rng):
    sources = [" ".join(words) for size in (1, 2, 3) for words in product("abc", repeat=size)]
    targets = ["x", "y", "z", "x y", "z x y", ""]
    return {
        source: {
            target: [rng.choice([0, 1, 2.718, rng.random(), rng.random()]) for _ in range(2)]
            for target in rng.sample(targets, 2)
        }
        for source in sources
        if len(source) == 1 or rng.random() < 0.4
    }


def shuffled_rows(rng, rows):
    lines = [" ||| ".join([*key, " ".join(map(str, scores))]) + "\n" for key, scores in rows]
    return "".join(rng.sample(lines, len(lines)))


@pytest.mark.parametrize("condition", ["fe", "f"])
@pytest.mark.parametrize("direction", ["backward", "forward", "bidirectional"])
@pytest.mark.parametrize("kind", ["msd", "mslr", "monotonicity", "leftright"])
def test_unsorted_tables_against_brute_force(tmp_path, monkeypatch, kind, direction, condition):
    monkeypatch.setattr(tables, "_BATCH_LINES", 7)
    monkeypatch.setattr(conversion, "PART_ROWS", 5)
    rng = random.Random(kind + direction + condition)
    table, size = random_table(rng), {"msd": 3, "mslr": 4}.get(kind, 2)
    columns = size * (1 + (direction == "bidirectional"))
    weights, defaults = ([rng.uniform(0.1, 1) for _ in range(columns)] for _ in range(2))
    pairs = [(source, target) for source in table for target in table[source]]
    reordering = {
        pair[: len(condition)]: [rng.random() for _ in range(columns)]
        for pair in [*rng.sample(pairs, len(pairs) * 2 // 3), ("d", "x")]
    }

    def reordering_score(before, after):
        column = moses.orientation(kind, before[0], after[0])
        asked = [(after, column)] if direction != "forward" else []
        if direction != "backward" and before[1]:
            asked.append((before, columns - size + column))
        return sum(
            weights[at] * math.log(reordering.get(step[1:][: len(condition)], defaults)[at])
            for step, at in asked
        )

    arguments = "default-scores=" + ",".join(map(str, defaults))
    ini = moses.write_model(
        tmp_path,
        moses.with_reordering(f"wbe-{kind}-{direction}-{condition}-allff", weights, arguments),
        shuffled_rows(rng, [(pair, table[pair[0]][pair[1]]) for pair in pairs]),
        moses.arpa("xyz"),
        reordering=shuffled_rows(rng, reordering.items()),
    )
    words, expected = rng.choices("abc", k=4), {}
    for derivation in moses.derivations(words, table):
        text = " ".join(" ".join(target for _, _, target in derivation).split())
        score = moses.score(derivation, table, reordering_score)
        expected[text] = max(score, expected.get(text, -math.inf))
    model = gapsmt.import_moses(ini, tmp_path / "model")
    (found,) = model.decode([" ".join(words)], nbest=5, beam=100_000)
    assert found[0].score == pytest.approx(max(expected.values()), abs=1e-3)
    # A list may lack a better derivation that was pruned, but can hold none that is too good.
    assert all(each.score <= expected[each.text] + 1e-3 for each in found)


def translations(tmp_path, line, **files):
    model = gapsmt.import_moses(moses.write_model(tmp_path, **files), tmp_path / "model")
    return model.decode([line], nbest=100, beam=1000)[0]


def test_an_unknown_word_costs_100(tmp_path):
    best = translations(tmp_path, "chien")[0]
    assert best.text == "chien"
    assert best.score == pytest.approx(-100 + 0.3 + 0.2 - 0.5 * 4 * math.log(10), abs=1e-4)


@pytest.mark.parametrize(("limit", "kept"), [("table-limit=3", 3), ("", 20), ("table-limit=0", 30)])
def test_the_table_limit_keeps_the_best(tmp_path, limit, kept):
    table = "".join(f"a ||| w{n} ||| {(n + 1) / 40} 1\n" for n in range(30))
    ini = moses.INI.replace("path=table", f"path=table {limit}")
    found = translations(tmp_path, "a", ini=ini, table=table)
    assert [each.text for each in found] == [f"w{n}" for n in range(29, 29 - kept, -1)]


def test_sources_beyond_the_longest_phrase_are_not_used(tmp_path):
    table = moses.TABLE + "le chat ||| cat ||| 1 1\n"
    assert translations(tmp_path, "le chat", table=table)[0].text == "cat"
    ini = moses.INI + "[max-phrase-length]\n1\n"
    assert translations(tmp_path, "le chat", table=table, ini=ini)[0].text == "the cat"


def test_collapsed_reordering_has_one_weight_a_direction(tmp_path):
    ini = moses.with_reordering("msd-bidirectional-fe-collapseff", [0.25, 0.5])
    path = moses.write_model(tmp_path, ini, reordering="le ||| the ||| .1 .2 .3 .4 .5 .6\n")
    weights = gapsmt.import_moses(path, tmp_path / "model").weights
    assert [weights[f"LR0[{n}]"] for n in range(6)] == [0.25] * 3 + [0.5] * 3


def test_hierarchical_reordering_sees_a_block(tmp_path, caplog):
    """In the order b a c, the step to c is monotone after the block that a and b make."""
    table = "".join(f"{word} ||| {word} ||| 1 1\n" for word in "abc")
    files = {"table": table, "reordering": "c ||| c ||| 0.5 0.25 0.125\n"}
    for kind, expected in ("hier", [math.log(0.5), 0, 0]), ("wbe", [0, 0, math.log(0.125)]):
        ini = moses.with_reordering(f"{kind}-msd-backward-fe", [0.01] * 3)
        found = {each.text: each for each in translations(tmp_path, "a b c", ini=ini, **files)}
        assert [found["b a c"].features[f"LR0[{n}]"] for n in range(3)] == pytest.approx(expected)
    assert "hierarchical orientations" in caplog.text
