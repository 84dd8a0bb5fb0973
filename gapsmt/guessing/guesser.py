"""Choosing the guesses that the search is offered for a word."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from gapsmt.bank.lexicon import Lexicon
from gapsmt.corpus.vocabulary import GAP, Vocabulary
from gapsmt.decoder.batch import Kind
from gapsmt.guessing.candidates import Candidates, Proposer
from gapsmt.guessing.speller import Speller
from gapsmt.guessing.weights import FIRST_KEY, KEYS, OTHER_CASE, probabilities
from gapsmt.guessing.word_index import WordIndex
from gapsmt.guessing.words import is_word, script_of
from gapsmt.support.arrays import Float32s, Float64s, Int32s
from gapsmt.support.storage import damaged, load_array, save_arrays

_CACHED_WORDS = 1 << 12
_MOST_READINGS = 5
_SURE_COPY, _LEAST_CHANCE, _LEAST_FOR_COPY = 0.5, 0.03, 1e-6


class Reading(NamedTuple):
    """A guess, apart from any sentence."""

    probability: float
    kind: Kind
    text: str = ""
    """The target word of a copy or a spelling."""
    words: Sequence[int] = (GAP, GAP)
    """The source words of a form or a compound."""


@dataclass(frozen=True, eq=False)
class Guesser:
    proposer: Proposer
    weights: Float32s
    reversed_share: float
    """Of the compounds whose parts are translated in the other order."""
    learnt: frozenset[int] = frozenset()
    """The source words of the learnt pairs."""

    @classmethod
    def load(cls, folder: Path, source: Vocabulary, target: Vocabulary, lexicon: Lexicon) -> Self:
        speller = Speller.load(folder / "speller") if (folder / "speller").exists() else None
        scripts = frozenset(Vocabulary.load(folder / "scripts").words())
        weights = load_array(folder, "weights", np.float32)
        if len(weights) != FIRST_KEY + KEYS or not np.isfinite(weights).all():
            raise damaged(folder / "weights.npy", "is damaged")
        shares = load_array(folder, "reversed", np.float64).tolist()
        if len(shares) != 1 or not 0 < shares[0] < 1:
            raise damaged(folder / "reversed.npy", "is damaged")
        index = WordIndex.load(folder / "index")
        return cls(Proposer(index, speller, scripts, source, target, lexicon), weights, shares[0])

    def save(self, folder: Path) -> None:
        self.proposer.index.save(folder / "index")
        if self.proposer.speller:
            self.proposer.speller.save(folder / "speller")
        Vocabulary.of(sorted(self.proposer.scripts)).save(folder / "scripts")
        save_arrays(folder, weights=self.weights, reversed=np.array([self.reversed_share]))

    def with_learnt(self, words: Int32s) -> Self:
        return replace(self, learnt=self.learnt.union(words.tolist()))

    def unknown(self, words: Sequence[int] | Int32s) -> list[int]:
        """The positions of the words that were never linked: the corpus may have them unlinked."""
        links = self.proposer.lexicon.source_totals.take(words, mode="clip").tolist()
        if all(links):
            return []
        return [at for at, count in enumerate(links) if not (count or words[at] in self.learnt)]

    @cached_property
    def readings(self) -> Callable[[str, bool], list[Reading]]:
        """Of a word, given whether it is a name: one with a capital of its own.

        The copy is among them, but a token that is no word has none.
        """
        return lru_cache(_CACHED_WORDS)(self._readings)

    def _readings(self, word: str, is_name: bool) -> list[Reading]:
        if not is_word(word):
            return []
        candidates = self.proposer.candidates(word)
        spellings, chances = candidates.spellings, self._chances(word, is_name, candidates)
        best = np.argsort(-chances, kind="stable")[:_MOST_READINGS].tolist()
        readings = []
        for at in dict.fromkeys([*(at for at in best if chances[at] >= _LEAST_CHANCE), 0]):
            chance = max(chances.item(at), _LEAST_FOR_COPY)
            if at < len(spellings):
                readings.append(Reading(chance, Kind.SPELLING if at else Kind.COPY, spellings[at]))
            elif (words := candidates.relatives.words[at - len(spellings)].tolist())[1] == GAP:
                readings.append(Reading(chance, Kind.FORM, words=words))
            else:
                turned = chance * self.reversed_share
                orders = (chance - turned, Kind.COMPOUND), (turned, Kind.REVERSED)
                readings += (
                    Reading(*each, words=words) for each in orders if each[0] >= _LEAST_CHANCE / 2
                )
        return readings

    def _chances(self, word: str, is_name: bool, candidates: Candidates) -> Float64s:
        """The chance that no candidate is right goes to the copy, or in a script that the target
        lacks, to the best spelling. A likely copy has no rivals: the language models, which know
        no names or identifiers, would overrule it.
        """
        chances, count = probabilities(candidates, self.weights), len(candidates.spellings)
        if is_name:  # Mr. Brown is not brown
            chances[count:] *= candidates.relatives.features[:, OTHER_CASE] == 0
        is_foreign = script_of(word) not in self.proposer.scripts
        fallback, rest = chances[:count].argmax() if is_foreign else 0, 1 - chances.sum()
        if not fallback and chances[0] + rest * word[0].istitle() >= _SURE_COPY:
            chances[:], rest = 0, 1
        chances[fallback] += rest
        return chances
