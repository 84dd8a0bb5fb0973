"""The alignment templates that a derivation followed."""

from collections.abc import Iterator, Sequence

import numpy as np

from gapsmt.bank.indexed import IndexedBank
from gapsmt.context.classifier import Classifier
from gapsmt.context.outcomes import Order
from gapsmt.corpus.vocabulary import UNKNOWN
from gapsmt.decoder.batch import TEMPLATES
from gapsmt.explanation.document import Block, Cell, Column, Heading, Note, Span, Table
from gapsmt.store.stored import StoredModel
from gapsmt.translation.decoded import Decoded

_CLASS_WORDS = 3


def templates(decoded: Decoded) -> Iterator[Block]:
    """For one line: the bi-segments that templates made, and the swaps that they scored."""
    model = decoded.model
    if not (model.system.context and (classifier := model.system.context.templates)):
        return
    ((line, (best,)),) = decoded.lists(1)
    rows: list[list[Cell]] = []
    offset = 0
    for request, row in zip(line.requests, best, strict=True):
        probabilities = classifier.probabilities(request.words)
        for at, template, outcomes in _followed(
            model, decoded.derivations.segments_of(row).tolist()
        ):
            words = " ".join(line.source_tokens[offset + at : offset + at + 2])
            classes = (_class_of(model, classifier, word) for word in request.words[at : at + 2])
            cells = words, template, *classes, f"{probabilities[at, outcomes].sum():.2f}"
            rows.append([[Span(cell)] for cell in cells])
        offset += len(request.words)
    if rows:
        yield Heading("Templates")
        yield Note("A and B stand for any words of two classes, shown by their commonest words.")
        columns = [Column(name, "words") for name in ("Source", "Template", "A", "B")]
        yield Table("pairs", [*columns, Column("Probability", "figure")], rows)


def _followed(
    model: StoredModel, segments: Sequence[Sequence[int]]
) -> Iterator[tuple[int, str, list[int]]]:
    """The position of A, the template, and the classifier's outcomes that it stands for."""
    assert model.system.context
    joiners, last_start = model.system.context.joiners.tolist(), None
    swaps = [outcome for outcome, (order, _) in enumerate(joiners, len(Order)) if order]
    for start, mask, _, _, entry in segments:
        if (end := start + mask.bit_length()) == last_start:
            yield end - 1, "A B → B A", [Order.SWAPPED, *swaps]
        if entry in TEMPLATES:
            order, word = joiners[index := TEMPLATES.index(entry)]
            first, second = "BA" if order else "AB"
            template = f"A B → {first} {model.text.target.word(word)} {second}"
            yield start if order else start - 1, template, [len(Order) + index]
        last_start = start


def _class_of(model: StoredModel, classifier: Classifier, word: int) -> str:
    bank, classes = model.system.bank, classifier.classes
    assert isinstance(bank, IndexedBank)
    members = np.flatnonzero(classes == classes[word if word < len(classes) else UNKNOWN])
    counts = bank.corpus.source.frequencies(members)
    commonest = members[np.argsort(-counts, kind="stable")[: min(_CLASS_WORDS, sum(counts > 0))]]
    return " ".join(map(model.text.source.word, commonest.tolist()))
