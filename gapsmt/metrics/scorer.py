"""Each metric with its own preparation of the text, and its signature."""

from collections.abc import Sequence
from string import ascii_lowercase, ascii_uppercase

from sacrebleu.metrics.base import Metric
from sacrebleu.metrics.bleu import BLEU
from sacrebleu.metrics.chrf import CHRF
from sacrebleu.metrics.ter import TER
from sacrebleu.tokenizers.tokenizer_13a import Tokenizer13a

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import Numbering
from gapsmt.metrics.bootstrap import resample
from gapsmt.metrics.error_rates import mwer, per, ser, wer
from gapsmt.metrics.results import Score
from gapsmt.metrics.statistics import References, bleu, nist

_VERSION = 1  # of the definitions of our own metrics: raise it if a score would change
_ERROR_RATES = {"wer": wer, "mwer": mwer, "per": per, "ser": ser}
_LOWER_ASCII = str.maketrans(ascii_uppercase, ascii_lowercase)  # all that mteval-v13a folds


class Scorer:
    """Scores outputs that have as many lines as each of the references."""

    def __init__(self, references: Sequence[Sequence[str]], tokenized: bool) -> None:
        self._references, self._tokenized = references, tokenized
        self._tokenizer_name = "none" if tokenized else "13a"
        self._tokenize = Tokenizer13a()  # type: ignore[no-untyped-call]
        self._numbering = Numbering()

    def score(self, metric: str, output: Sequence[str], baseline: Sequence[str] | None) -> Score:
        if metric in ("bleu", "nist"):
            return self._with_bootstrap(metric, output, baseline)
        if metric == "chrf":
            return self._from_sacrebleu(CHRF(), output)
        if metric == "ter":
            return self._from_sacrebleu(TER(case_sensitive=self._tokenized), output)
        references = [self._words(reference) for reference in self._references]
        value = _ERROR_RATES[metric](self._words(output), references)
        return Score(value=value, signature=self._signature())

    def _with_bootstrap(
        self, metric: str, output: Sequence[str], baseline: Sequence[str] | None
    ) -> Score:
        lower = metric == "nist" and not self._tokenized
        references = References(
            [self._words(reference, lower) for reference in self._references],
            zero=self._numbering["0"],
        )
        formula = nist if metric == "nist" else bleu
        own, *others = (
            resample(references.statistics(self._words(lines, lower)), formula)
            for lines in (output, baseline)
            if lines is not None
        )
        if metric == "nist":
            plain = Score(value=own.value, signature=self._signature(lower))
        else:
            plain = self._from_sacrebleu(BLEU(tokenize=self._tokenizer_name, force=True), output)
        return Score(
            value=plain.value,
            signature=plain.signature,
            interval=own.interval(),
            comparison=own.against(others[0]) if others else None,
        )

    def _from_sacrebleu(self, metric: Metric, output: Sequence[str]) -> Score:
        value = metric.corpus_score(output, self._references).score
        return Score(value=value, signature=f"sacrebleu|{metric.get_signature()}")

    def _words(self, lines: Sequence[str], lower: bool = False) -> Sentences:
        if not self._tokenized:
            lines = [self._tokenize(line.rstrip()) for line in lines]
        if lower:
            lines = [line.translate(_LOWER_ASCII) for line in lines]
        return Sentences.of(map(self._numbering.__getitem__, line.split()) for line in lines)

    def _signature(self, lower: bool = False) -> str:
        return (
            f"gapsmt|nrefs:{len(self._references)}|case:{'lc' if lower else 'mixed'}"
            f"|tok:{self._tokenizer_name}|version:{_VERSION}"
        )
