"""Options that several commands share."""

from collections.abc import Callable, Sequence
from typing import Any

import click

from gapsmt.support.limits import BEAM, JOBS, Limit


class Count(click.types.IntParamType):
    """A whole number from `least` up. Unlike click's range, it adds no formula to the help."""

    def __init__(self, least: int, limit: Limit | None = None) -> None:
        self._least, self._limit = least, limit

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        number: int = super().convert(value, param, ctx)
        if number < self._least:
            self.fail(f"give {self._least} or more.", param, ctx)
        if self._limit and param:
            self._limit.check(number, param.opts[0])
        return number


class _Path(click.Path):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if value == "":  # most likely an unset variable; it would stand for the present folder
            self.fail("the name is empty.", param, ctx)
        return super().convert(value, param, ctx)


FILE = _Path(readable=False)
"""A path that the library checks itself, with a better message than click's."""

Option = Callable[[Callable[..., Any]], Callable[..., Any]]


def file(flag: str, description: str, *, metavar: str = "FILE", **settings: Any) -> Option:
    return click.option(flag, type=FILE, metavar=metavar, help=description, **settings)


def count(
    flag: str, description: str, *, least: int = 1, limit: Limit | None = None, **settings: Any
) -> Option:
    settings |= {"type": Count(least, limit), "show_default": True}
    return click.option(flag, metavar="N", help=description, **settings)


def output_format(names: Sequence[str], description: str, **settings: Any) -> Option:
    settings |= {"type": click.Choice(names), "show_default": True}
    return click.option("--format", "format_name", help=description, **settings)


def with_flags_repeated(command: click.Command | None, words: list[str]) -> list[str]:
    """Spell `--corpus a.po b.po`, which a shell makes of `*.po`, as click wants it."""
    if isinstance(command, click.Group) and words:
        return [words[0], *with_flags_repeated(command.commands.get(words[0]), words[1:])]
    if command is None or any(isinstance(each, click.Argument) for each in command.params):
        return words
    flags = {each.opts[0] for each in command.params if each.multiple}
    flags &= {"--corpus", "--source", "--target", "--alignments", "--lm-text"}
    spelt: list[str] = []
    flag = ""
    for word in words:
        if word.startswith("-") and word != "-":
            flag = word.partition("=")[0]
        elif flag in flags and spelt[-1] != flag:
            spelt.append(flag)
        spelt.append(word)
    return spelt


model = file("--model", "The model folder.", required=True, metavar="DIR")
source = file("--source", "Source text, one sentence a line.", required=True)
target = file("--target", "Its translation, line for line.", required=True)
tokenized = click.option(
    "--tokenized", is_flag=True, help="The text is tokenised: split on white space, change nothing."
)
jobs = count("--jobs", "Workers.  [default: one for each core]", limit=JOBS)
seed = count("--seed", "Seed of the random choices.", least=0, default=0)
input_file = click.option(
    "--input",
    "input_file",
    default="-",
    type=FILE,
    metavar="FILE",
    help="[default: standard input]",
)
output_file = click.option(
    "--output",
    "output_file",
    default="-",
    type=FILE,
    metavar="FILE",
    help="[default: standard output]",
)
beam = count(
    "--beam",
    "Hypotheses kept in each stack: wider is slower, with fewer search errors.",
    limit=BEAM,
)
glossary = file(
    "--glossary", "Terms to force and strings to keep: TSV, CSV, xlsx, TBX or a ||| b. ◇ is a gap."
)
encoding = click.option(
    "--encoding",
    metavar="NAME",
    help="Encoding of the files that are not Unicode, such as windows-1251.  [default: detected]",
)
cluster = click.option(
    "--cluster",
    metavar="ADDRESS",
    help="Share the work among the workers of this Dask scheduler, such as tcp://HOST:8786.",
)


exact_matches = click.option(
    "--exact-matches/--no-exact-matches",
    default=True,
    help="With --no-exact-matches, translate anew the lines that the model's memory has.",
)
gap = click.option(
    "--gap",
    default="◇",
    metavar="MARK",
    help="The word of PHRASE that stands for a gap, such as _.  [default: a diamond, U+25C7]",
)
