"""How often completion is right, how quick it is, and what it saves a translator.

    python experiments/completion.py words MODEL SOURCE REFERENCE [--every N]
    python experiments/completion.py keys MODEL SOURCE REFERENCE [--every N] [--learn]
    python experiments/completion.py thot DATA WORK [--pairs N] [--every N]

`words` gives each reference's words one by one, and asks for the next. `keys` simulates a
translator; with --learn, a copy of the model learns each line after it. `thot` runs `words` on
Multi30k for gapsmt and for Thot, which must be installed (`sil-machine[thot]`).
"""

import argparse
import re
import shutil
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from corpora import CORPORA, print_heading, print_row
from thot_model import trained_thot

import gapsmt
from gapsmt.files.lines import read_lines

Pairs = Sequence[tuple[str, str]]
Complete = Callable[[str, str], str]

NEXT_WORD = re.compile(r"\s*\S+")


def next_words(systems: dict[str, Complete], pairs: Pairs) -> None:
    """The times are CPU times, of the sentences that have 18 to 22 words."""
    print_heading(
        "System", "Sentences", "Words", "Next right, %", "Prefix kept", "Median ms", "99% ms"
    )
    for name, complete in systems.items():
        right, kept, times = list[bool](), 0, []
        for source, reference in pairs:
            words = reference.split()
            for count, word in enumerate(words):
                prefix, start = "".join(f"{each} " for each in words[:count]), time.process_time()
                text = complete(source, prefix)
                if 18 <= len(source.split()) <= 22:
                    times.append(1000 * (time.process_time() - start))
                kept += text.startswith(prefix)
                right.append(text[len(prefix) :].split()[:1] == [word])
        spent = (f"{each:.1f}" for each in np.percentile(times or [np.nan], [50, 99]))
        print_row(name, len(pairs), len(right), f"{100 * np.mean(right):.1f}", kept, *spent)


def keystrokes(complete: Complete, source: str, reference: str) -> int:
    """A key takes the whole suggestion if it is right, or else its next word, or types a letter."""
    typed, keys = "", 0
    while typed != reference:
        suggestion, keys = complete(source, typed), keys + 1
        word = NEXT_WORD.match(suggestion, len(typed))
        if suggestion == reference:
            typed = reference
        elif word and reference.startswith(suggestion[: word.end()]):
            typed = suggestion[: word.end()]
        else:
            typed = reference[: len(typed) + 1]
    return keys


def translator(folder: Path, pairs: Pairs, learns: bool) -> None:
    with TemporaryDirectory() as scratch:
        model = gapsmt.Model.load(shutil.copytree(folder, Path(scratch, "m")) if learns else folder)
        keys = 0
        for pair in pairs:
            keys += keystrokes(model.complete, *pair)
            if learns:
                model.learn([pair])
    characters = sum(len(reference) for _, reference in pairs)
    print_heading("Lines", "Characters", "Keystrokes", "Share, %")
    print_row(len(pairs), characters, keys, f"{100 * keys / characters:.1f}")


def thot(training: Pairs, folder: Path) -> Complete:
    """By design, Thot searches once for each sentence."""
    from machine.translation import InteractiveTranslatorFactory

    factory = InteractiveTranslatorFactory(trained_thot(training, folder))
    session = lru_cache(1)(factory.create)

    def complete(line: str, prefix: str) -> str:
        session(line).set_prefix(prefix)
        best = next(iter(session(line).get_current_results()), None)
        return f"{' '.join(best.target_tokens)} " if best else prefix

    return complete


def beside_thot(data: Path, work: Path, size: int, every: int) -> None:
    """Each system tunes on pairs that it holds out of the same text."""
    corpus = replace(CORPORA["multi30k"], name=f"multi30k-{size}", pairs=size)
    source, target = corpus.training_files(data, work)
    model = gapsmt.train(work / corpus.name, source=source, target=target, tokenized=True)
    training, test = (
        list(zip(*corpus.lines(data, part), strict=True)) for part in ("train", "test")
    )
    systems = {"gapsmt": model.complete, "Thot": thot(training, work / f"{corpus.name}.thot")}
    next_words(systems, test[::every])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("job", choices=["words", "keys", "thot"])
    parser.add_argument("paths", type=Path, nargs="+")
    parser.add_argument("--every", type=int, default=1, help="take only every Nth line")
    parser.add_argument("--pairs", type=int, default=5000)
    parser.add_argument("--learn", action="store_true")
    options = parser.parse_args()
    if options.job == "thot":
        data, work = options.paths
        return beside_thot(data, work, options.pairs, options.every)
    folder, sources, references = options.paths
    pairs = list(zip(read_lines(sources), read_lines(references), strict=True))[:: options.every]
    if options.job == "words":
        return next_words({"gapsmt": gapsmt.Model.load(folder).complete}, pairs)
    return translator(folder, pairs, options.learn)


if __name__ == "__main__":
    main()
