"""The user's terms, and where they occur in a line. docs/guide/glossary.md gives the rules."""

import re
from bisect import bisect
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, Self

from gapsmt.files.blocks import StrPath
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import log
from gapsmt.text.codec import TextCodec
from gapsmt.text.prepared import CLAUSE, STRAY, TITLE, Sentence, one_line
from gapsmt.text.tokenising.scripts import is_unspaced

MOST_GAPS = 8
"""The most gaps on each side of a term."""

_GAP = re.compile(r"(?<!\\)◇")
_ROOT = 0


class Term(NamedTuple):
    words: tuple[str, ...]
    """The source's literal tokens, without its gaps."""
    target: tuple[str, ...]
    """The target's text between its gaps; empty for a string to keep."""


class Match(NamedTuple):
    positions: tuple[int, ...]
    term: Term
    is_exact: bool
    """Whether the text has the very capitals of the term."""


class Glossary:
    """Terms in a trie of tokens, for the codec that they were tokenised by."""

    def __init__(self, entries: Iterable[tuple[str, str, str]], codec: TextCodec) -> None:
        """Each entry is a source, a target, and its place for messages."""
        self._is_raw, self._in_characters = codec.is_raw, codec.mode == "characters"
        self._children: dict[tuple[int, str | None], int] = {}  # None is the gap
        self._terms: dict[int, list[Term]] = {}
        for source, target, place in entries:
            runs = _runs(source, place)
            targets = _runs(target, place) if target.strip() else ()
            if not all(codec.literal_tokens(run) for run in runs if run):
                log.warning("%s: skipped, since it is markup, which is always kept.", place)
                continue
            self._add(_pattern(runs, codec), () if targets == runs else targets, place)

    @classmethod
    def read(cls, path: StrPath, codec: TextCodec, encoding: str | None = None) -> Self:
        from gapsmt.corpus.formats.glossaries import read_glossary
        from gapsmt.corpus.formats.reading import Reading

        entries = list(read_glossary(path, Reading(codec.source_lang, codec.target_lang, encoding)))
        kept = sum(not entry.target.strip() for entry in entries)
        report = log.info if entries else log.warning
        report("Glossary: %d to translate, %d to keep.", len(entries) - kept, kept)
        return cls(entries, codec)

    @classmethod
    def of(cls, terms: Mapping[str, str | None], codec: TextCodec) -> Self:
        for source, target in terms.items():
            if not (isinstance(source, str) and source.strip() and isinstance(target, str | None)):
                raise GapsmtError(
                    f"The glossary maps {source!r} to {target!r}. "
                    "Map each term to its translation as a str, or to None to keep it."
                )
        return cls(((s, t or "", f"Glossary term {s!r}") for s, t in terms.items()), codec)

    def matches(
        self, sentence: Sentence, starts: Sequence[int] = (0,), breaks: Sequence[int] = ()
    ) -> list[Match]:
        """Disjoint matches: the longest first, then the leftmost.

        Sentences begin at `starts`. No match runs over one of the `breaks`, such as a tab.
        """
        taken: set[int] = set()
        chosen = []
        candidates = self._candidates(sentence, starts)
        for match in sorted(candidates, key=_rank):
            is_cut = bisect(breaks, match.positions[0]) < bisect(breaks, match.positions[-1])
            if taken.isdisjoint(match.positions) and not is_cut:
                taken.update(match.positions)
                chosen.append(match)
        return chosen

    def _add(self, pattern: Sequence[str | None], target: tuple[str, ...], place: str) -> None:
        node = _ROOT
        for word in pattern:
            key = word.lower() if word and self._is_raw else word
            node = self._children.setdefault((node, key), len(self._children) + 1)
        term, rivals = Term(tuple(filter(None, pattern)), target), self._terms.setdefault(node, [])
        if all(rival.words != term.words for rival in rivals):
            rivals.append(term)
        elif term not in rivals:
            log.warning("%s: skipped, since an earlier entry translates the same term.", place)

    def _candidates(self, sentence: Sentence, starts: Sequence[int]) -> Iterator[Match]:
        words = sentence.literals
        keys = [word.lower() for word in words] if self._is_raw else words
        found = [
            (positions, terms)
            for start, key in enumerate(keys)
            if (_ROOT, key) in self._children
            for positions, terms in self._walk(keys, start)
            if not (self._in_characters and _cuts_a_word(words, positions))
        ]
        initial, shouted = (
            _capitals_by_place(sentence, starts) if found and self._is_raw else ((), ())
        )
        for positions, terms in found:
            for term in terms:
                pairs = zip(positions, term.words, strict=True)
                differing = [(at, word) for at, word in pairs if words[at] != word]
                if all(
                    at in shouted or (at in initial and words[at] == word[0].title() + word[1:])
                    for at, word in differing
                ):
                    yield Match(positions, term, not differing)

    def _walk(
        self, keys: Sequence[str], start: int
    ) -> Iterator[tuple[tuple[int, ...], list[Term]]]:
        paths: list[tuple[int, int, tuple[int, ...]]] = [(_ROOT, start, ())]
        while paths:
            node, position, positions = paths.pop()
            if node in self._terms:
                yield positions, self._terms[node]
            if position < len(keys):
                if child := self._children.get((node, keys[position])):
                    paths.append((child, position + 1, (*positions, position)))
                if child := self._children.get((node, None)):
                    paths.append((child, position + 1, positions))


