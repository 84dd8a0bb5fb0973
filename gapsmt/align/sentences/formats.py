"""Beads as lines of output."""

from collections.abc import Iterable, Iterator, Sequence

from gapsmt.align.sentences.aligning import Bead
from gapsmt.text.prepared import one_line


def index_rows(beads: Iterable[Bead]) -> Iterator[str]:
    return (f"{list(bead.source)}:{list(bead.target)}" for bead in beads)


def corpus_rows(
    beads: Iterable[Bead],
    source: Sequence[str],
    target: Sequence[str],
    languages: Sequence[str | None] = (None, None),
) -> Iterator[str]:
    """TSV as a spreadsheet writes it. With a header, the first pair is never mistaken for one."""
    headings = zip(("source", "target"), languages, strict=True)
    yield "\t".join(f"{side} ({code})" if code else side for side, code in headings)
    for bead in beads:
        if bead.source and bead.target:
            yield f"{_cell(source, bead.source)}\t{_cell(target, bead.target)}"


def _cell(sentences: Sequence[str], indices: Sequence[int]) -> str:
    text = " ".join(one_line(sentences[index]).replace("\t", " ").strip() for index in indices)
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
