"""IBM-5, the ITG, and Yamada and Knight's model against brute force."""

from collections import Counter
from itertools import permutations, product

import numpy as np
import pytest
from twins import align_textbook as twin

from gapsmt.align import _kernel
from gapsmt.align.classic import ibm5, itg
from gapsmt.align.classic.bracketing import bracket_of
from gapsmt.align.classic.ibm5 import Ibm5
from gapsmt.align.classic.penn import parse_trees
from gapsmt.align.classic.tables import TranslationTable, with_empty_word
from gapsmt.align.classic.yamada_knight import YamadaKnight
from gapsmt.align.parameters import Pairs

WORDS = 4, 5


def distributions(random, *shape):
    return random.dirichlet(np.ones(shape[-1]), shape[:-1])


def translation_table(random, outcomes):
    """As a matrix, and as the models hold it."""
    t = np.zeros((6, 6))
    t[:, outcomes] = distributions(random, 6, len(outcomes))
    rows, columns = np.nonzero(t)
    return t, TranslationTable.of(Pairs(rows, columns, t[rows, columns]), np.zeros(6))


def random_ibm5(fertilities):
    random = np.random.default_rng(0)
    t, table = translation_table(random, WORDS)
    n, d = distributions(random, 6, fertilities), random.random((2, 2, 5))
    return Ibm5(table, n, 0.2, d, np.int32([0, 0, 0, 0, 0, 1])), t


def ibm5_probabilities(model, source, target, alignments):
    source, target = np.int32(source), np.int32(target)
    t = model.t.between(with_empty_word(source), target)
    return np.exp(model.log_probabilities(source, target, t, np.array(alignments)))


def test_ibm5_equals_its_twin():
    (model, t), source, target = random_ibm5(4), (4, 5, 4), (5, 4, 4, 5, 4)
    alignments = list(product(range(-1, 3), repeat=5))
    expected = [twin.ibm5(model, t, source, target, each) for each in alignments]
    np.testing.assert_allclose(ibm5_probabilities(model, source, target, alignments), expected)
    long = np.random.default_rng(0).integers(-1, 40, 70)
    log, jumps = _kernel.place(model.d, np.int32(long % 2), long[None])
    probability, cells = twin.placement(model.d, long % 2, long.tolist())
    assert log == pytest.approx([np.log(probability)])
    assert cells == {j: np.unravel_index(at, (2, 2, 5)) for j, at in enumerate(jumps) if at >= 0}


@pytest.mark.parametrize("picks", [(0, 1, 2, 3), (0, 0, 0, 1, 1, 2), (-1, -1, 0, 2, 2, 3, 3)])
def test_the_placements_of_ibm5_sum_to_one(picks):
    alignments = np.array(sorted(set(permutations(picks))))
    logs, _ = _kernel.place(random_ibm5(3)[0].d, np.zeros(len(picks), np.int32), alignments)
    assert np.exp(logs).sum() == pytest.approx(1)


def test_ibm5_is_not_deficient():
    """Over all targets and alignments. The empty target has the rest."""
    model, _ = random_ibm5(3)
    total = model.n[4, 0] * model.n[5, 0]
    for m in range(1, 9):
        alignments = [
            a
            for a in product(range(-1, 2), repeat=m)
            if max(a.count(0), a.count(1)) <= 2 and 2 * a.count(-1) <= m
        ]
        for target in product(WORDS, repeat=m):
            total += ibm5_probabilities(model, WORDS, target, alignments).sum()
    assert total == pytest.approx(1)


def test_ibm5_sums_over_all_alignments_of_a_tiny_pair():
    (model, t), source, target = random_ibm5(4), (4, 5), (5, 4, 4, 5)
    alignments, posteriors = model.likely(np.int32(source), np.int32(target), np.full(4, -1))
    joint = {a: twin.ibm5(model, t, source, target, a) for a in product(range(-1, 2), repeat=4)}
    found = dict(zip(map(tuple, alignments.tolist()), posteriors, strict=True))
    assert found == pytest.approx({a: p / sum(joint.values()) for a, p in joint.items()})