def _rank(match: Match) -> tuple[int, tuple[int, ...], bool]:
    return -len(match.positions), match.positions, not match.is_exact


def _runs(text: str, place: str) -> tuple[str, ...]:
    """The text between the gaps; empty between two gaps in a row."""
    runs = tuple(run.strip().replace("\\◇", "◇") for run in _GAP.split(one_line(text)))
    if not runs[0] or not runs[-1]:
        raise GapsmtError(
            f"{place}: a term cannot start or end with the gap ◇. "
            "Remove it, or write \\◇ for the sign itself."
        )
    if len(runs) - 1 > MOST_GAPS:
        raise GapsmtError(f"{place}: a side has over {MOST_GAPS} gaps. Divide the term.")
    return runs


def _pattern(runs: Sequence[str], codec: TextCodec) -> list[str | None]:
    return [word for run in runs for word in (None, *_literals(run, codec))][1:]


def _literals(run: str, codec: TextCodec) -> list[str]:
    """An apostrophe at an edge, as in `n' ◇ pas` or `'s`, is tokenised as it is beside a word."""
    if run.endswith(("'", "’")) and (words := codec.literal_tokens(f"{run}a"))[-1] == "a":
        return words[:-1]
    if run.startswith(("'", "’")) and (words := codec.literal_tokens(f"a{run}"))[0] == "a":
        return words[1:]
    return codec.literal_tokens(run)


def _capitals_by_place(sentence: Sentence, starts: Sequence[int]) -> tuple[set[int], set[int]]:
    """Where capitals say nothing: in first words and titles, and in words of capitals."""
    words, protected = sentence.literals, set(sentence.protected)
    initial: set[int] = set()
    shouted: set[int] = set()
    for start, end in zip(starts, [*starts[1:], len(words)], strict=True):
        content = [at for at in range(start, end) if words[at][0].isalnum()]
        if "".join(words[at] for at in content if at not in protected).isupper():
            shouted.update(content)
        initial.update(content[:1])
    for at, reason in enumerate(sentence.capitals):
        if reason in (TITLE, CLAUSE):
            initial.add(at)
        elif reason == STRAY and words[at].isupper():
            shouted.add(at)
    return initial, shouted


def _cuts_a_word(characters: Sequence[str], positions: Sequence[int]) -> bool:
    return any(
        0 < edge < len(characters)
        and all(c[0].isalnum() and not is_unspaced(c) for c in characters[edge - 1 : edge + 1])
        for edge in (positions[0], positions[-1] + 1)
    )
