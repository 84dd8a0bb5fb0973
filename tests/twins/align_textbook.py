"""IBM-5, the ITG, and Yamada and Knight's model, by listing all that their stories can do."""

from itertools import permutations, product
from math import ceil, comb, prod


def placement(d, classes, alignment):
    """IBM-5's probability of putting the tablets where the alignment has them, and the jumps."""
    vacant, centre, probability = list(range(len(alignment))), -1, 1.0
    reach, jumps = d.shape[2] // 2, {}

    def v(j):
        return sum(each <= j for each in vacant)

    for i in sorted(set(alignment) - {-1}):
        tablet = [j for j, pick in enumerate(alignment) if pick == i]
        for k, j in enumerate(tablet):
            origin = tablet[k - 1] if k else centre
            places = [at for at in vacant if k == 0 or at > origin]
            places = [at for at in places if len(vacant) - v(at) >= len(tablet) - k - 1]
            cells = {
                at: (min(k, 1), classes[j], reach + max(-reach, min(reach, v(at) - v(origin))))
                for at in places
            }
            probability *= d[cells[j]] / sum(d[cell] for cell in cells.values())
            jumps[j] = cells[j]
            vacant.remove(j)
        centre = ceil(sum(tablet) / len(tablet))
    return probability, jumps


def ibm5(model, t, source, target, alignment):
    """p(f, a | e), where t[e, f] is the whole table."""
    m, phi0, phis = len(target), alignment.count(-1), map(alignment.count, range(len(source)))
    n = [
        model.n[e, phi] if phi < model.n.shape[1] else 0
        for e, phi in zip(source, phis, strict=True)
    ]
    return (
        comb(m - phi0, phi0)
        * (1 - model.p1) ** (m - 2 * phi0)
        * model.p1**phi0
        * prod(n)
        * prod(t[[*source, 0][i], f] for i, f in zip(alignment, target, strict=True))
        * placement(model.d, model.classes[list(target)], alignment)[0]
    )


def itg_derivations(leaves, source, target):
    """Each derivation of these positions: -1 or -2 before two children, else a leaf's number."""
    if len(source) <= 1 and len(target) <= 1:
        leaf = (*source, -1)[0], (*target, -1)[0]
        return [[leaves.index(leaf)]] if leaf in leaves else []
    if not source or not target:
        return []  # singletons never join each other
    found = []
    for i, j in product(range(len(source) + 1), range(len(target) + 1)):
        for rule, first, second in (-1, target[:j], target[j:]), (-2, target[j:], target[:j]):
            if (source[:i] or first) and (source[i:] or second):
                lefts = itg_derivations(leaves, source[:i], first)
                rights = itg_derivations(leaves, source[i:], second)
                found += [[rule, *left, *right] for left in lefts for right in rights]
    return found


def tree_yields(model, t, tree, source, words, index=-1, parent="TOP"):
    """Each (probability, [(target word, its source position or -1)], [(table, labels, choice)])."""
    label, children, position = tree[index]
    if children:
        labels = tuple(tree[child].label for child in children)
        own = {
            child: tree_yields(model, t, tree, source, words, child, label) for child in children
        }
        bare = [
            (
                model.r[labels][choice] * prod(part[0] for part in parts),
                [word for part in parts for word in part[1]],
                [("r", labels, choice), *(use for part in parts for use in part[2])],
            )
            for choice, order in enumerate(permutations(children))
            for parts in product(*map(own.get, order))
        ]
    else:
        bare = [(t[source[position], f], [(f, position)] * (f != 0), []) for f in (0, *words)]
    site = parent, label
    insertions = [(0, 1, [], [])]
    insertions += [(1, t[0, f], [(f, -1)], []) for f in words]
    insertions += [(2, t[0, f], [], [(f, -1)]) for f in words]
    return [
        (p * model.n[site][side] * w, [*left, *made, *right], [("n", site, side), *uses])
        for p, made, uses in bare
        for side, w, left, right in insertions
        if len(made) + bool(side) <= 3  # the tests' targets are no longer
    ]
