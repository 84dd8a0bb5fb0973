"""The account of one line: its drawing, its steps, its features and its runners-up."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from gapsmt.bank.listing import look_up, source_at
from gapsmt.bank.spelling import GAP_SIGN
from gapsmt.corpus.vocabulary import GAP
from gapsmt.decoder.batch import COPIED, GUESSED, MATCHED, TEMPLATES, offsets_of
from gapsmt.explanation.derivation import not_a_gap, pattern
from gapsmt.explanation.differences import marked
from gapsmt.explanation.document import (
    Bar,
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
from gapsmt.explanation.features import GROUPS, Meaning, meanings, short_names
from gapsmt.explanation.pairs import BiSegment, examples, nearest
from gapsmt.explanation.templates import templates
from gapsmt.translation.results import Translation
from gapsmt.translation.translator import Translator

_LOOK_BACK = 5
"""Far into a sentence, a step shows only this many words before its own."""
_ORIGINS = {COPIED: "copied", MATCHED: "fuzzy match", **dict.fromkeys(TEMPLATES, "template")}
_GUESSES = {"form": "taken for", "compound": "split into", "spelling": "transliterated as"}
_REASONS = 3
_VISIBLE = 0.005
"""A smaller difference would be printed as 0.00."""


def account(translator: Translator, line: str, title: str, nbest: int) -> Iterator[Block]:
    best, origins, bisegments = _traced(translator, line)
    weights, named = translator.model.manifest.weights, meanings(translator.model.system)
    yield Heading(title, 1)
    rows = [[Span("Source", "faint")], [Span(line)]], [[Span("Target", "faint")], [Span(best.text)]]
    yield Table("texts", [Column(), Column(kind="words")], rows)
    if best.from_memory:
        yield Note("This is an exact match: the memory has this line, with this translation.")
    yield Drawing(best)
    yield Heading("Step by step")
    yield Note(
        f"Each bi-segment starts on the first free place. {GAP_SIGN} is a gap, for another to fill."
    )
    yield _steps(best, origins)
    for guess in best.guesses:
        words = " + ".join(f"“{word}”" for word in guess.words)
        yield Note(
            f"“{best.source_tokens[guess.position]}” is unknown. It was {_GUESSES[guess.kind]} "
            f"{words}, with a chance of {guess.probability:.0%}."
        )
    if bisegments:
        yield from templates(translator.search([line], 1))
    if translator.model.memory:
        yield from examples(translator.model, bisegments)
        yield from nearest(translator.model, line, best)
    yield Heading("What each feature gave")
    yield from _features(best, weights, named)
    if nbest > 1:
        rivals = [each for each in next(translator.lists([line], nbest)) if each.text != best.text]
        yield Heading("Runners-up")
        if rivals:
            yield _rivals(best, rivals[: nbest - 1], weights, short_names(named))
        else:
            yield Note("The search found no other translation.")


def _traced(
    translator: Translator, line: str
) -> tuple[Translation, dict[int, str], list[BiSegment | None]]:
    """The best translation; where each bi-segment came from, by its first source position; and
    for each step its ids, if it came from the bank.
    """
    decoded = translator.search([line], 1)
    ((encoded, (rows,)),) = decoded.lists(1)
    (best,) = next(translator.lists([line], 1))
    if best.text != decoded.text(encoded, rows):
        return best, {0: "memory"}, []
    bank = translator.model.system.bank
    origins, offset, bisegments = {}, 0, {}
    for request, row in zip(encoded.requests, rows, strict=True):
        segments = decoded.derivations.segments_of(row).tolist()
        for start, source_mask, place, target_mask, entry in segments:
            if entry >= TEMPLATES.start:
                origins[offset + start] = _ORIGINS.get(entry, "glossary")
            elif entry >= GUESSED:
                origins[offset + start] = "guessed"
            else:  # an imported table may lack counts
                source = source_at(bank, request.words[start:], offsets_of(source_mask))
                found = look_up(bank, source)
                count = found.counts[(found.places == (entry, target_mask)).all(axis=1)].sum()
                origins[offset + start] = f"{count:,}×" if count else "no count"
                words = decoded.derivations.translations[row][place:].tolist()
                span = range(target_mask.bit_length())
                target = [words[at] if target_mask >> at & 1 else GAP for at in span]
                bisegments[offset + start] = source, target
        offset += len(request.words)
    return best, origins, [bisegments.get(each.source_positions[0]) for each in best.segments]


def _steps(translation: Translation, origins: Mapping[int, str]) -> Table:
    rows: list[list[Cell]] = []
    owners: dict[int, int] = {}
    end = 0
    for step, segment in enumerate(translation.segments):
        source, target = segment.source_positions, segment.target_positions
        owners |= dict.fromkeys(target, step)
        first = min(target, default=end)
        start = first - _LOOK_BACK if first > 2 * _LOOK_BACK else 0
        end = max(end, max(target, default=-1) + 1)
        rows.append(
            [
                [Span(str(step + 1), "number", step)],
                [Span(pattern(translation.source_tokens, source), "chip", step)],
                _so_far(translation.target_tokens, range(start, end), owners, step),
                [Span(origins[source[0]], "faint")],
            ]
        )
    words = Column("Source", "words"), Column("Target so far", "words")
    return Table("steps", [Column(), *words, Column("Seen", "figure")], rows)


def _so_far(tokens: Sequence[str], shown: range, owners: Mapping[int, int], step: int) -> Cell:
    spans = [Span("…", "faint")] if shown.start else []
    for owner, places in groupby(shown, owners.get):
        words = [GAP_SIGN if owner is None else not_a_gap(tokens[at]) for at in places]
        if owner is None:
            spans.append(Span(" ".join(words), "gap"))
        else:
            spans.append(Span(" ".join(words), "new" if owner == step else "old", owner))
    return [each for span in spans for each in (Span(" "), span)][1:]


def _features(
    translation: Translation, weights: Mapping[str, float], named: Mapping[str, Meaning]
) -> Iterator[Block]:
    values = {name: value for name, value in translation.features.items() if value}
    products = {name: value * weights[name] for name, value in values.items()}
    ranked = sorted(products, key=lambda name: -abs(products[name]))
    groups = {group: [name for name in ranked if named[name].group == group] for group in GROUPS}
    sums = {
        group: sum(products[name] for name in names) for group, names in groups.items() if names
    }
    scale = max(map(abs, [*sums.values(), *products.values()]), default=0) or 1
    rows: list[list[Cell]] = []
    for group, total in sums.items():
        rows.append([*_total(group, total), Bar(total / scale)])
        for name in groups[group]:
            label = [Span(named[name].wording), Span(" "), Span(name, "name")]
            value = figure(values[name], "z.0f" if values[name] % 1 == 0 else "z.2f")
            figures = value, figure(weights[name], "z.3f"), figure(products[name])
            rows.append([label, *([Span(each)] for each in figures), Bar(products[name] / scale)])
    rows.append([*_total("Score", translation.score), []])
    columns = [Column(heading, "figure") for heading in ("Value", "Weight", "Product")]
    yield Table("features", [Column("Feature", "prose"), *columns, Column(kind="bar")], rows)
    if idle := len(translation.features) - len(values):
        yield Note(f"Not shown: {counted(idle, 'feature')} whose value is 0.")


def _total(label: str, total: float) -> list[Cell]:
    return [[Span(label, "strong")], [], [], [Span(figure(total), "strong")]]


def _rivals(
    best: Translation,
    rivals: list[Translation],
    weights: Mapping[str, float],
    names: Mapping[str, str],
) -> Table:
    rows: list[list[Cell]] = []
    for rival in rivals:
        changes = sorted(
            (weights[name] * (value - best.features[name]), names[name])
            for name, value in rival.features.items()
        )
        losses = [each for each in changes[:_REASONS] if each[0] <= -_VISIBLE]
        gains = [each for each in changes[-1:] if each[0] >= _VISIBLE]
        margin = [Span(figure(rival.score - best.score), "strong")]
        rows.append([margin, marked(rival, best, brief=True), _reasons(losses), _reasons(gains)])
    reasons = Column("Lost most on", "prose"), Column("Won most on", "prose")
    return Table(
        "rivals", [Column("Behind", "figure"), Column("Translation", "words"), *reasons], rows
    )


def _reasons(changes: list[tuple[float, str]]) -> Cell:
    spans = [
        span
        for change, name in changes
        for span in (Span("; "), Span(name), Span(f"\N{NO-BREAK SPACE}{figure(change)}", "faint"))
    ]
    return spans[1:]
