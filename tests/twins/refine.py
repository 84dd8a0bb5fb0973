"""Local search in plain Python: every neighbour is built whole, and scored from scratch."""

from itertools import combinations, product

REACH, FILLERS = 8, 2


def replay(space, steps):
    """The complete hypothesis that these steps make, or None."""
    hypothesis = space.start()
    for step in steps:
        if step not in space.transformations(hypothesis):
            return None
        hypothesis = space.apply(hypothesis, step)
    return hypothesis


def options_of(space):
    return [option for match in space._generator.matches for option in match]


def steps_of(space, derivation):
    """The transformations behind a kernel's derivation."""
    options = {(each._coverage, each._target_mask, each._entry): each for each in options_of(space)}
    rows = derivation.segments.tolist()
    return [options[source << start, target, entry] for start, source, _, target, entry in rows]


def neighbours(space, steps, operation):
    options = options_of(space)

    def singles(*covered):
        coverage = sum(each._coverage for each in covered)
        return [each for each in options if each._coverage == coverage]

    def pairs(*covered):
        coverage = sum(each._coverage for each in covered)
        inside = [each for each in options if not each._coverage & ~coverage]
        return [(a, b) for a, b in product(inside, inside) if a._coverage ^ b._coverage == coverage]

    for i, step in enumerate(steps):
        if operation == "replace":
            yield from ([*steps[:i], new, *steps[i + 1 :]] for new in singles(step))
        if operation == "split":
            has_gap = step._source_gaps or None in step._target
            for (a, b), end in product(pairs(step), range(i + 1, i + 2 + FILLERS * bool(has_gap))):
                yield [*steps[:i], a, *steps[i + 1 : end], b, *steps[end:]]
    for i, j in combinations(range(len(steps)), 2):
        if j - i >= REACH:
            continue
        before, between, after = steps[:i], steps[i + 1 : j], steps[j + 1 :]
        if operation == ("move" if between else "swap"):
            for cut in range(i + 1, j + 1):
                yield [*before, *steps[cut : j + 1], *steps[i:cut], *after]
        if operation == "bi-replace" and are_neighbours(space, steps, i, j):
            yield from ([*before, a, *between, b, *after] for a, b in pairs(steps[i], steps[j]))
        if operation == "merge":
            for new in singles(steps[i], steps[j]):
                yield [*before, new, *between, *after]
                yield [*before, *between, new, *after]
            if len(between) == 1:
                yield from ([*before, new, *after] for new in singles(*steps[i : j + 1]))


def are_neighbours(space, steps, i, j):
    a, b = steps[i].source_positions, steps[j].source_positions
    first, second = (len(replay(space, steps[:at])._partial.prefix) for at in (i, j))
    touch = a[0] <= b[-1] + 1 and b[0] <= a[-1] + 1
    return j == i + 1 or touch or second < first + len(steps[i]._target)
