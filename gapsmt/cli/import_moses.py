"""`gapsmt import`"""

import click

from gapsmt.cli import options


@click.command("import")
@click.argument("ini", type=options.FILE, metavar="MOSES_INI")
@options.model
def command(ini: str, model: str) -> None:
    """Convert a phrase-based Moses model.

    Its tables must be text and its language models ARPA; any of them may be compressed. The model
    takes tokenised text, with or without Moses's escapes.
    """
    from gapsmt.cli.summary import summarise
    from gapsmt.moses.importing import import_moses

    import_moses(ini, model)
    summarise(model)