def test_ibm5_climbs_out_of_an_impossible_start_to_a_peak(monkeypatch):
    monkeypatch.setattr(ibm5, "LEAST_SHARE", 0)
    (model, t), source, target = random_ibm5(4), (4, 5, 5), (5, 4, 4, 5, 4, 5)
    alignments, posteriors = model.likely(np.int32(source), np.int32(target), np.full(6, -1))
    best = tuple(alignments[posteriors.argmax()].tolist())

    def is_near(a):
        changes = sum(one != other for one, other in zip(a, best, strict=True))
        return changes <= 1 or (changes == 2 and sorted(a) == sorted(best))

    near = filter(is_near, product(range(-1, 3), repeat=6))
    joint = {a: twin.ibm5(model, t, source, target, a) for a in near}
    found = dict(zip(map(tuple, alignments.tolist()), posteriors, strict=True))
    assert found == pytest.approx({a: p / sum(joint.values()) for a, p in joint.items()})


def parsed(leaves, b, width=10**6):
    costs = np.zeros(len(leaves), np.float32)
    return itg.Parse(*_kernel.biparse(np.int16(leaves), b, 0.3, 0.2, costs, width, 0))


def singletons(sources, targets):
    return [*((i, -1) for i in range(sources)), *((-1, j) for j in range(targets))]


@pytest.mark.parametrize(("sources", "targets"), [(1, 1), (1, 4), (2, 2), (3, 2), (3, 4)])
def test_inside_outside_equals_the_sum_over_derivations(sources, targets):
    couples = [leaf for leaf in product(range(sources), range(targets)) if leaf != (1, 1)]
    leaves = couples + singletons(sources, targets)
    b = np.random.default_rng(0).random(len(leaves)) ** 4
    derivations = twin.itg_derivations(leaves, range(sources), range(targets))
    weights = np.array([np.append(b, [0.2, 0.3])[each].prod() for each in derivations])
    uses = np.zeros(len(leaves) + 2)
    np.add.at(uses, np.concatenate(derivations), weights.repeat(list(map(len, derivations))))

    parse = parsed(leaves, b)

    assert parse.log_probability == pytest.approx(np.log(weights.sum()))
    assert [*parse.leaves, parse.inverted, parse.straight] == pytest.approx(uses / weights.sum())
    assert weights[derivations.index(parse.derivation.tolist())] == pytest.approx(weights.max())
    assert -np.inf < parsed(leaves, b, width=1).log_probability <= parse.log_probability


def test_the_itg_allows_the_permutations_that_wu_counts():
    def is_allowed(order):
        leaves = [*enumerate(order), *singletons(len(order), len(order))]
        b = np.array([1e-6 if -1 in leaf else 1 for leaf in leaves])
        bracket = bracket_of(parsed(leaves, b, width=20).derivation.tolist(), leaves)
        return list(bracket.links()) == list(enumerate(order))

    counts = [sum(map(is_allowed, permutations(range(size)))) for size in range(1, 8)]
    assert counts == [1, 2, 6, 22, 90, 394, 1806]
    assert not is_allowed((1, 3, 0, 2)) and not is_allowed((2, 0, 3, 1))


@pytest.mark.parametrize("text", ["(A x)", "(S (A x) (B y) (A x))", "(S (A x) (V (B y) (A x)))"])
def test_yamada_and_knight_equal_the_sum_over_operations(text):
    random = np.random.default_rng(0)
    ((_, tree, words),) = parse_trees([text], "")
    source = np.int32([4 if word == "x" else 5 for word in words])
    t, table = translation_table(random, (0, *WORDS))
    r = {labels: distributions(random, 2) for labels in (("A", "V"), ("B", "A"))}
    r["A", "B", "A"] = distributions(random, 6)
    n = {site: distributions(random, 3) for site in product(["TOP", *"SV"], "SVAB")}
    model = YamadaKnight(table, r, n)
    yields = twin.tree_yields(model, t, tree, source, WORDS)
    for target in [4], [5, 4], [4, 5, 5]:
        own = [each for each in yields if [word for word, _ in each[1]] == target]
        expected = model.expect(tree, source, np.int32(target))
        if not own:
            assert expected is None
            continue
        total, links, uses = sum(each[0] for each in own), np.zeros(expected.links.shape), Counter()
        for probability, made, choices in own:
            picks = [i for _, i in made]
            links[picks, range(len(picks))] += probability / total
            links[[i for i in range(len(source)) if i not in picks], -1] += probability / total
            for choice in choices:
                uses[choice] += probability / total
        found = Counter()
        for name, counts in ("r", expected.r), ("n", expected.n):
            for labels, values in counts:
                found.update(
                    {(name, labels, at): value for at, value in enumerate(values) if value}
                )
        assert expected.log_probability == pytest.approx(np.log(total))
        np.testing.assert_allclose(expected.links, links, atol=1e-12)
        assert found == pytest.approx(uses)
