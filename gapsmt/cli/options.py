"""Options that several commands share."""

import click

FILE = click.Path(readable=False)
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
    "--jobs", type=click.IntRange(min=1), metavar="N", help="Workers.  [default: one for each core]"
)
seed = click.option(
    "--seed",
    type=click.IntRange(min=0),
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
    type=click.IntRange(min=1),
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
