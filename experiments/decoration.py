"""Decorate sentences, and see what changes: python decoration.py DATA MODEL [test|tune].

The model is raw Multi30k, English to French. It is trained in the folder MODEL unless one is there.
A line passes if its words are those of the plain line's translation, case aside, and if its markup
is in place. For a span inside the sentence, that means around the usual French for its noun.
"""

import re
import string
import sys
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from corpora import raw_multi30k_model

from gapsmt.files.lines import read_lines

Translate = Callable[[Iterable[str]], list[str]]

# Model-written. A span goes around the first of these nouns, and should come back around its like.
NOUNS = {
    "man": "homme",
    "woman": "femme",
    "dog": "chien",
    "girl": "fille",
    "boy": "garçon",
    "child": "enfant",
    "street": "rue",
    "water": "eau",
    "hat": "chapeau",
    "red": "rouge",
    "black": "noir",
    "blue": "bleu",
}
AROUND_LINES = {
    "number": ("12) ", ""),
    "dash": ("- ", ""),
    "task box": ("- [ ] ", ""),
    "enclosing tag": ('<g id="1">', "</g>"),
    "enclosing link": ("[", "](https://example.org/a)"),
    "enclosing bold": ("**", "**"),
    "brackets": ("(", ")"),
    "final \\n": ("", "\\n"),
    "direction marks": ("\u200e", "\u200f"),
}
AROUND_WORDS = {
    "tag on a word": ("<i>", "</i>"),
    "link on a word": ("[", "](https://example.org/a)"),
    "bold on a word": ("**", "**"),
    "direction marks on a word": ("\u2066", "\u2069"),
}
CASES: dict[str, Callable[[str], str]] = {
    "title case": string.capwords,
    "title case, by str.title": str.title,
    "capitals": str.upper,
}


def report(name: str, passed: list[bool], outputs: list[str]) -> None:
    failed = [output for output, is_right in zip(outputs, passed, strict=True) if not is_right]
    print(f"{name}: {sum(passed) / len(passed):.1%} of {len(passed)}", *failed[:3], sep="\n    ")


def around_words(translate: Translate, lines: list[str], plain: list[str]) -> None:
    nouns = re.compile(rf"(?<![\w-])(?:{'|'.join(NOUNS)})(?![\w'-])")
    rows = [
        (line, noun, expected)
        for line, expected in zip(lines, plain, strict=True)
        if (noun := nouns.search(line)) and NOUNS[noun[0]] in expected
    ]
    for name, (opening, closing) in AROUND_WORDS.items():
        outputs = translate(
            line[: noun.start()] + opening + noun[0] + closing + line[noun.end() :]
            for line, noun, _ in rows
        )
        passed = []
        for output, (_, noun, expected) in zip(outputs, rows, strict=True):
            before, _, rest = output.partition(opening)
            inside, found, after = rest.partition(closing)
            is_placed = bool(found) and NOUNS[noun[0]] in inside.lower() and len(inside.split()) < 4
            passed.append(is_placed and before + inside + after == expected)
        report(name, passed, outputs)


def main(data: str, folder: str, part: str = "test") -> None:
    raw = Path(data, "multi30k/raw")
    model = raw_multi30k_model(raw, Path(folder), "en", "fr")
    lines = [x.strip() for x in read_lines(raw / f"{part}.en")]
    translate = partial(model.translate, exact_matches=False)
    plain = translate(lines)
    for name, recase in CASES.items():
        outputs = translate(map(recase, lines))
        report(name, [a.upper() == b.upper() for a, b in zip(outputs, plain, strict=True)], outputs)
    for name, (before, after) in AROUND_LINES.items():
        outputs = translate(before + line + after for line in lines)
        report(
            name, [a == before + b + after for a, b in zip(outputs, plain, strict=True)], outputs
        )
    around_words(translate, lines, plain)


if __name__ == "__main__":
    main(*sys.argv[1:])
