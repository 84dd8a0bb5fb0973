"""Scoring translations, given as text, against references."""

from collections.abc import Iterable

from gapsmt.metrics.results import Score
from gapsmt.support.errors import GapsmtError

METRICS = ("bleu", "nist", "chrf", "ter", "wer", "mwer", "per", "ser")


def score(
    translations: Iterable[str],
    /,
    *references: Iterable[str],
    metrics: Iterable[str] = METRICS,
    tokenized: bool = False,
    baseline: Iterable[str] | None = None,
) -> dict[str, Score]:
    """Score a system's translations of a test set, by the name of the metric.

    Each of `references` has one string for each translation. `metrics` chooses among bleu, nist,
    chrf, ter (the slow one), wer, mwer, per and ser. With `tokenized`, text is split on white space
    and not changed; without it, each metric prepares text as its usual scorer does. Given another
    system's translations as `baseline`, BLEU and NIST say whether the difference is significant.

    >>> score(["the cat sat on a mat"], ["the cat sat on the mat"])["wer"].value
    16.666666666666668
    """
    from gapsmt.metrics.scorer import Scorer  # sacrebleu is slow to import

    if not references:
        raise GapsmtError("There is no reference. Call score(translations, reference).")
    names = _strings("metrics", metrics)
    if unknown := [name for name in names if name not in METRICS]:
        raise GapsmtError(f"Unknown metric {unknown[0]!r}. Choose among {', '.join(METRICS)}.")
    output = _strings("translations", translations)
    other = None if baseline is None else _strings("baseline", baseline)
    truths = {
        f"reference {number}": _strings(f"reference {number}", reference)
        for number, reference in enumerate(references, 1)
    }
    check_texts(truths, {"translations": output} | ({} if other is None else {"baseline": other}))
    scorer = Scorer(list(truths.values()), tokenized)
    return {name: scorer.score(name, output, other) for name in names}


def check_texts(references: dict[str, list[str]], outputs: dict[str, list[str]]) -> None:
    """Refuse texts, given by name, that cannot be scored together."""
    for name, lines in references.items():
        if not any(map(str.strip, lines)):
            raise GapsmtError(f"There is no text in {name}. Give one reference sentence a line.")
    first, expected = next((name, len(lines)) for name, lines in references.items())
    for name, lines in (references | outputs).items():
        if len(lines) != expected:
            raise GapsmtError(
                f"The numbers of lines differ: {len(lines)} in {name}, {expected} in {first}. "
                "Give one line for each sentence, in the same order."
            )


def _strings(name: str, values: Iterable[str]) -> list[str]:
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise GapsmtError(
            f"Expected a list of strings for {name}, but got one {type(values).__name__}. "
            "Put even a single string in a list."
        )
    strings = list(values)
    for number, value in enumerate(strings, 1):
        if not isinstance(value, str):
            raise GapsmtError(
                f"Item {number} of {name} is of type {type(value).__name__}. Give a list of "
                "strings; several references go in as score(translations, first, second)."
            )
    return strings
