"""Small Moses models on disk, and Moses's scoring by brute force."""

import math
from itertools import product

INI = """\
[input-factors]
0
[mapping]
0 T 0
[distortion-limit]
6
[feature]
UnknownWordPenalty
WordPenalty
PhrasePenalty
Distortion
PhraseDictionaryMemory name=TM0 num-features=2 path=table input-factor=0 output-factor=0
KENLM name=LM0 factor=0 path=lm order=2
[weight]
WordPenalty0= -0.3
PhrasePenalty0= 0.2
Distortion0= 0.1
TM0= 0.4 0.3
LM0= 0.5
"""

TABLE = "le ||| the ||| 0.5 0.5\nchat ||| cat ||| 0.5 0.5\n"


def arpa(words):
    """A model in which these words and the end have log10 probability -1, and any other -3."""
    unigrams = "".join(f"-1\t{word}\t0\n" for word in ["<s>", "</s>", *words])
    return (
        f"\\data\\\nngram 1={len(words) + 3}\nngram 2=1\n\n\\1-grams:\n-3\t<unk>\t0\n{unigrams}\n"
        "\\2-grams:\n-1\t<s> </s>\n\n\\end\\\n"
    )


def write_model(folder, ini=INI, table=TABLE, lm=None, **others):
    folder.mkdir(parents=True, exist_ok=True)
    files = {"moses.ini": ini, "table": table, "lm": lm or arpa(["the", "cat"]), **others}
    for name, text in files.items():
        (folder / name).write_bytes(text.encode())
    return folder / "moses.ini"


def with_reordering(kind, weights, arguments=""):
    feature = (
        f"LexicalReordering name=LR0 num-features={len(weights)} type={kind} input-factor=0 "
        f"output-factor=0 path=reordering {arguments}"
    )
    return INI.replace("[weight]", f"{feature}\n[weight]\nLR0= {' '.join(map(str, weights))}")


def orientation(kind, before, after):
    """The column that Moses takes for a step between two spans of (start, end)."""
    rightward = after[0] >= before[1]
    if kind == "leftright":
        return 0 if rightward else 1
    if after[0] == before[1]:
        return 0
    if kind == "monotonicity" or after[1] == before[0]:
        return 1
    return 3 if kind == "mslr" and rightward else 2


def derivations(words, table, left=None):
    """Every way to cover the words in any order, as lists of (span, source, target)."""
    left = set(range(len(words))) if left is None else left
    if not left:
        yield []
    for start, end in product(left, range(1, len(words) + 1)):
        source = " ".join(words[start:end])
        if start < end and left >= {*range(start, end)}:
            for target in table.get(source, ()):
                for rest in derivations(words, table, left - {*range(start, end)}):
                    yield [((start, end), source, target), *rest]


def score(derivation, table, reordering_score):
    """The score under INI, if the language model lists every target word."""
    total, before = -0.5 * math.log(10), ((0, 0), None, None)
    for step in derivation:
        span, source, target = step
        first, second = (math.log(p) if p else -100 for p in table[source][target])
        total += 0.4 * first + 0.3 * second + 0.2 - 0.1 * abs(span[0] - before[0][1])
        total += (0.3 - 0.5 * math.log(10)) * len(target.split()) + reordering_score(before, step)
        before = step
    return total
