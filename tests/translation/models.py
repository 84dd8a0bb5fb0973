"""Tiny models for the tests of this folder."""

import gapsmt


def trained(folder, pairs, **options):
    corpus = folder / "corpus.tsv"
    corpus.write_text("".join(f"{a}\t{b}\n" for a, b in pairs), encoding="utf-8")
    return gapsmt.train(folder / "model", corpus=corpus, tune=False, jobs=1, **options)
