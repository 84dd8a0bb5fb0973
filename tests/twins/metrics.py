"""Plain versions of the metrics, on lists of words."""

import math
from collections import Counter


def ngrams(words, n):
    return Counter(tuple(words[i : i + n]) for i in range(len(words) - n + 1))


def nist(output, references):
    every = [sentence for reference in references for sentence in reference]
    counts = sum((ngrams(words, n) for words in every for n in range(1, 6)), Counter())
    counts[()] = sum(map(len, every))
    total = 0
    for n in range(1, 6):
        bits = 0
        for words, *candidates in zip(output, *references, strict=True):
            for ngram, count in ngrams(words, n).items():
                if limit := max(ngrams(candidate, n)[ngram] for candidate in candidates):
                    bits += min(count, limit) * math.log2(counts[ngram[:-1]] / counts[ngram])
        total += bits / max(sum(ngrams(words, n).total() for words in output), 1)
    if total == 0:
        return 0
    ratio = min(sum(map(len, output)) * len(references) / counts[()], 1)
    return total * 0.5 ** ((math.log(ratio) / math.log(2 / 3)) ** 2)
