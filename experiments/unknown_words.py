"""What guessing at unknown words gains and costs: python unknown_words.py MODEL SOURCE REFERENCE.

The same model translates with its guesses and without. It is scored with ’ read as '.
"""

import sys
import time
from collections import Counter
from dataclasses import replace

import gapsmt
from gapsmt.files.lines import read_lines
from gapsmt.store.stored import StoredModel
from gapsmt.translation.translator import Translator

BLOCK_LINES = 50
"""The two take turns at so many lines, so that a busy machine slows both alike."""


def main(folder: str, source: str, reference: str) -> None:
    guessing, copying = StoredModel.open(folder), StoredModel.open(folder)
    copying = replace(copying, text=replace(copying.text, guesser=None))
    translators = {"copying": Translator(copying, jobs=1), "guessing": Translator(guessing, jobs=1)}
    lines = list(read_lines(source))
    references = [line.replace("’", "'") for line in read_lines(reference)]
    outputs: dict[str, list[str]] = {name: [] for name in translators}
    seconds = dict.fromkeys(translators, 0.0)
    for turn, first in enumerate(range(0, len(lines), BLOCK_LINES)):
        for name in sorted(translators, reverse=bool(turn % 2)):
            start = time.process_time()
            texts = list(translators[name].texts(lines[first : first + BLOCK_LINES]))
            seconds[name] += time.process_time() - start
            outputs[name] += (text.replace("’", "'") for text in texts)

    codec, known = guessing.text.codec, guessing.text.source.words()
    tokens = [codec.source_tokens(line) for line in lines]
    unknown = {token for line in tokens for token in line}.difference(known)
    share = sum(token in unknown for line in tokens for token in line) / sum(map(len, tokens))
    print(f"Unknown tokens: {share:.1%}")
    for name, output in outputs.items():
        scores = gapsmt.score(
            output, references, metrics=("bleu", "chrf"), tokenized=not codec.is_raw
        )
        kept = Counter(
            token in text
            for line, wanted, text in zip(tokens, references, output, strict=True)
            for token in unknown.intersection(line, codec.target_tokens(wanted))
        )
        print(
            f"{name}: BLEU {scores['bleu'].value:.2f}, chrF {scores['chrf'].value:.2f}, "
            f"{seconds[name]:.2f} CPU s; copies {kept[True]} of the {kept.total()} "
            "unknown words that the reference copies"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
