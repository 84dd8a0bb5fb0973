"""The public face of explanations."""

import shutil
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from gapsmt.explanation import page, picture, terminal
from gapsmt.explanation.document import Block
from gapsmt.explanation.sentence import account
from gapsmt.metrics.scoring import check_texts
from gapsmt.support.arguments import check_counts, checked_lines
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import step
from gapsmt.translation.model import Model, Terms, check_model, translator_of
from gapsmt.translation.results import Translation
from gapsmt.translation.translator import Translator


class Explanation:
    """What `explain` gives. Print it, write it to a file, or end a notebook's cell with it.

    It is for people, and its wording and look may change. Programs should use `Model.decode`.
    """

    def __init__(self, _blocks: Iterable[Block]) -> None:
        self._blocks = list(_blocks)

    def to_text(self, *, width: int | None = None, color: bool = False) -> str:
        """For a terminal that is `width` cells wide; by default, for the present one."""
        check_counts(1, width=width)
        return terminal.render(self._blocks, width or shutil.get_terminal_size().columns, color)

    def to_svg(self) -> str:
        """One picture of the derivations and their steps."""
        return picture.render(self._blocks)

    def to_html(self) -> str:
        """One page, with no script and no outside assets."""
        return page.render(self._blocks)

    def _repr_html_(self) -> str:
        return page.fragment(self._blocks)

    def __repr__(self) -> str:
        return self.to_text().rstrip("\n")


def explain(
    model: Model,
    lines: str | Iterable[str],
    *,
    baseline: Model | None = None,
    reference: str | Iterable[str] | None = None,
    nbest: int = 5,
    top: int = 5,
    beam: int | None = None,
    max_gaps: int | None = None,
    glossary: Terms | None = None,
    jobs: int | None = None,
) -> Explanation:
    """Show how a line, or each of some lines, is translated, with `nbest` - 1 runners-up.

    Given a `baseline`, or a `reference` with one translation for each line, compare instead, and
    list the `top` lines where the model gained most and lost most. With a reference alone, the
    baseline is the same model with its gaps off. The other options are those of `Model.translate`;
    `max_gaps` does not touch the baseline.
    """
    check_counts(1, nbest=nbest, top=top)
    sources, references = _lines(lines), None if reference is None else _lines(reference)
    if not any(map(str.strip, sources)):
        raise GapsmtError("There is no text to explain. Give a sentence.")
    if references is not None:
        check_texts({"the reference": references}, {"the input": sources})
    translator = translator_of(model, beam, max_gaps, jobs, glossary)
    if baseline is None and references is None:
        return Explanation(_accounts(translator, sources, nbest))
    other = None
    if baseline is not None:
        check_model(baseline, "baseline")
        other = translator_of(baseline, beam, None, jobs, glossary)
    blocks = list(_compared(translator, other, sources, references, top))
    return Explanation(
        [*blocks, *(_accounts(translator, sources, nbest) if len(sources) == 1 else ())]
    )


def _lines(text: str | Iterable[str]) -> list[str]:
    return checked_lines([text] if isinstance(text, str) else text)


def _accounts(translator: Translator, lines: Sequence[str], nbest: int) -> Iterator[Block]:
    with step("Explaining", len(lines)) as advance:
        for number, line in enumerate(lines, 1):
            if line.strip():
                title = f"Line {number}" if len(lines) > 1 else "How it was translated"
                yield from account(translator, line, title, nbest)
            advance(1)


def _compared(
    model: Translator,
    baseline: Translator | None,
    lines: Sequence[str],
    references: Sequence[str] | None,
    top: int,
) -> Iterator[Block]:
    from gapsmt.explanation.comparison import Comparison, Contender  # sacrebleu is slow to import

    names = (
        (model.model.folder.name, baseline.model.folder.name)
        if baseline
        else ("Gaps on", "Gaps off")
    )
    if names[0] == names[1]:
        names = "Model", "Baseline"
    return Comparison(
        lines=lines,
        references=references,
        model=Contender(names[0], _best(model, lines)),
        baseline=Contender(names[1], _best(baseline or replace(model, max_gaps=0), lines)),
        is_of_gaps=baseline is None,
        tokenized=model.model.text.codec.mode in ("tokenized", "moses"),
    ).blocks(top)


def _best(translator: Translator, lines: Sequence[str]) -> list[Translation]:
    found = []
    with step("Translating", len(lines)) as advance:
        for (best,) in translator.lists(lines, 1):
            found.append(best)
            advance(1)
    return found
