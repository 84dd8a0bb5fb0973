"""Software messages, from English: python localisation.py DATA LANGUAGE MODEL [test|tune].

DATA holds localisation/. The model is trained in the folder MODEL unless one is there.
Exact matches are off, since they would hide what the text layer does.
"""

import re
import sys
from collections import Counter
from pathlib import Path

from sacrebleu.metrics.bleu import BLEU

import gapsmt
from gapsmt.files.lines import read_lines

# These patterns are not the tokeniser's, so that they can catch what it misses.
PLACEHOLDER = re.compile(
    r"%%|%(?:\d+\$|\(\w+\))?[-+#'0-9.*]*(?:<\w+>|[lhz]*[a-zA-Z])|[@$]?\{\w*\}|\$[a-z_]\w*"
)
OPTION = re.compile(r"(?<![^\s(\[|'\"“„«»`/=])--?[A-Za-z][A-Za-z0-9]*(?:-[a-z0-9]+)*")
ACCELERATOR = re.compile(r"(?<![\w{])(?:[A-Z][a-z]*)?([_&])[^\W\d_]+(?![\w;])")
APOSTROPHE = re.compile(r"(?<=\w)['’](?=\w)|(?<=\b[ldLD])['’]|(?<=qu)['’]|(?<=%)'")
CLOSERS = dict(zip("([{«»„“‘‚\"'`", [*")]}»«“”’‘\"'", "`'"], strict=True))


def trained(data: Path, language: str, folder: Path) -> gapsmt.Model:
    if (folder / "manifest.json").exists():
        return gapsmt.Model.load(folder)
    return gapsmt.train(
        folder,
        corpus=sorted(data.glob("train/*.po")),
        source_lang="en",
        tune_source=data / "tune.en",
        tune_target=data / f"tune.{language}",
    )


def marks_in(line: str) -> list[str]:
    marks = "".join([*CLOSERS, *CLOSERS.values()])
    return [character for character in APOSTROPHE.sub("", line) if character in marks]


def is_paired(line: str) -> bool:
    opened: list[str] = []
    for mark in marks_in(line):
        if opened and mark in CLOSERS.get(opened[-1], ""):
            opened.pop()
        else:
            opened.append(mark)
    return not opened


def report(name: str, rows: list[tuple[bool, str, str]]) -> None:
    print(f"{name}: {sum(row[0] for row in rows)} of {len(rows)}")
    for _, source, output in [row for row in rows if not row[0]][:5]:
        print(f"    {source}\n      {output}")


def accelerators(model: gapsmt.Model, pairs: list[tuple[str, str]]) -> None:
    """The message has one, and the words that it has without."""
    marked = [(a, b, found) for a, b in pairs if (found := ACCELERATOR.search(a))]
    plain = model.translate(
        (a[: found.start(1)] + a[found.end(1) :] for a, _, found in marked), exact_matches=False
    )
    rows = []
    for (source, output, found), expected in zip(marked, plain, strict=True):
        places = [each.start() for each in re.finditer(rf"{found[1]}(?=\w)", output)]
        rows.append(
            (any(output[:at] + output[at + 1 :] == expected for at in places), source, output)
        )
    report("accelerators", rows)


def main(data: str, language: str, folder: str, part: str = "test") -> None:
    files = Path(data, "localisation", language)
    model = trained(files, language, Path(folder))
    sources = list(read_lines(files / f"{part}.en"))
    outputs = model.translate(sources, exact_matches=False)
    references = list(read_lines(files / f"{part}.{language}"))
    print(f"BLEU: {BLEU().corpus_score(outputs, [references]).score:.2f}")
    pairs = list(zip(sources, outputs, strict=True))
    accelerators(model, pairs)
    for name, pattern in ("placeholders", PLACEHOLDER), ("options", OPTION):
        found = [(Counter(pattern.findall(a)), Counter(pattern.findall(b)), a, b) for a, b in pairs]
        report(f"{name} kept", [(x == y, a, b) for x, y, a, b in found if x or y])
    paired = [(is_paired(b), a, b) for a, b in pairs if is_paired(a) and marks_in(a + b)]
    report("brackets and quotation marks paired", paired)


if __name__ == "__main__":
    main(*sys.argv[1:])
