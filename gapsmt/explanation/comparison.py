"""Two systems on the same lines: their scores, and the lines that set them furthest apart."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sacrebleu.metrics.chrf import CHRF

from gapsmt.explanation.derivation import gapped
from gapsmt.explanation.differences import marked
from gapsmt.explanation.document import (
    Block,
    Cell,
    Column,
    Drawing,
    Heading,
    Note,
    Span,
    Table,
    counted,
    figure,
)
from gapsmt.metrics.scoring import score
from gapsmt.translation.results import Translation


class Contender(NamedTuple):
    name: str
    translations: Sequence[Translation]

    @property
    def texts(self) -> list[str]:
        return [each.text for each in self.translations]


@dataclass(frozen=True, kw_only=True)
class Comparison:
    lines: Sequence[str]
    references: Sequence[str] | None
    model: Contender
    baseline: Contender
    is_of_gaps: bool
    """Whether the baseline is the same model with its gaps off."""
    tokenized: bool

    def blocks(self, top: int) -> Iterator[Block]:
        pairs = enumerate(zip(self.model.texts, self.baseline.texts, strict=True))
        changed = {at: (own, other) for at, (own, other) in pairs if own != other}
        rival = self.baseline.name.lower() if self.is_of_gaps else self.baseline.name
        yield Heading(f"{self.model.name} against {rival}", 1)
        yield Note(f"They differ on {len(changed):,} of {counted(len(self.lines), 'line')}.")
        if self.references is None:
            likeness = {at: _chrf(*texts) for at, texts in changed.items()}
            order = sorted(likeness, key=likeness.__getitem__)[:top]
            yield from self._examples("Where they differ most", dict.fromkeys(order, ""))
        else:
            truths = self.references
            gains = {
                at: _chrf(own, truths[at]) - _chrf(other, truths[at])
                for at, (own, other) in changed.items()
            }
            yield from self._scores(truths)
            yield from self._extremes(gains, top)

    def _scores(self, references: Sequence[str]) -> Iterator[Block]:
        metrics, tokenized = ("bleu", "chrf"), self.tokenized
        own = score(
            self.model.texts,
            references,
            metrics=metrics,
            tokenized=tokenized,
            baseline=self.baseline.texts if len(references) > 1 else None,
        )
        other = score(self.baseline.texts, references, metrics=metrics, tokenized=tokenized)
        rows = []
        for each, scores in (self.model, own), (self.baseline, other):
            with_gaps = sum(bool(gapped(translation)) for translation in each.translations)
            texts = each.name, *(f"{scores[name].value:.2f}" for name in metrics), f"{with_gaps:,}"
            rows.append([[Span(text)] for text in texts])
        figures = [Column(heading, "figure") for heading in ("BLEU", "chrF", "Lines with gaps")]
        yield Table("scores", [Column(kind="prose"), *figures], rows)
        if test := own["bleu"].comparison:
            low, high = map(figure, test.interval)
            yield Note(
                f"BLEU differs by {figure(test.difference)} "
                f"(95% interval {low} to {high}, p = {test.p_value:.3f})."
            )
        if self.is_of_gaps:
            yield Note(
                "Gaps off keeps the weights that were tuned with gaps. "
                "A model trained without gaps is the fairer baseline."
            )

    def _extremes(self, gains: dict[int, float], top: int) -> Iterator[Block]:
        better = sorted((at for at in gains if gains[at] > 0), key=lambda at: -gains[at])
        worse = sorted((at for at in gains if gains[at] < 0), key=lambda at: gains[at])
        verbs = ("helped", "hurt") if self.is_of_gaps else ("won", "lost")
        subject = "gaps" if self.is_of_gaps else self.model.name
        yield Note(
            f"By the chrF of each line, {subject} {verbs[0]} on {len(better):,} "
            f"and {verbs[1]} on {len(worse):,}."
        )
        for verb, order in zip(verbs, (better, worse), strict=True):
            remarks = {at: f": chrF {figure(gains[at], '+.1f')}" for at in order[:top]}
            yield from self._examples(f"Where {subject} {verb} most", remarks)

    def _examples(self, title: str, remarks: dict[int, str]) -> Iterator[Block]:
        if remarks:
            yield Heading(title, 1)
        for at, remark in remarks.items():
            own, other = self.model.translations[at], self.baseline.translations[at]
            rows: list[tuple[str, Cell]] = [("Source", [Span(self.lines[at])])]
            if self.references is not None:
                rows.append(("Reference", [Span(self.references[at])]))
            rows += (self.model.name, marked(own, other)), (self.baseline.name, marked(other, own))
            yield Heading(f"Line {at + 1}{remark}")
            cells = [[[Span(label, "faint")], cell] for label, cell in rows]
            yield Table("texts", [Column(), Column(kind="words")], cells)
            if self.is_of_gaps and not gapped(own):
                yield Note("Neither has a gap: the search pruned differently.")
            for each in (self.model,) if self.is_of_gaps else (self.model, self.baseline):
                yield Drawing(each.translations[at], f"{each.name}, line {at + 1}")


def _chrf(text: str, reference: str) -> float:
    return float(CHRF().sentence_score(text, [reference]).score)
