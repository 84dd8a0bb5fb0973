"""How much of what an n-gram model has learnt the search is given.

Mixing in all the learnt n-grams makes a step several times slower. That pays when the new text is
unlike the corpus. When it is a little more of the same, the latest sentences are enough.
"""

from dataclasses import dataclass, field, replace
from typing import Self

from gapsmt.corpus.sentences import Sentences
from gapsmt.lm.model import LanguageModel

LATEST_SENTENCES = 50
GAIN_FOR_WORDS, GAIN_FOR_OTHERS = 0.05, 0.2
"""The word model's gain from which it, and the other models, mix in all that they were given.

A tenth more text of the corpus's own kind gains under 0.05, and a new domain over 0.5.
"""


@dataclass(frozen=True, eq=False)
class Learning:
    """A trained model, and the sentences that it has been given since."""

    trained: LanguageModel
    mixed: LanguageModel
    """With all the sentences but the `waiting` ones."""
    waiting: Sentences = field(default_factory=lambda: Sentences.of([]))
    latest: Sentences = field(default_factory=lambda: Sentences.of([]))

    def given(self, sentences: Sentences) -> Self:
        latest = Sentences.concatenate([self.latest, sentences])
        return replace(
            self,
            waiting=Sentences.concatenate([self.waiting, sentences]),
            latest=latest.slice(max(0, len(latest) - LATEST_SENTENCES), len(latest)),
        )

    def caught_up(self) -> Self:
        mixed = self.mixed.with_sentences(self.waiting)
        return replace(self, mixed=mixed, waiting=Sentences.of([]))

    @property
    def gain(self) -> float:
        """By how much `mixed` has lately beaten `trained` on new text, in nats a word."""
        return self.mixed.automaton.gain()

    def with_latest(self) -> LanguageModel:
        return self.trained.with_sentences(self.latest, lightly=True)
