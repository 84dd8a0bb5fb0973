"""All that a word may be taken for, with the features that say how likely each is."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gapsmt.bank.lexicon import Lexicon
from gapsmt.corpus.vocabulary import UNKNOWN, Vocabulary
from gapsmt.guessing.speller import Speller
from gapsmt.guessing.word_index import Relatives, WordIndex
from gapsmt.guessing.words import cased_like, script_of

_LEAST_MARGIN = -10.0


class Candidates(NamedTuple):
    spellings: list[str]
    """Target words. The first is the copy."""
    spelling_features: Sequence[tuple[float, ...]]
    """For each of them; weights.py names the columns."""
    relatives: Relatives


@dataclass(frozen=True, eq=False)
class Proposer:
    index: WordIndex
    speller: Speller | None
    scripts: frozenset[str]
    """Those that the target language is written in."""
    source: Vocabulary
    target: Vocabulary
    lexicon: Lexicon

    def candidates(self, word: str) -> Candidates:
        """As if the corpus did not have the word."""
        own = self.source.id(word)
        links = self.lexicon.row(own) if own != UNKNOWN else {}
        spelt = self.speller.spellings(word.lower()) if self.speller else {}
        best = next(iter(spelt.values()), 0.0)
        copy = spelt.pop(word.lower(), best + _LEAST_MARGIN)
        scores = {word: copy} | {cased_like(text, word): score for text, score in spelt.items()}
        is_upper = len(word) > 1 and word.isupper()
        shape = (
            1.0,
            word[0].istitle() and not is_upper,
            is_upper,
            not word.isalpha(),
            script_of(word) not in self.scripts,
            math.log(len(word)),
            best / (len(word) + 1),
        )
        features = [
            (
                *shape,
                score - best,
                score == best,
                math.log(len(text)),
                *self._attestation(text, links),
            )
            for text, score in scores.items()
        ]
        return Candidates(list(scores), features, self.index.relatives(word, own))

    def _attestation(self, text: str, own_links: dict[int, int]) -> tuple[float, float]:
        """Whether other words are linked to this target word, and the log of how often."""
        totals, links = self.lexicon.target_totals, 0
        for word in map(self.target.id, {text, text.lower()}):
            if UNKNOWN < word < len(totals):
                links += totals.item(word) - own_links.get(word, 0)
        return links > 0, math.log(max(links, 1))
