"""What local search does to the model's score and to BLEU, and how fast.

    python experiments/local_search.py DATA MODEL... [--set test] [--lines N] [--start FILE]

DATA holds SET.fr and SET.en, tokenised. The script stops if a climb lowers its objective.
"""

import argparse
import time
from collections import Counter
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

import gapsmt
from gapsmt.corpus.sentences import Sentences
from gapsmt.decoder.batch import Batch
from gapsmt.decoder.decoder import DEFAULT_BEAM
from gapsmt.files.lines import read_line_pairs, read_lines
from gapsmt.metrics.statistics import References, bleu
from gapsmt.refinement.climber import OPERATIONS, pivot_index
from gapsmt.refinement.oracle import sentence_bleu
from gapsmt.refinement.refiner import Task
from gapsmt.refinement.refining import refiner_of
from gapsmt.store.stored import StoredModel
from gapsmt.support.arrays import Float64s
from gapsmt.translation.encoder import Encoder

ROUNDING = 1e-4
WIDE_BEAM = NBEST = 1000
NO_PARAPHRASE = [name for name in OPERATIONS if name != "paraphrase"]


class Run(NamedTuple):
    texts: list[str]
    scores: Float64s
    statistics: Float64s
    edits: Counter[str]
    speed: float
    """Sentences a CPU second, decoding included."""

    @property
    def bleu(self) -> float:
        return float(bleu(self.statistics.sum(axis=0)))


class Bench:
    def __init__(
        self, model: gapsmt.Model, sources: list[str], references: list[str], beam: int
    ) -> None:
        self.model, self.sources, self.references, self.beam = model, sources, references, beam
        self._stored = StoredModel.open(model.path)
        self._encoder = Encoder(self._stored.text)
        self._references = References([self._sentences(references)])

    def run(
        self,
        operations: Sequence[str] = (),
        *,
        beam: int | None = None,
        freeze: float | None = None,
        oracle: bool = False,
        start: Sequence[str] | None = None,
    ) -> Run:
        """With no operation, this is the start itself."""
        nothing = [None] * len(self.sources)
        references = self.references if oracle else nothing
        tasks = list(map(Task, self.sources, start or nothing, references))
        refiner = refiner_of(self.model, operations, freeze=freeze, beam=beam or self.beam, jobs=1)
        began = time.process_time()
        refined = list(refiner.refine(tasks))
        speed = len(tasks) / (time.process_time() - began)
        texts = [each.translation.text for each in refined]
        return Run(
            texts,
            np.array([each.translation.score for each in refined]),
            self._references.statistics(self._sentences(texts)),
            sum((each.edits for each in refined), Counter[str]()),
            speed,
        )

    def nbest_oracle(self, beam: int) -> float:
        """The BLEU of the translations with the best sentence BLEU in their lists."""
        stored, chosen = self._stored, []
        for number, source in enumerate(self.sources):
            batch = Batch.of(self._encoder.line(source).requests)
            best = stored.decoder().decode(batch, beam=beam, nbest=NBEST).translations
            rows = self._references.statistics(best, np.full(len(best), number))
            chosen.append(rows[sentence_bleu(rows).argmax()])
        return float(bleu(np.sum(chosen, axis=0)))

    def _sentences(self, lines: list[str]) -> Sentences:
        return Sentences.of(map(self._encoder.reference, lines))


def check_not_lower(before: Float64s, after: Float64s) -> None:
    if (lower := np.flatnonzero(after < before - ROUNDING)).size:
        raise SystemExit(f"The objective fell on lines {lower.tolist()}, counted from 0.")


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_head(*cells: str) -> None:
    print()
    print_row(*cells)
    print("|---" * len(cells) + "|")


