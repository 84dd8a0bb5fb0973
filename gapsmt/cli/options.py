"""Options that several commands share."""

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

model = click.option("--model", required=True, type=FILE, metavar="DIR", help="The model folder.")
source = click.option(
    "--source", required=True, type=FILE, metavar="FILE", help="Source text, one sentence a line."
)
target = click.option(
    "--target", required=True, type=FILE, metavar="FILE", help="Its translation, line for line."
)
tokenized = click.option(
    "--tokenized", is_flag=True, help="The text is tokenised: split on white space, change nothing."
)
jobs = click.option(
    "--jobs", type=Count(1, JOBS), metavar="N", help="Workers.  [default: one for each core]"
)
seed = click.option(
    "--seed",
    type=Count(0),
    default=0,
    show_default=True,
    metavar="N",
    help="Seed of the random choices.",
)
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
beam = click.option(
    "--beam",
    type=Count(1, BEAM),
    metavar="N",
    help="Hypotheses kept in each stack: wider is slower, with fewer search errors.",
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
