"""Plain Python versions of the kernels that work on links."""


def cepts(links, source_length, target_length):
    """The cept of each source word and of each target word."""
    source, target = [-1] * source_length, [-1] * target_length
    left, number = set(links), 0
    while left:
        cept = {min(left)}
        while more := {(i, j) for i, j in left - cept if any(i == k or j == m for k, m in cept)}:
            cept |= more
        for i, j in cept:
            source[i] = target[j] = number
        left -= cept
        number += 1
    return source, target


NEIGHBOURS = [(0, -1), (-1, 0), (0, 1), (1, 0), (-1, -1), (1, -1), (-1, 1), (1, 1)]


def symmetrize(forward, backward, heuristic):
    if heuristic == "union":
        return sorted(forward | backward)
    chosen = forward & backward

    def by_target(links):
        return sorted(links, key=lambda link: link[::-1])

    def unlinked_words(i, j):
        return all(i != k for k, _ in chosen) + all(j != m for _, m in chosen)

    size = None
    while heuristic != "intersection" and size != len(chosen):
        size = len(chosen)
        for i, j in by_target(forward | backward):
            for link in [(i + di, j + dj) for di, dj in NEIGHBOURS if (i, j) in chosen]:
                if link in forward | backward and unlinked_words(*link):
                    chosen.add(link)
    if "final" in heuristic:
        for link in by_target(forward) + by_target(backward):
            if unlinked_words(*link) >= (2 if heuristic.endswith("and") else 1):
                chosen.add(link)
    return sorted(chosen)
