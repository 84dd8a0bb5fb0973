"""`gapsmt memory`: search the pairs that a model holds, and write them out."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING

import click

from gapsmt.cli import options
from gapsmt.cli.display import printable, show
from gapsmt.support.progress import log

if TYPE_CHECKING:
    from gapsmt.memory.examples import Example, Spans
    from gapsmt.translation.memory import Memory

_format = options.output_format(
    ["text", "jsonl"], "text puts ⟦ ⟧ around the marked words.", default="text"
)


@click.group("memory")
def command() -> None:
    """Search the pairs that a model holds, or export them."""


@command.command()
@click.argument("words", nargs=-1, required=True, metavar="PHRASE")
@options.model
@options.gap
@options.count("--limit", "The most pairs to list.", default=20)
@_format
def search(words: tuple[str, ...], model: str, gap: str, limit: int, format_name: str) -> None:
    """List the pairs that hold a source phrase, with its translation marked."""
    examples = _memory(model).search(" ".join(words), limit=limit, gap=gap)
    _list(examples, format_name, scored=False)
    if not examples:
        log.info("No source in the memory holds that phrase. Try a shorter one.")


@command.command()
@click.argument("words", nargs=-1, required=True, metavar="SENTENCE")
@options.model
@options.count("--limit", "The most pairs to list.", default=5)
@click.option(
    "--threshold", default=0.5, show_default=True, metavar="X", help="The least score, from 0 to 1."
)
@_format
def match(
    words: tuple[str, ...], model: str, limit: int, threshold: float, format_name: str
) -> None:
    """List the pairs nearest to a sentence, with the words that differ marked."""
    examples = _memory(model).match(" ".join(words), limit=limit, threshold=threshold)
    _list(examples, format_name, scored=True)
    if not examples:
        log.info("No source in the memory is that near. Try a lower --threshold.")


@command.command()
@options.model
@options.output_file
def export(model: str, output_file: str) -> None:
    """Write the pairs as a translation memory in TMX."""
    log.info("Pairs written: %s.", f"{_memory(model).export(output_file):,}")


def _memory(model: str) -> "Memory":
    from gapsmt.translation.model import Model

    return Model.load(model).memory


def _list(examples: Sequence["Example"], format_name: str, *, scored: bool) -> None:
    from gapsmt.translation.formats import json_line

    for each in examples:
        if format_name == "jsonl":
            show(json_line(asdict(each)))
            continue
        heading = (
            f"Pair {each.number}" + ", learnt" * each.learnt + f", score {each.score:.2f}" * scored
        )
        show(
            heading,
            _marked(each.source, each.source_spans),
            _marked(each.target, each.target_spans),
        )


def _marked(text: str, spans: "Spans") -> str:
    for start, end in reversed(spans):
        text = f"{text[:start]}⟦{text[start:end]}⟧{text[end:]}"
    return "  " + printable(" ".join(text.splitlines()))
