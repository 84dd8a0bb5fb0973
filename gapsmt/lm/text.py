"""Language models of lines of text: estimating one, and scoring text with one."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from gapsmt.errors import GapsmtError
from gapsmt.lm.arpa import write_arpa
from gapsmt.lm.estimate import estimate, pruning_thresholds
from gapsmt.lm.external import WordScore, open_scorer
from gapsmt.text.files import StrPath
from gapsmt.text.sentences import Sentences
from gapsmt.text.vocabulary import FIRST_WORD, Numbering


@dataclass(frozen=True, slots=True)
class LineProbability:
    """What a language model makes of one line."""

    log10: float
    """The log probability of its words and of its end."""
    words: int
    unknown_words: int
    unknown_log10: float
    """The part of `log10` that is due to the unknown words."""


@dataclass(frozen=True)
class TextProbability:
    """What a language model makes of a text. The end of each line counts as a token."""

    lines: tuple[LineProbability, ...]

    @property
    def log10(self) -> float:
        return sum(line.log10 for line in self.lines)

    @property
    def words(self) -> int:
        return sum(line.words for line in self.lines)

    @property
    def unknown_words(self) -> int:
        return sum(line.unknown_words for line in self.lines)

    @property
    def perplexity(self) -> float:
        return _perplexity(self.log10, self.words + len(self.lines))

    @property
    def known_perplexity(self) -> float:
        """The perplexity with the unknown words left out."""
        log10 = sum(line.log10 - line.unknown_log10 for line in self.lines)
        return _perplexity(log10, self.words - self.unknown_words + len(self.lines))


def estimate_lm(
    lines: Iterable[str],
    path: StrPath,
    *,
    order: int = 5,
    min_counts: Sequence[int] | None = None,
    tokenized: bool = False,
) -> None:
    """Write a modified Kneser-Ney model of the lines to an ARPA file.

    N-grams seen fewer than `min_counts[n - 1]` times are pruned; the last of `min_counts` also
    holds for the higher orders.
    """
    thresholds = pruning_thresholds(order, min_counts)
    numbering = Numbering()
    sentences = Sentences.of(
        map(numbering.__getitem__, words) for words in _words_of(lines, tokenized)
    )
    if not numbering:
        raise GapsmtError("The text has no words. Give text with one sentence a line.")
    model = estimate(sentences, len(numbering) + FIRST_WORD, order, min_counts=thresholds)
    write_arpa(model, numbering.freeze(), path)


def score_with_lm(
    lines: Iterable[str], path: StrPath, *, tokenized: bool = False
) -> TextProbability:
    """The probability of the lines under the model in an ARPA file or a KenLM binary."""
    sentences = _words_of(lines, tokenized)
    scorer = open_scorer(path)
    return TextProbability(tuple(_line_probability(scorer(words)) for words in sentences))


def _words_of(lines: Iterable[str], tokenized: bool) -> Iterator[list[str]]:
    if isinstance(lines, str):
        raise TypeError("expected an iterable of lines, not one string")
    return (line.split() for line in lines)


def _line_probability(scores: list[WordScore]) -> LineProbability:
    unknown = [score.log10 for score in scores[:-1] if score.unknown]
    log10 = math.fsum(score.log10 for score in scores)
    return LineProbability(log10, len(scores) - 1, len(unknown), math.fsum(unknown))


def _perplexity(log10: float, tokens: int) -> float:
    try:
        return math.pow(10, -log10 / tokens) if tokens else math.nan
    except OverflowError:
        return math.inf