def score_table(bench: Bench) -> None:
    """A sentence that passes the wide beam counts as repaired, and no more than that."""
    wide = bench.run(beam=WIDE_BEAM)
    print_head("Start", "Climb", "Mean score", "Loss repaired", "Changed", "BLEU", "Sentences/s")
    print_row(
        f"beam {WIDE_BEAM}", "none", f"{wide.scores.mean():.3f}", "", "", f"{wide.bleu:.2f}", ""
    )
    for beam in 1, bench.beam:
        start = bench.run(beam=beam)
        lost = np.maximum(wide.scores - start.scores, 0).sum()
        print_row(
            f"beam {beam}", "none", f"{start.scores.mean():.3f}", "", "", f"{start.bleu:.2f}", ""
        )
        for name, run in {
            "no paraphrase": bench.run(NO_PARAPHRASE, beam=beam),
            "all operations": bench.run(OPERATIONS, beam=beam),
            "all, `--freeze 0.9`": bench.run(OPERATIONS, beam=beam, freeze=0.9),
        }.items():
            check_not_lower(start.scores, run.scores)
            left = np.maximum(wide.scores - run.scores, 0).sum()
            print_row(
                *(f"beam {beam}", name, f"{run.scores.mean():.3f}"),
                f"{1 - left / lost:.0%}" if lost else "",
                sum(map(str.__ne__, start.texts, run.texts)),
                *(f"{run.bleu:.2f}", f"{run.speed:.0f}"),
            )


def oracle_table(bench: Bench) -> None:
    start = bench.run()
    choices = {name: [name] for name in OPERATIONS}
    choices |= {"all but paraphrase": NO_PARAPHRASE, "all": list(OPERATIONS)}
    runs = {name: bench.run(operations, oracle=True) for name, operations in choices.items()}
    edits = runs["all"].edits
    print_head("Oracle", "BLEU", "Gain", "Share of the edits of all", "Sentences/s")
    print_row("none", f"{start.bleu:.2f}", "", "", "")
    for beam in bench.beam, WIDE_BEAM:
        best = bench.nbest_oracle(beam)
        print_row(
            f"{NBEST:,}-best, beam {beam}", f"{best:.2f}", f"{best - start.bleu:+.2f}", "", ""
        )
    for name, run in runs.items():
        check_not_lower(sentence_bleu(start.statistics), sentence_bleu(run.statistics))
        share = f"{edits[name] / edits.total():.0%}" if name in edits else ""
        print_row(
            name, f"{run.bleu:.2f}", f"{run.bleu - start.bleu:+.2f}", share, f"{run.speed:.0f}"
        )


def forced_table(bench: Bench, starts: dict[str, list[str]]) -> None:
    print_head("Start", "Reached", "BLEU before", "BLEU after", "Sentences/s")
    for name, texts in starts.items():
        before, after = bench.run(start=texts), bench.run(OPERATIONS, start=texts)
        check_not_lower(before.scores, after.scores)
        reached = f"{np.isfinite(before.scores).mean():.0%}"
        print_row(name, reached, f"{before.bleu:.2f}", f"{after.bleu:.2f}", f"{after.speed:.0f}")


def main() -> None:
    parts = ["score", "oracle", "forced"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("models", type=Path, nargs="+")
    parser.add_argument("--set", default="test")
    parser.add_argument("--lines", type=int, help="take only the first so many")
    parser.add_argument("--beam", type=int, default=DEFAULT_BEAM, help="the usual start")
    parser.add_argument("--start", type=Path, help="another system's translation of the set")
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    arguments = parser.parse_args()
    pairs = read_line_pairs(*(arguments.data / f"{arguments.set}.{side}" for side in ("fr", "en")))
    sources, references = map(list, zip(*islice(pairs, arguments.lines), strict=True))
    models = {path.name: gapsmt.Model.load(path) for path in arguments.models}
    outputs = {
        name: model.translate(sources, beam=arguments.beam, jobs=1)
        for name, model in models.items()
    }
    if arguments.start:
        outputs[arguments.start.name] = list(islice(read_lines(arguments.start), len(sources)))
    for name, model in models.items():
        decoder, began = StoredModel.open(model.path).decoder(), time.process_time()
        size, seconds = pivot_index(decoder).nbytes / 1e6, time.process_time() - began
        print(f"\n## {name}, {len(sources)} sentences\n")
        print(f"Pivots of {len(decoder.system.bank):,} entries: {size:.0f} MB, {seconds:.2f} s.")
        bench = Bench(model, sources, references, arguments.beam)
        if "score" in arguments.parts:
            score_table(bench)
        if "oracle" in arguments.parts:
            oracle_table(bench)
        if "forced" in arguments.parts:
            forced_table(bench, outputs | {"references": references})


if __name__ == "__main__":
    main()
