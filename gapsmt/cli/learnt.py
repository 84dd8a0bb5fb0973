"""`gapsmt learnt`: list and undo what a model has learnt."""

import re
from collections.abc import Sequence

import click

from gapsmt.cli import options
from gapsmt.cli.display import printable, show
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import log


def numbers_of(names: Sequence[str], known: Sequence[int]) -> set[int]:
    """The numbers named as 7 or 7-12. A range passes over those that are not known."""
    numbers = set()
    for name in names:
        if not (match := re.fullmatch(r"([0-9]{1,18})(?:-([0-9]{1,18}))?", name)):
            raise click.UsageError(f"{name!r} is not a number or a range, such as 7 or 7-12.")
        first, last = int(match[1]), int(match[2] or match[1])
        if not (named := {number for number in known if first <= number <= last}):
            raise GapsmtError(f"The model has no learnt pair {name}. See `gapsmt learnt list`.")
        numbers |= named
    return numbers


@click.group("learnt")
def command() -> None:
    """List or undo what a model has learnt."""


@command.command("list")
@options.model
def list_pairs(model: str) -> None:
    """List the learnt pairs, oldest first: number, time, source and target, with tabs between."""
    from gapsmt.translation.model import Model

    for pair in Model.load(model).learnt():
        time = pair.time.astimezone().isoformat(" ", "seconds")
        texts = (printable(" ".join(text.split())) for text in (pair.source, pair.target))
        show("\t".join([str(pair.number), time, *texts]))


@command.command()
@click.argument("numbers", nargs=-1)
@options.model
@click.option("--all", "everything", is_flag=True, help="Undo every learnt pair.")
def undo(numbers: tuple[str, ...], model: str, everything: bool) -> None:
    """Remove learnt pairs, named as 7 or 7-12. By default, those of the last `learn`."""
    from gapsmt.translation.model import Model

    if numbers and everything:
        raise click.UsageError("Give numbers or --all, not both.")
    opened = Model.load(model)
    if not (pairs := opened.learnt()):
        raise GapsmtError(f"{model} has no learnt pairs, so there is nothing to undo.")
    chosen = {pair.number for pair in pairs if everything or pair.time == pairs[-1].time}
    if numbers:
        chosen = numbers_of(numbers, [pair.number for pair in pairs])
    opened.forget(chosen)
    log.info(
        "Pairs undone: %s. Still learnt: %s.", f"{len(chosen):,}", f"{len(pairs) - len(chosen):,}"
    )
