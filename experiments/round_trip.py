"""Tokenise and restore raw text, with gapsmt and sacremoses: python round_trip.py LANG FILE."""

import sys
import time
from collections.abc import Callable
from importlib import import_module

from gapsmt.files.lines import read_lines
from gapsmt.text.modes import codec_type
from gapsmt.text.prepared import TargetToken

RoundTrip = Callable[[str], str]


def ours(language: str, training: list[str]) -> RoundTrip:
    codec, _ = codec_type("words").learn(zip(training, training, strict=True), language, language)

    def round_trip(line: str) -> str:
        prepared = codec.prepare(line)
        translations = [
            [TargetToken(word, [position]) for position, word in enumerate(sentence.tokens)]
            for sentence in prepared.sentences
        ]
        return codec.restore(prepared, translations)

    return round_trip


def moses(language: str, _training: list[str]) -> RoundTrip:
    sacremoses = import_module("sacremoses")
    tokenizer = sacremoses.MosesTokenizer(language)
    detokenizer = sacremoses.MosesDetokenizer(language)
    return lambda line: str(detokenizer.detokenize(tokenizer.tokenize(line)))


def main(language: str, path: str) -> None:
    lines = list(read_lines(path))
    training, held_out = lines[::2], lines[1::2]
    for build in (ours, moses):
        start = time.process_time()
        round_trip = build(language, training)
        ready = time.process_time()
        same = sum(round_trip(line) == line for line in held_out) / len(held_out)
        each = (time.process_time() - ready) / len(held_out)
        print(
            f"{build.__name__}: {same:.1%} unchanged, {each * 1000:.2f} ms a line, "
            f"{ready - start:.2f} s to set up"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
