"""What each feature of the default model adds, and what it costs in decoding time.

    python experiments/ablation.py DATA WORK CORPUS [--beams N...]

Each row drops some features, tunes the rest on `tune`, and translates validation pairs that neither
the model nor its weights have seen. With --beams, the whole model is run at each beam instead.
"""

import argparse
import time
from dataclasses import replace
from fnmatch import fnmatch
from pathlib import Path

from corpora import CORPORA, Corpus, print_heading, print_row, write_lines

import gapsmt
from gapsmt.store.stored import StoredModel
from gapsmt.training.fitting import fit
from gapsmt.training.recipes import recipe_of
from gapsmt.training.tuning_set import TuningSet

GROUPS = {
    "nothing": (),
    "inverse probability": ("inverse_bisegment",),
    "lexical weights": ("*lexical",),
    "coherence": ("*_coherence",),
    "rarity": ("*rarity",),
    "unlinked words": ("*_unlinked",),
    "hierarchical orientation": ("hierarchical_*",),
    "class model": ("class_model",),
    "cept models": ("cept_*",),
    "word choice": ("word_choice",),
    "templates": ("template*",),
}
VALIDATION_PAIRS = 4000

Pairs = list[tuple[str, str]]


def split(corpus: Corpus, data: Path) -> tuple[Pairs, Pairs]:
    """Training and validation pairs: those after the ones in use, or else one in ten."""
    more = corpus.pairs and corpus.pairs + 2 * VALIDATION_PAIRS
    pairs = list(zip(*replace(corpus, pairs=more).lines(data, "train"), strict=True))
    if corpus.pairs is None:
        return [pair for n, pair in enumerate(pairs) if n % 10 != 9], pairs[9::10]
    short = [pair for pair in pairs[corpus.pairs :] if all(len(s.split()) <= 30 for s in pair)]
    return pairs[: corpus.pairs], short[:VALIDATION_PAIRS]


def without(model: StoredModel, patterns: tuple[str, ...]) -> StoredModel:
    names = [n for n in model.system.feature_names if not any(fnmatch(n, p) for p in patterns)]
    system, bank, layout = model.system, model.system.bank, model.system.bank.layout
    bank = replace(
        bank,
        layout=replace(
            layout,
            features={n: each for n, each in layout.features.items() if n in names},
            orientation_features={
                n: t for n, t in layout.orientation_features.items() if n in names
            },
        ),
    )
    streams = {name: stream for name, stream in system.streams.items() if name in names}
    counted = {name: terms for name, terms in system.counted.items() if name in names}
    context = system.context
    if context and "templates" not in names:
        context = replace(context, templates=None)
    smaller = replace(system, bank=bank, streams=streams, counted=counted, context=context)
    return replace(model, system=smaller)


def report(label: object, model: StoredModel, pairs: Pairs, beam: int | None = None) -> None:
    start = time.process_time()
    texts = gapsmt.Model(replace(model)).translate([s for s, _ in pairs], beam=beam, jobs=1)
    milliseconds = 1000 * (time.process_time() - start) / len(pairs)
    scores = gapsmt.score(texts, [t for _, t in pairs], metrics=("bleu", "nist"), tokenized=True)
    bleu, nist = scores["bleu"].value, scores["nist"].value
    print_row(label, f"{bleu:.2f}", f"{nist:.3f}", f"{milliseconds:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("corpus", choices=CORPORA)
    parser.add_argument("--beams", type=int, nargs="+")
    parser.add_argument("--preset", choices=["paper"], help="with --beams")
    parser.add_argument("--max-gaps", type=int)
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()

    corpus = CORPORA[options.corpus]
    training, validation = split(corpus, options.data)
    source, target = (options.work / f"{corpus.name}.ablation.{side}" for side in ("from", "to"))
    write_lines(source, (pair[0] for pair in training))
    write_lines(target, (pair[1] for pair in training))
    folder = gapsmt.train(
        options.work / f"{corpus.name}.ablation",
        source=source,
        target=target,
        tokenized=True,
        preset=options.preset,
        max_gaps=options.max_gaps,
        tune=False,
        jobs=options.jobs,
    ).path
    whole = StoredModel.open(folder)
    tuning_set = TuningSet.of_lines(
        zip(*corpus.lines(options.data, "tune"), strict=True), whole.text
    )
    settings = replace(recipe_of(options.preset).tuning, restarts=0)

    def tuned(model: StoredModel) -> StoredModel:
        return replace(model, manifest=fit(model, tuning_set, settings, options.jobs))

    print_heading("Beam" if options.beams else "Without", "BLEU", "NIST", "CPU ms a sentence")
    if options.beams:
        model = tuned(whole)
        for beam in options.beams:
            report(beam, model, validation, beam)
    else:
        for label, patterns in GROUPS.items():
            report(label, tuned(without(whole, patterns)), validation)


if __name__ == "__main__":
    main()
