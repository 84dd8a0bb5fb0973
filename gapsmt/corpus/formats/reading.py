"""The state that the readers of all formats share: the languages, and what was skipped."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gapsmt.corpus.languages import base_language, variety_of
from gapsmt.support.errors import GapsmtError
from gapsmt.support.limits import LINE_LENGTH


class Pair(NamedTuple):
    source: str
    target: str
    file: str
    line: int
    """From 1: where the pair starts in the file, or its row in the sheet."""


class LanguagesError(GapsmtError):
    """A file is in other languages than those being read."""


@dataclass
class Reading:
    """One reading of several corpora. The first file to name a language fixes it for the rest."""

    source_lang: str | None = None
    target_lang: str | None = None
    encoding: str | None = None
    columns: Sequence[str] | None = None
    skipped: Counter[tuple[str, str]] = field(default_factory=Counter)
    declared: defaultdict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    """The language codes found in each file."""
    msgid_sides: dict[str, int] = field(default_factory=dict)
    """Where the msgids of each catalogue go: 0 for the source, 1 for the target."""

    def __post_init__(self) -> None:
        self.asked = [code for code in (self.source_lang, self.target_lang) if code]
        """The languages that the user named."""

    def skip(self, file: str, reason: str) -> None:
        self.skipped[file, reason] += 1

    def pair(self, source: str, target: str, file: str, line: int) -> Iterator[Pair]:
        """The pair, each side on one line. One with a blank side is counted as skipped."""
        if max(len(source), len(target)) > LINE_LENGTH.most:
            raise LINE_LENGTH.error(f"{file}, line {line}")
        source, target = _on_one_line(source), _on_one_line(target)
        if source and target:
            yield Pair(source, target, file, line)
        else:
            self.skip(file, "one side is empty")

    def settle(self, source: str | None, target: str | None) -> None:
        self.source_lang, self.target_lang = self.source_lang or source, self.target_lang or target

    def agreement(self, source: str | None, target: str | None) -> int:
        """Above 0 if these are the languages that we want, below 0 if they are not."""
        return _agreement(source, self.source_lang) + _agreement(target, self.target_lang)

    def is_reversed(self, source: str | None, target: str | None) -> bool:
        return self.agreement(target, source) > max(self.agreement(source, target), 0)

    def orient(self, source: str | None, target: str | None, file: str) -> int:
        """Take the languages that a file declares. Gives 1, or -1 if its sides must be swapped."""
        direction = -1 if self.is_reversed(source, target) else 1
        source, target = (source, target)[::direction]
        if self.agreement(source, target) < 0:
            raise self.wrong_languages([code for code in (source, target) if code], file)
        self.settle(source, target)
        self.declared[file].update(filter(None, (source, target)))
        return direction

    def choose(self, codes: Sequence[str], file: str) -> tuple[str, str]:
        """Choose the source and target among a file's languages. `codes` has its source first."""
        bases = list(dict.fromkeys(base_language(code) or code for code in codes))
        # Regional codes tell the sides apart only if the file has a single language.
        choices = bases if len(bases) > 1 else codes
        source = self.source_lang or next(iter(_others(choices, self.target_lang)), None)
        targets = [self.target_lang] if self.target_lang else _others(choices, source)
        if len(targets) > 1:
            raise GapsmtError(
                f"{file} has several languages: {', '.join(codes)}. "
                "Choose two with --source-lang and --target-lang."
            )
        if not source or not targets or not {*map(base_language, (source, *targets))} <= {*bases}:
            raise self.wrong_languages(codes, file)
        self.settle(source, targets[0])
        self.declared[file].update(codes)
        return source, targets[0]

    def wrong_languages(self, codes: Sequence[str], file: str) -> LanguagesError:
        return LanguagesError(
            f"{file} has {', '.join(codes) or 'no language'}, but training is from "
            f"{self.source_lang or 'one language'} to {self.target_lang or 'another'}. "
            "Choose with --source-lang and --target-lang, or leave the file out."
        )


def _on_one_line(text: str) -> str:
    if text.isprintable():  # no line break is
        return text.strip()
    return " ".join(filter(None, map(str.strip, text.splitlines())))


def best_match(wanted: str, codes: Sequence[str], *, besides: str | None = None) -> str | None:
    """`wanted` if it is among the codes, else the nearest variety of the same language."""
    matches = [code for code in codes if _agreement(code, wanted) > 0 and code != besides]
    if variety := variety_of(wanted):
        matches.sort(key=lambda code: variety_of(code) != variety)
    return wanted if wanted in codes else next(iter(matches), None)


def _others(codes: Sequence[str], taken: str | None) -> list[str]:
    match = best_match(taken, codes) if taken else None
    return [code for code in codes if code != match]


def _agreement(code: str | None, wanted: str | None) -> int:
    if not code or not wanted:
        return 0
    return 2 if code == wanted else 1 if base_language(code) == base_language(wanted) else -3
