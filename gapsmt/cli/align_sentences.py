"""`gapsmt align-sentences`"""

import click

from gapsmt.cli import options
from gapsmt.cli.display import without_times
from gapsmt.files.blocks import check_one_stdin
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import log


@click.command("align-sentences", short_help="Pair the sentences of two documents.")
@options.source
@options.file("--target", "Its translation.", required=True)
@options.output_file
@options.output_format(
    ["tsv", "indices"],
    "A corpus for `train --corpus`, or rows of sentence numbers such as [3, 4]:[5].",
    default="tsv",
)
@click.option("--split", is_flag=True, help="Each line is a paragraph: split it into sentences.")
@options.encoding
@without_times()
def command(
    source: str, target: str, output_file: str, format_name: str, split: bool, encoding: str | None
) -> None:
    """Pair the sentences of a document with those of its translation."""
    from gapsmt.align.sentences.aligning import align_sentences
    from gapsmt.align.sentences.formats import corpus_rows, index_rows
    from gapsmt.corpus.languages import language_in_name
    from gapsmt.files.output import write_text

    check_one_stdin(source, target)
    codes = [language_in_name(source), language_in_name(target)]
    left = _sentences(source, codes[0], split, encoding)
    right = _sentences(target, codes[1], split, encoding)
    with write_text(output_file) as output:
        beads = align_sentences(left, right)
        languages = codes if all(codes) and codes[0] != codes[1] else [None, None]
        rows = (
            corpus_rows(beads, left, right, languages)
            if format_name == "tsv"
            else index_rows(beads)
        )
        output.writelines(f"{row}\n" for row in rows)
    log.info(
        "Pairs: %d. Sentences with no translation: %d in the source, %d in the target.",
        sum(bool(bead.source and bead.target) for bead in beads),
        sum(not bead.target for bead in beads),
        sum(not bead.source for bead in beads),
    )


def _sentences(path: str, language: str | None, split: bool, encoding: str | None) -> list[str]:
    from gapsmt.files.blocks import name_of
    from gapsmt.files.lines import read_lines
    from gapsmt.text.tokenising.splitting import sentences_in

    lines = list(read_lines(path, encoding=encoding))
    if not any(map(str.strip, lines)):
        raise GapsmtError(f"{name_of(path)} has no text. Give a document with one sentence a line.")
    return [each for line in lines for each in sentences_in(line, language)] if split else lines
