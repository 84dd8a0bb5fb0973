"""The option that names a cluster."""

import click

cluster = click.option(
    "--cluster",
    metavar="ADDRESS",
    help="Share the work among the workers of this Dask scheduler, such as tcp://HOST:8786.",
)
