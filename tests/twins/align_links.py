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
