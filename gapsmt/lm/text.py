"""Language models of lines of text: estimating one, and scoring text with one."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, partial

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import FIRST_WORD, Numbering, Vocabulary
from gapsmt.files.blocks import StrPath
from gapsmt.lm.arpa_writer import write_arpa
from gapsmt.lm.estimate import estimate, pruning_thresholds
from gapsmt.lm.external import Scorer, WordScore, open_scorer
from gapsmt.support.arguments import streamed_lines
from gapsmt.support.errors import GapsmtError
from gapsmt.text.tokenising.casing import truecased
from gapsmt.text.tokenising.learning import learn_text
from gapsmt.text.tokenising.tokenizer import Tokenizer


@dataclass(frozen=True, kw_only=True, slots=True)
class LineProbability:
    """What a language model makes of one line."""

    log10: float
    """The log probability of its words and of its end."""
    words: int
    unknown_words: int
    unknown_log10: float
    """The part of `log10` that is due to the unknown words."""


@dataclass(frozen=True, kw_only=True)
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
    lines = streamed_lines(lines)
    sentences, vocabulary = _split_text(lines) if tokenized else learn_text(lines)
    if len(vocabulary) == FIRST_WORD:
        raise GapsmtError("The text has no words. Give text with one sentence a line.")
    model = estimate(sentences, len(vocabulary), order, min_counts=thresholds)
    write_arpa(model, vocabulary, path)


def score_with_lm(
    lines: Iterable[str], path: StrPath, *, tokenized: bool = False
) -> TextProbability:
    """The probability of the lines under the model in an ARPA file or a KenLM binary."""
    lines = streamed_lines(lines)
    scorer = open_scorer(path)
    sentences = map(str.split if tokenized else _raw_tokenizer(scorer), lines)
    return TextProbability(lines=tuple(_line_probability(scorer(words)) for words in sentences))


def _split_text(lines: Iterable[str]) -> tuple[Sentences, Vocabulary]:
    numbering = Numbering()
    sentences = Sentences.of(map(numbering.__getitem__, line.split()) for line in lines)
    return sentences, numbering.freeze()


def _raw_tokenizer(scorer: Scorer) -> Callable[[str], list[str]]:
    usual_form = cache(partial(_usual_form, scorer))
    return lambda line: truecased(Tokenizer().read(line), usual_form, is_source=False)[0]


def _usual_form(scorer: Scorer, word: str) -> str:
    """The case in which the model most expects this word at the start of a sentence."""
    forms = {form: scorer([form])[0] for form in (word, word.lower(), word.title(), word.upper())}
    known = (form for form, score in forms.items() if not score.unknown)
    return max(known, key=lambda form: forms[form].log10, default=word)


def _line_probability(scores: list[WordScore]) -> LineProbability:
    unknown = [score.log10 for score in scores[:-1] if score.unknown]
    log10 = math.fsum(score.log10 for score in scores)
    return LineProbability(
        log10=log10,
        words=len(scores) - 1,
        unknown_words=len(unknown),
        unknown_log10=math.fsum(unknown),
    )


def _perplexity(log10: float, tokens: int) -> float:
    try:
        return math.pow(10, -log10 / tokens) if tokens else math.nan
    except OverflowError:
        return math.inf
