"""Exact matches: lines that come back as the model's memory has them. docs/guide/memory.md."""

import re
from collections import Counter
from dataclasses import replace

from gapsmt.bank.settings import MAX_SPAN
from gapsmt.decoder.batch import Batch, Derivations, Forced, Request
from gapsmt.decoder.system import EXACT_MATCH
from gapsmt.store.stored import StoredModel
from gapsmt.text.prepared import PreparedLine
from gapsmt.text.tokenising.scripts import is_unspaced
from gapsmt.translation.encoder import Encoder, Line
from gapsmt.translation.results import Segment, Translation

_BEFORE_A_SENTENCE = re.compile(r"(?:^|[.!?…:] )[\W_]*")


def exact_texts(model: StoredModel, line: Line) -> list[str]:
    """The memory's best translations of a line, but for those that lack a term of the glossary."""
    found = model.memory.exact_matches(line.prepared.text, line.prepared) if model.memory else []
    runs = Counter(
        token.word for terms in line.terms for term in terms for token in term.output if token
    )
    if not runs:
        return found
    prepared = map(model.text.codec.prepare, found)
    return [
        text
        for text, each in zip(found, prepared, strict=True)
        if all(_count(run, each) >= runs[run] for run in runs)
    ]


def choose(exact: list[str], searched: str) -> str:
    """Among translations that the memory has equally often, the search may choose."""
    return searched if searched in exact or not exact else exact[0]


def with_exact_match(
    model: StoredModel, line: Line, text: str, found: list[Translation]
) -> list[Translation]:
    """The memory's translation, and after it the others that the search found.

    If it is the search's best too, it keeps that derivation. If not, its derivation is one
    bi-segment as long as the line, and the feature `exact_match` counts its source words.
    """
    if found[0].text == text:
        return [replace(found[0], from_memory=True, unknown=()), *found[1:]]
    codec, sources = model.text.codec, line.source_tokens
    derivations = _forced(model, line, text)
    values = derivations.features.sum(axis=0).tolist()
    features = dict(zip(model.system.feature_names, values, strict=True))
    score = float(derivations.scores.sum())
    if EXACT_MATCH in features:
        features[EXACT_MATCH] = float(len(sources))
        score += len(sources) * model.manifest.weights[EXACT_MATCH]
    targets = tuple(token.text for token in codec.term_tokens(text.strip()))
    whole = Segment(
        source_positions=tuple(range(len(sources))), target_positions=tuple(range(len(targets)))
    )
    match = Translation(
        text=text,
        score=score,
        features=features,
        segments=(whole,) if sources else (),
        source_tokens=sources,
        target_tokens=targets,
        from_memory=True,
        _model_tokens=tuple(codec.target_tokens(text)),
    )
    return [match, *(each for each in found if each.text != text)]


def _count(term: str, line: PreparedLine) -> int:
    """How often a line has a term as whole words. Markup and the kind of space do not count.

    A sentence may start with a capital, and a line may be all in capitals.
    """
    term = " ".join(term.split())
    texts = line.text, line.without_markup(0, len(line.text))  # the term may hold markup itself
    return max(_count_in(term, " ".join(text.split())) for text in texts)


def _count_in(term: str, text: str) -> int:
    count = 0
    starts = {each.end() for each in _BEFORE_A_SENTENCE.finditer(text)}
    for found in re.finditer(re.escape(term), text, re.IGNORECASE):
        is_capitalised = found.start() in starts and found[0] == term[:1].title() + term[1:]
        is_whole = not any(_is_inside_a_word(text, edge) for edge in found.span())
        count += is_whole and (found[0] == term or is_capitalised or text.isupper())
    return count


def _is_inside_a_word(text: str, edge: int) -> bool:
    around = text[edge - 1 : edge + 1]
    return 0 < edge < len(text) and all(c.isalnum() and not is_unspaced(c) for c in around)


def _forced(model: StoredModel, line: Line, text: str) -> Derivations:
    """Score the line with this translation, cut into as few pieces as the search can take."""
    source = [word for request in line.requests for word in request.words]
    target = Encoder(model.text).reference(text)
    count = min(len(source), -(-max(len(source), len(target)) // MAX_SPAN))
    pieces = [
        Forced(
            range(len(source) * at // count, len(source) * (at + 1) // count),
            target[len(target) * at // count : len(target) * (at + 1) // count][:MAX_SPAN],
        )
        for at in range(count)
    ]
    return model.decoder().decode(Batch.of([Request(source, source, pieces)] if source else []))
