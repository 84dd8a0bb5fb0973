"""What learning gains, and what it costs.

    python experiments/learning.py catalogue DATA WORK LANGUAGE FILE [--thot] [--every N]
    python experiments/learning.py many DATA WORK CORPUS
    python experiments/learning.py speed DATA MODEL

`catalogue` leaves a file of DATA/localisation out of training, and then translates it in order,
with and without learning each message after it. --thot does the same with Thot, which must be
installed (`sil-machine[thot]`), and tunes slowly; --every N trains on every Nth message alone.
`many` learns the last 10,000 pairs of a corpus, and compares that
with training on them. `speed` times the learning of single pairs by a French-English Hansard
model, which ends as it began.
"""

import argparse
import shutil
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median, quantiles

from corpora import CORPORA, print_heading, print_row, write_lines
from thot_model import trained_thot

import gapsmt
from gapsmt.corpus.reader import read_corpora

Pairs = Sequence[tuple[str, str]]
MANY = 10_000


def messages(files: Sequence[Path], language: str) -> Pairs:
    reader = read_corpora(files=files, source_lang="en", target_lang=language)
    return [(" ".join(pair.source.split()), " ".join(pair.target.split())) for pair in reader]


def in_order(
    name: str,
    pairs: Pairs,
    translate: Callable[[str], str],
    learn: Callable[[str, str], object] | None = None,
) -> None:
    outputs, seconds = [], []
    for source, target in pairs:
        outputs.append(translate(source))
        start = time.perf_counter()
        if learn:
            learn(source, target)
        seconds.append(time.perf_counter() - start)
    scores = gapsmt.score(outputs, [target for _, target in pairs], metrics=["bleu", "chrf"])
    cost = f"{1000 * median(seconds):.1f}" if learn else ""
    print_row(name, f"{scores['bleu'].value:.2f}", f"{scores['chrf'].value:.2f}", cost)


def unlearnt(model: gapsmt.Model) -> gapsmt.Model:
    model.forget(pair.number for pair in model.learnt())
    return model


def catalogue(data: Path, work: Path, language: str, file: str, thot: bool, every: int) -> None:
    folder = data / "localisation" / language / "train"
    others = sorted(set(folder.glob("*.po")) - {folder / file})
    pairs, training = messages([folder / file], language), messages(others, language)[::every]
    path = work / f"{language}-{every}-without-{file}"
    print_heading("System", "BLEU", "chrF", "Median ms to learn")
    if thot:
        return with_thot(training, pairs, work / f"{path.name}.thot")
    if not path.exists():
        files = work / f"messages-{language}.en", work / f"messages.{language}"
        for each, lines in zip(files, zip(*training, strict=True), strict=True):
            write_lines(each, lines)
        gapsmt.train(path, source=files[0], target=files[1], source_lang="en", target_lang=language)
    model = unlearnt(gapsmt.Model.load(path))
    in_order("gapsmt", pairs, lambda line: model.translate([line])[0])
    in_order(
        "gapsmt, learning",
        pairs,
        lambda line: model.translate([line])[0],
        lambda *pair: model.learn([pair]),
    )


def with_thot(training: Pairs, pairs: Pairs, folder: Path) -> None:
    """Thot gets BLEU's tokens, so it need not detokenise."""
    from sacrebleu.tokenizers.tokenizer_13a import Tokenizer13a

    split = Tokenizer13a()  # type: ignore[no-untyped-call]
    model = trained_thot([(split(source), split(target)) for source, target in training], folder)

    def translate(line: str) -> str:
        return str(model.translate(split(line)).translation)

    in_order("Thot", pairs, translate)
    in_order(
        "Thot, learning", pairs, translate, lambda *pair: model.train_segment(*map(split, pair))
    )


def many(data: Path, work: Path, name: str) -> None:
    """All three models have the weights that `train` starts from."""
    corpus = CORPORA[name]
    sources, targets = corpus.lines(data, "train")
    paths = {}
    for label, end in ("without", -MANY), ("trained", None):
        files = work / f"{name}.{label}.{corpus.language}", work / f"{name}.{label}.en"
        paths[label] = work / f"{name}.{label}"
        if not paths[label].exists():
            write_lines(files[0], sources[:end])
            write_lines(files[1], targets[:end])
            gapsmt.train(paths[label], source=files[0], target=files[1], tokenized=True, tune=False)
    paths["learnt"] = work / f"{name}.learnt"
    shutil.copytree(paths["without"], paths["learnt"], dirs_exist_ok=True)
    unlearnt(gapsmt.Model.load(paths["learnt"])).learn(
        zip(sources[-MANY:], targets[-MANY:], strict=True)
    )

    lines, references = corpus.lines(data, "test")
    runs = [{label: timed(path, lines) for label, path in paths.items()} for _ in range(3)]
    print_heading("The last 10,000 pairs", "BLEU", "CPU s to open", "CPU s to translate")
    for label in paths:
        opening, translating, outputs = zip(*(run[label] for run in runs), strict=True)
        bleu = gapsmt.score(outputs[0], references, metrics=["bleu"], tokenized=True)["bleu"]
        print_row(label, f"{bleu.value:.2f}", f"{min(opening):.2f}", f"{min(translating):.2f}")


def timed(path: Path, lines: list[str]) -> tuple[float, float, list[str]]:
    start = time.process_time()
    model = gapsmt.Model.load(path)
    opened = time.process_time()
    outputs = model.translate(lines, jobs=1)
    return opened - start, time.process_time() - opened, outputs


def speed(data: Path, path: Path) -> None:
    model, seconds = gapsmt.Model.load(path), []
    learnt: list[gapsmt.LearntPair] = []
    try:
        for pair in list(zip(*CORPORA["hansard"].lines(data, "tune"), strict=True))[:500]:
            model.translate(pair[:1])
            start = time.perf_counter()
            learnt += model.learn([pair])
            seconds.append(time.perf_counter() - start)
    finally:
        model.forget(pair.number for pair in learnt)
    print_heading("First pair, ms", "Median", "95th percentile")
    figures = seconds[0], median(seconds), quantiles(seconds, n=20)[-1]
    print_row(*(f"{1000 * each:.1f}" for each in figures))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True)
    for function, paths, names in [
        (catalogue, ["data", "work"], ["language", "file"]),
        (many, ["data", "work"], ["name"]),
        (speed, ["data", "path"], []),
    ]:
        command = commands.add_parser(function.__name__)
        command.set_defaults(run=function)
        for name in paths + names:
            command.add_argument(name, type=Path if name in paths else str)
        if function is catalogue:
            command.add_argument("--thot", action="store_true")
            command.add_argument("--every", type=int, default=1)
    options = vars(parser.parse_args())
    options.pop("run")(**options)


if __name__ == "__main__":
    main()
