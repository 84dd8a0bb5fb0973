"""Accuracy and speed of sentence alignment: python sentence_alignment.py DATA [--dev].

DATA holds sentence-alignment/ (Text+Berg) and multi30k/raw/. Choose settings with --dev.
"""

import json
import random
import sys
import time
from pathlib import Path

from gapsmt.align.sentences.aligning import align_sentences
from gapsmt.files.lines import read_lines

Row = tuple[tuple[int, ...], ...]


def aligned(source: list[str], target: list[str]) -> list[Row]:
    return [(bead.source, bead.target) for bead in align_sentences(source, target)]


def f1(documents: list[tuple[list[Row], list[Row]]], *, omissions: bool = False) -> str:
    """A bead is right only if the gold has exactly the same sentences on both sides."""
    found, gold = (
        {(n, row) for n, rows in enumerate(side) for row in rows if omissions or all(row)}
        for side in zip(*documents, strict=True)
    )
    right = len(found & gold)
    return (
        f"F1 {2 * right / (len(found) + len(gold)):.3f} "
        f"(precision {right / len(found):.3f}, recall {right / len(gold):.3f})"
    )


def text_berg(stem: Path) -> tuple[list[Row], list[Row]]:
    german, french, rows = (list(read_lines(f"{stem}.{end}")) for end in ("de", "fr", "defr"))
    gold = [tuple(tuple(json.loads(side)) for side in row.split(":")) for row in rows]
    return aligned(german, french), gold


def book(source: list[str], target: list[str]) -> tuple[list[str], list[str], list[Row]]:
    """The source lacks a preface, the target a chapter; on each side, 1 line in 20 is joined."""
    left: list[str] = []
    right: list[str] = []
    gold: list[Row] = []
    draw = random.Random(0)
    for first in range(0, len(source), 2):
        pair, joined = (source[first : first + 2], target[first : first + 2]), draw.random()
        sides = [
            [" ".join(s)] if n / 10 <= joined < (n + 1) / 10 else s for n, s in enumerate(pair)
        ]
        ours, theirs = [] if first < 300 else sides[0], [] if 5000 <= first < 6000 else sides[1]
        row = (
            tuple(range(len(left), len(left) + len(ours))),
            tuple(range(len(right), len(right) + len(theirs))),
        )
        gold += (
            [((i,), (j,)) for i, j in zip(*row, strict=True)] if len(ours) == len(theirs) else [row]
        )
        left += ours
        right += theirs
    return left, right, gold


def main(data: str, dev: str = "") -> None:
    names = ["dev"] if dev else [f"test{number}" for number in range(4)]
    documents = [text_berg(Path(data, "sentence-alignment", name)) for name in names]
    print(f"Text+Berg, {', '.join(names)}: strict {f1(documents)}")
    print(f"  with omissions as beads: {f1(documents, omissions=True)}")

    first = 11_000 if dev else 0
    files = (next(Path(data, "multi30k/raw").glob(f"train.{code}*")) for code in ("fr", "en"))
    french, english, gold = book(*(list(read_lines(f))[first : first + 11_000] for f in files))
    foreign = {code: code + 0x3D0 for code in range(0x60, 0x7B)}
    no_cognates = [line.lower().translate(foreign) for line in english]
    for name, target in (("book", english), ("the same with no cognates", no_cognates)):
        start = time.process_time()
        found = aligned(french, target)
        seconds = time.process_time() - start
        print(f"{name}, {len(french)} by {len(target)}: {f1([(found, gold)])}, {seconds:.1f} CPU s")


if __name__ == "__main__":
    main(*sys.argv[1:])
