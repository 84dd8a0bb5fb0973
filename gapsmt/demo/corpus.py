"""A small French-English corpus, drawn from a model-written grammar.

The grammar is made to need gaps: French negation surrounds its verb, and an English verb and its
particle surround their object. Real text gains far less from gaps than this does.
"""

import re
from collections.abc import Sequence
from pathlib import Path
from random import Random
from typing import NamedTuple, TypeVar

from gapsmt.demo.lexicon import MODALS, SUBJECTS, TIMES, TOPICS, Phrase

Item = TypeVar("Item")

_NEGATIONS = "", "", "", "pas", "pas", "jamais", "plus"
_ADVERBS = {"jamais": "never", "plus": "no longer"}
_NOTHING = Phrase("", "")


class DemoCorpus(NamedTuple):
    """No sentence of either language occurs twice, within a set or across them."""

    train: list[Phrase]
    tune: list[Phrase]
    test: list[Phrase]

    def save(self, folder: Path) -> None:
        """Write train.fr, train.en, tune.fr and so on."""
        for name, pairs in self._asdict().items():
            for language, lines in zip(("fr", "en"), zip(*pairs, strict=True), strict=True):
                (folder / f"{name}.{language}").write_bytes(("\n".join(lines) + "\n").encode())


def draw_corpus(train: int = 600, tune: int = 100, test: int = 200, seed: int = 0) -> DemoCorpus:
    """Sets of these sizes, all drawn in the same way."""
    random = Random(seed)
    by_english: dict[str, Phrase] = {}
    while len(by_english) < train + tune + test:
        pair = _sentence(random)
        by_english.setdefault(pair.english, pair)
    pairs = list(by_english.values())
    return DemoCorpus(pairs[:train], pairs[train : train + tune], pairs[train + tune :])


def _sentence(random: Random) -> Phrase:
    def pick(items: Sequence[Item]) -> Item:
        return items[int(random.random() * len(items))]  # `choice` may change between Pythons

    subject, topic, negation = pick(SUBJECTS), pick(TOPICS), pick(_NEGATIONS)
    verb, thing = pick(topic.verbs), pick(topic.objects)
    time = pick(TIMES) if random.random() < 0.4 else _NOTHING
    if random.random() < 0.2:
        modal = pick(MODALS)
        finite = _negated(modal, modal.english.replace("s to", " to"), negation)
        infinitive = Phrase(verb.french_infinitive, verb.english_infinitive)
    else:
        present = Phrase(verb.french_present, verb.english_present)
        finite, infinitive = _negated(present, verb.english_infinitive, negation), _NOTHING
    parts = subject, finite, infinitive, thing, Phrase("", verb.particle), time
    return Phrase(*(_written(side) for side in zip(*parts, strict=True)))


def _negated(verb: Phrase, english_infinitive: str, negation: str) -> Phrase:
    if not negation:
        return verb
    french = re.sub(r"^ne (?=[aeéiou])", "n'", f"ne {verb.french} {negation}")
    if negation == "pas":
        return Phrase(french, f"does not {english_infinitive}")
    return Phrase(french, f"{_ADVERBS[negation]} {verb.english}")


def _written(parts: Sequence[str]) -> str:
    text = " ".join(filter(None, parts))
    return f"{text[0].upper()}{text[1:]}."
