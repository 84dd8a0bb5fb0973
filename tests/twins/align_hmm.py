"""The aligner's E-step as the textbook has it: explicit null states, full transition matrices."""

from collections import Counter

import numpy as np

REACH, SENTENCE_START = 7, 2


def expect(parameters, pairs, by_word):
    """Expected links by (source id, target id), and expected jumps over each side."""
    links = Counter()
    jumps = np.zeros(parameters.source.jumps.shape), np.zeros(parameters.target.jumps.shape)
    for source, target in pairs:
        forward, backward = posteriors(parameters, source, target, jumps)
        if not by_word:
            source, target = parameters.source.stems[source], parameters.target.stems[target]
        for (i, j), agreed in np.ndenumerate(forward * backward):
            if agreed > 0.3 / forward.size:
                links[source[i], target[j]] += agreed
    return links, *jumps


def posteriors(parameters, source, target, jumps):
    """[source position, target position], as the target words pick and as the source words do."""
    forward = backward = np.ones((len(source), len(target)))
    stems = parameters.source.stems[source], parameters.target.stems[target]
    for lexicon, (rows, columns) in (parameters.stems, stems), (parameters.words, (source, target)):
        table = {(s, t): value for s, t, value in zip(*lexicon.associations, strict=True)}
        associations = np.array([[table.get((s, t), 0) for t in columns] for s in rows])
        forward = associations + lexicon.source_backoff[rows][:, None] * forward
        backward = associations + lexicon.target_backoff[columns] * backward
    source_nulls = parameters.source.null_odds[source]
    target_nulls = parameters.target.null_odds[target]
    if not len(parameters.source.jumps):
        return (
            ibm1(forward.T, target_nulls, parameters.tension).T,
            ibm1(backward, source_nulls, parameters.tension),
        )
    return (
        hmm(forward.T, target_nulls, parameters.source, source, jumps[0]).T,
        hmm(backward, source_nulls, parameters.target, target, jumps[1]),
    )


def ibm1(emissions, nulls, tension):
    steps, words = ((np.arange(size) + 0.5) / size for size in emissions.shape)
    prior = np.exp(-tension * np.abs(steps[:, None] - words))
    joint = prior / prior.sum(axis=1, keepdims=True) * emissions
    return joint / (joint.sum(axis=1) + nulls)[:, None]


def hmm(emissions, nulls, side, words, jump_counts):
    """States 0 to n - 1 are the start, the words and the end; the next n are their null states."""
    n, rows = len(words) + 2, side.jump_rows[[SENTENCE_START, *words]]
    moves = np.zeros((n, 2 * REACH + 2, n))  # [from, kind of jump, to]
    for start, row in enumerate(rows):
        for end in range(1, n):
            moves[start, -1, end] = side.jumps[row, -1] / (n - 1)
            if abs(end - start) <= REACH:
                moves[start, end - start + REACH, end] = side.jumps[row, end - start + REACH]
        moves[start] /= moves[start].sum()
    transitions = np.tile(np.hstack([moves.sum(axis=1), np.eye(n)]), (2, 1))
    outputs = [np.r_[0, row, 0, [null] * n] for row, null in zip(emissions, nulls, strict=True)]
    outputs.append(np.eye(2 * n)[n - 1])

    alphas, betas = [np.eye(2 * n)[0]], [np.ones(2 * n)]
    for first, last in zip(outputs, reversed(outputs), strict=True):
        alphas.append(alphas[-1] @ transitions * first)
        betas.insert(0, transitions @ (last * betas[0]))
    likelihood = alphas[-1].sum()
    for step, output in enumerate(outputs):
        leaving, arriving = alphas[step][:n] + alphas[step][n:], (output * betas[step + 1])[:n]
        flows = np.einsum("i,ikj,j->ik", leaving, moves, arriving) / likelihood
        np.add.at(jump_counts, rows, flows[:-1])
    return (np.array(alphas) * betas / likelihood)[1:-1, 1 : n - 1]
