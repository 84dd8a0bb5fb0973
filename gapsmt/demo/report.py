"""What the demo prints."""

from collections.abc import Iterator

from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from gapsmt.demo.comparison import Outcome, examples
from gapsmt.demo.corpus import DemoCorpus
from gapsmt.explanation.derivation import gapped
from gapsmt.explanation.terminal_drawing import draw

_EXAMPLES = 4
_COMMONEST = 5
_DRAWING_WIDTH = 66


def introduction(corpus: DemoCorpus) -> Text:
    return Text(
        f"Two French-English models learn from the same {len(corpus.train)} sentence pairs, and "
        f"are tuned on {len(corpus.tune)} more. B0 has contiguous phrases only. B2 may leave two "
        "gaps (◇) on each side of a phrase.\n\n"
        "The corpus comes from a small model-written grammar that is made to need gaps. "
        "On real text they gain far less.\n"
    )


def report(corpus: DemoCorpus, without: Outcome, with_gaps: Outcome) -> Iterator[RenderableType]:
    yield Text("The first unseen sentences where gaps change the translation", "bold")
    for rank, index in enumerate(examples(without, with_gaps, _EXAMPLES)):
        pair, table = corpus.test[index], Table.grid(padding=(0, 2), pad_edge=True)
        table.add_row("French", Text(pair.french))
        for outcome in without, with_gaps:
            text = outcome.translations[index].text
            mark = ("✓ ", "green") if text == pair.english else ("✗ ", "red")
            table.add_row(outcome.name, Text.assemble(mark, text))
        table.add_row("Gaps", Text("\n".join(gapped(with_gaps.translations[index])), "cyan"))
        if rank == 0:
            table.add_row("", draw(with_gaps.translations[index], _DRAWING_WIDTH))
        yield from (table, "")

    yield Text(f"The gaps that {with_gaps.name} used most", "bold")
    table = Table.grid(padding=(0, 2), pad_edge=True)
    table.add_row(*(_uses(with_gaps.commonest_gaps(side, _COMMONEST)) for side in (0, 1)))
    yield table

    yield Text(f"\nAll {len(corpus.test)} unseen sentences", "bold")
    table = Table("Model", "BLEU", "NIST", "Exact", "Word links", box=None, padding=(0, 0, 0, 2))
    for each in without, with_gaps:
        figures = f"{each.bleu:.1f}", f"{each.nist:.2f}", str(each.exact)
        table.add_row(each.name, *figures, f"the {each.links}'s")
    yield table
    yield Text(
        "Each model was trained with the aligner's word links and with the grammar's own, and "
        "kept those that did better on the tuning set."
    )


def _uses(gaps: list[tuple[str, int]]) -> Text:
    rows = (Text.assemble(f"{uses}× ", (gap, "cyan")) for gap, uses in gaps)
    return Text("\n").join(rows)
