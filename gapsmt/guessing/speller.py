"""Transliteration by a joint n-gram model (Bisani and Ney 2008).

A graphone is one source letter with the target letters that it gives, spelt as one string.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Self

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import FIRST_WORD, UNKNOWN, Numbering, Vocabulary
from gapsmt.guessing import _kernel
from gapsmt.lm.model import LanguageModel
from gapsmt.support.storage import damage_reported

_ORDER = 6
_MOST_GRAPHONES = 10  # that are tried for one letter
_BEAM, _THRESHOLD = 6, 7.0
_MOST_SPELLINGS = 3


@dataclass(frozen=True, eq=False)
class Speller:
    graphones: Vocabulary
    """Those of one letter have neighbouring ids, the most frequent first."""
    model: LanguageModel

    @classmethod
    def of(cls, words: Sequence[Sequence[str]]) -> Self:
        """From pairs of words, each as its graphones."""
        from gapsmt.lm.estimate import estimate  # translating does without it

        counts = Counter(each for word in words for each in word)
        graphones = Vocabulary.of(sorted(counts, key=lambda each: (each[0], -counts[each], each)))
        ids = Numbering.continuing(graphones)
        text = Sentences.of(map(ids.__getitem__, word) for word in words)
        return cls(graphones, estimate(text, len(graphones), _ORDER, compact=True))

    @classmethod
    def load(cls, folder: Path) -> Self:
        return cls(Vocabulary.load(folder / "graphones"), LanguageModel.load(folder))

    def save(self, folder: Path) -> None:
        self.graphones.save(folder / "graphones")
        self.model.save(folder)

    def spellings(self, word: str) -> dict[str, float]:
        """The likeliest, best first, each with the log probability of the pair of words.

        A letter that the model lacks stays as it is.
        """
        places, outputs = list(map(self._choices, word)), self._outputs
        found: dict[str, float] = {}
        with damage_reported():
            paths = _kernel.best_paths(self.model.automaton, places, _BEAM, _THRESHOLD)
        for score, path in paths[:_MOST_SPELLINGS]:
            found.setdefault("".join(map(outputs.get, path, word)), score)
        found.pop("", None)
        return found

    @cached_property
    def _outputs(self) -> dict[int, str]:
        return {at: each[1:] for at, each in enumerate(self.graphones.words(), FIRST_WORD)}

    @cached_property
    def _choices(self) -> Callable[[str], tuple[int, int]]:
        @cache
        def choices(letter: str) -> tuple[int, int]:
            ids = self.graphones.starting_with(letter).tolist() or [UNKNOWN]
            return min(ids), min(ids) + min(len(ids), _MOST_GRAPHONES)

        return choices
