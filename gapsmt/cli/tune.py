"""`gapsmt tune`"""

from typing import Any

import click

from gapsmt.cli import options
from gapsmt.support.limits import RESTARTS


@click.command("tune", short_help="Fit a model's weights to a tuning set.")
@options.model
@options.source
@options.target
@click.option(
    "--method",
    type=click.Choice(["gradient", "mert"]),
    default="gradient",
    show_default=True,
    help="Climb the smoothed metric, or use Och's line search.",
)
@click.option(
    "--metric",
    type=click.Choice(["nist", "bleu", "accuracy", "chrf"]),
    help="[default: the one that train used]",
)
@options.count(
    "--restarts",
    "Random starts in each round.  [default: 0; 2 for the paper's preset; 10 for mert]",
    least=0,
    limit=RESTARTS,
)
@options.encoding
@options.seed
@options.jobs
@options.cluster
def command(model: str, **settings: Any) -> None:
    """Fit a model's weights to pairs that it was not trained on."""
    from gapsmt.cli.summary import summarise
    from gapsmt.training.pipeline import tune

    tune(model, **settings)
    summarise(model)
