"""`gapsmt translate-file`"""

from typing import Any

import click

from gapsmt.cli import options
from gapsmt.cli.display import without_times


@click.command("translate-file")
@click.argument("files", nargs=-1, required=True, type=options.FILE, metavar="FILE...")
@options.model
@click.option(
    "--output",
    required=True,
    type=options.FILE,
    metavar="PATH",
    help="The translated file; a folder, if there are several.",
)
@options.glossary
@click.option("--overwrite", is_flag=True, help="Let the output replace the input.")
@options.encoding
@options.jobs
@without_times()
def command(files: tuple[str, ...], model: str, output: str, **settings: Any) -> None:
    """Translate documents and catalogues, keeping their format.

    FILE is PO or POT, XLIFF, HTML, Markdown, SRT, WebVTT, DOCX, JSON messages or plain text; or a
    folder of them. A catalogue keeps the translations it has, and new ones are marked for review.
    """
    from gapsmt.documents.files import translate_file
    from gapsmt.translation.model import Model

    translate_file(Model.load(model), files, output, **settings)
