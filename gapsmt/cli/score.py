"""`gapsmt score`"""

import json
from collections.abc import Sequence
from dataclasses import asdict

import click

from gapsmt.cli import options
from gapsmt.cli.display import show, without_times
from gapsmt.files.lines import read_lines
from gapsmt.metrics.results import Score
from gapsmt.metrics.scoring import METRICS, check_texts, score
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import step

_LABELS = {"chrf": "chrF", "mwer": "mWER", "precision": "Precision", "recall": "Recall"}


@click.command("score", short_help="Score translations, or word links.")
@click.argument("hypotheses", nargs=-1, required=True, type=options.FILE, metavar="HYPOTHESIS...")
@click.option(
    "--reference",
    "references",
    required=True,
    multiple=True,
    type=options.FILE,
    metavar="FILE",
    help="Reference translations, line for line; repeat for several. For aer, the gold links.",
)
@click.option(
    "--metric",
    "metrics",
    multiple=True,
    type=click.Choice([*METRICS, "aer"], case_sensitive=False),
    help="Give only this metric; repeat for several. ter is slow; aer scores word links.",
)
@options.tokenized
@options.encoding
@click.option("--swap", is_flag=True, help="For aer: read each link as target-source.")
@click.option("--json", "as_json", is_flag=True, help="Write JSON, with every digit.")
@without_times()
def command(
    hypotheses: tuple[str, ...],
    references: tuple[str, ...],
    metrics: tuple[str, ...],
    tokenized: bool,
    encoding: str | None,
    swap: bool,
    as_json: bool,
) -> None:
    """Score translations against references, or word links against gold ones.

    Given several files, test whether the BLEU and NIST of each differ from the first's.
    """
    if "aer" in metrics:
        if len(set(metrics)) > 1 or len(references) > 1:
            raise GapsmtError("aer scores links. Give it one --reference and no other --metric.")
        results = _score_links(hypotheses, references[0], swap)
    elif swap:
        raise GapsmtError("--swap is for word links. Add --metric aer, or leave it out.")
    else:
        results = _score_texts(hypotheses, references, metrics or METRICS, tokenized, encoding)
    show((_json if as_json else _table)(list(zip(hypotheses, results, strict=True))))


def _score_texts(
    hypotheses: Sequence[str],
    references: Sequence[str],
    metrics: Sequence[str],
    tokenized: bool,
    encoding: str | None,
) -> list[dict[str, Score]]:
    paths = dict.fromkeys([*references, *hypotheses])
    texts = {path: list(read_lines(path, encoding=encoding)) for path in paths}
    check_texts({path: texts[path] for path in references}, texts)
    truths = [texts[path] for path in references]
    results: list[dict[str, Score]] = []
    with step("Scoring", len(hypotheses)) as advance:
        for path in hypotheses:
            baseline = texts[hypotheses[0]] if results else None
            results.append(
                score(texts[path], *truths, metrics=metrics, tokenized=tokenized, baseline=baseline)
            )
            advance(1)
    return results


def _score_links(hypotheses: Sequence[str], reference: str, swap: bool) -> list[dict[str, Score]]:
    from gapsmt.metrics.links import SIGNATURE, read_alignment, score_link_file

    gold = read_alignment(reference)
    if not gold.possible:
        raise GapsmtError(f"There are no links in {reference}. Give the gold links as --reference.")
    results = [asdict(score_link_file(path, gold, swap=swap)) for path in hypotheses]
    return [
        {name: Score(value=value, signature=SIGNATURE) for name, value in result.items()}
        for result in results
    ]


def _json(results: Sequence[tuple[str, dict[str, Score]]]) -> str:
    rows = [
        {"hypothesis": path, "scores": {name: asdict(found) for name, found in scores.items()}}
        for path, scores in results
    ]
    return json.dumps(rows, indent=2)


def _table(results: Sequence[tuple[str, dict[str, Score]]]) -> str:
    lines = []
    labels = {name: _LABELS.get(name, name.upper()) for name in results[0][1]}
    width = max(map(len, labels.values()))
    for path, scores in results:
        lines.append(path if path.isprintable() else ascii(path))
        for name, found in scores.items():
            lines.append(f"  {labels[name]:{width}} {_figures(found, 4 if name == 'nist' else 2)}")
    lines.append("Signatures")
    lines += [
        f"  {labels[name]:{width}} {found.signature}" for name, found in results[0][1].items()
    ]
    return "\n".join(lines)


def _figures(found: Score, digits: int) -> str:
    text = f"{found.value:7.{digits}f}"
    if found.interval:
        low, high = found.interval
        text += f"  {f'95%: {low:.{digits}f} to {high:.{digits}f}':21}"
    if gain := found.comparison:
        low, high = gain.interval
        text += (
            f"  against the first: {gain.difference:+.{digits}f} "
            f"({low:+.{digits}f} to {high:+.{digits}f}), p = {gain.p_value:.3f}"
        )
    return text.rstrip()
