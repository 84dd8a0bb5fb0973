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
Slots = list[tuple[str, str]]
"""One side of a sentence, as (role, words). The words of one role are a cept."""

_NOTHING = Phrase("", "")
_NEGATIONS = (
    *[_NOTHING] * 3,
    *[Phrase("pas", "does not")] * 2,
    Phrase("jamais", "never"),
    Phrase("plus", "no longer"),
)


class Pair(NamedTuple):
    french: str
    english: str
    links: str
    """The grammar's own word links, as `i-j`."""


class DemoCorpus(NamedTuple):
    """No sentence of either language occurs twice, within a set or across them."""

    train: list[Pair]
    tune: list[Pair]
    test: list[Pair]

    def save(self, folder: Path) -> None:
        """Write train.fr, train.en, train.links, tune.fr and so on."""
        for name, pairs in self._asdict().items():
            for suffix, lines in zip(("fr", "en", "links"), zip(*pairs, strict=True), strict=True):
                (folder / f"{name}.{suffix}").write_bytes(("\n".join(lines) + "\n").encode())


def draw_corpus(train: int = 600, tune: int = 100, test: int = 200, seed: int = 0) -> DemoCorpus:
    """Sets of these sizes, all drawn in the same way."""
    random = Random(seed)
    by_english: dict[str, Pair] = {}
    while len(by_english) < train + tune + test:
        french, english = _sentence(random)
        pair = Pair(_written(french), _written(english), _links(french, english))
        by_english.setdefault(pair.english, pair)
    pairs = list(by_english.values())
    return DemoCorpus(pairs[:train], pairs[train : train + tune], pairs[train + tune :])


def _sentence(random: Random) -> tuple[Slots, Slots]:
    def pick(items: Sequence[Item]) -> Item:
        return items[int(random.random() * len(items))]  # `choice` may change between Pythons

    subject, topic, negation = pick(SUBJECTS), pick(TOPICS), pick(_NEGATIONS)
    verb, thing = pick(topic.verbs), pick(topic.objects)
    time = pick(TIMES) if random.random() < 0.4 else _NOTHING
    modal = pick(MODALS) if random.random() < 0.2 else None
    finite, role = (modal, "modal") if modal else (verb, "verb")
    has_does = negation.english == "does not"
    french = [
        ("subject", subject.french),
        ("negation", "ne" if negation.french else ""),
        (role, finite.french_present),
        ("negation", negation.french),
        ("verb", verb.french_infinitive if modal else ""),
        ("object", thing.french),
        ("time", time.french),
    ]
    english = [
        ("subject", subject.english),
        ("negation", negation.english),
        (role, finite.english_infinitive if has_does else finite.english_present),
        ("modal", "to" if modal else ""),
        ("verb", verb.english_infinitive if modal else ""),
        ("object", thing.english),
        ("verb", verb.particle),
        ("time", time.english),
    ]
    return french, english


def _written(slots: Slots) -> str:
    text = re.sub(r" ne (?=[aeéiou])", " n'", " ".join(words for _, words in slots if words))
    return f"{text[0].upper()}{text[1:]}."


def _links(french: Slots, english: Slots) -> str:
    return " ".join(
        f"{i}-{j}"
        for i, source_role in enumerate(_token_roles(french))
        for j, target_role in enumerate(_token_roles(english))
        if source_role == target_role
    )


def _token_roles(slots: Slots) -> list[str]:
    return [*(role for role, words in slots for _ in words.replace("'", "' ").split()), "stop"]
