"""From raw pairs to the corpus, and to what there is to learn of its text."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import chain, compress, islice
from typing import NamedTuple, Self

import numpy as np

from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.raw_pairs import RawPairs
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import FIRST_WORD, Numbering, Vocabulary
from gapsmt.support.arrays import Int64s
from gapsmt.support.worker import Worker
from gapsmt.text.tokenising.casing import Casing, learn_casing
from gapsmt.text.tokenising.scripts import symbols_as_letters
from gapsmt.text.tokenising.sides import Side, SourceSide
from gapsmt.text.tokenising.tokenizer import Tokenizer
from gapsmt.text.tokenising.tokens import CLASSES, NUMBER, Rules, digits
from gapsmt.text.tokenising.typed import TypedLines, read_typed

_SAMPLE_LINES = 20_000
_WORD_PAIR = re.compile(r" (?<=[^\W\d_] )(?=([^\W\d_]++ [^\W\d_]+))")


class Learnt(NamedTuple):
    corpus: Corpus
    source: SourceSide
    target: Side
    sample: tuple[TypedLines, TypedLines]
    """Pairs from all through the corpus."""


def learn_words(pairs: RawPairs, languages: Sequence[str | None], worker: Worker) -> Learnt:
    """The worker reads the source while the target is read here."""
    read_source = worker.start(partial(_read_source, pairs, languages[0]))
    target_tokenizer, target, target_sample = _read_side(pairs, languages[1], is_source=False)
    source_tokenizer, source, source_sample, names = read_source()
    _class_shared_numbers(source, target)
    source_lines, source_vocabulary = source.finish()
    target_lines, target_vocabulary = target.finish()
    return Learnt(
        Corpus(source_lines, target_lines, source_vocabulary, target_vocabulary),
        SourceSide(source_tokenizer, source.casing, source.capitalises, source_vocabulary, names),
        Side(target_tokenizer, target.casing, target.capitalises),
        (source_sample, target_sample),
    )


def learn_text(lines: Iterable[str]) -> tuple[Sentences, Vocabulary]:
    """Text in one language, tokenised and truecased as a model's target would be."""
    tokenizer = Tokenizer()
    side = _Truecased.of(*read_typed(((line, "") for line in lines), tokenizer), tokenizer)
    side.lines.words[side.numbers(Numbering())[0]] = 0
    return side.finish()


class _Truecased(NamedTuple):
    """The lines of one side as indices into `symbols`, of which the first is NUMBER."""

    lines: Sentences
    symbols: list[str]
    kinds: list[str]
    casing: Casing
    capitalises: bool

    @classmethod
    def of(cls, typed: TypedLines, breaks: Int64s, tokenizer: Tokenizer) -> Self:
        """The words of a class become one symbol, but numbers stay apart."""
        numbers, kinds, of_row = {NUMBER: 0}, [NUMBER], []
        for word, kind in zip(typed.words, typed.kinds, strict=True):
            symbol = kind if kind in CLASSES and kind != NUMBER else word
            of_row.append(number := numbers.setdefault(symbol, len(kinds)))
            if number == len(kinds):
                kinds.append(kind)
        words, starts = np.array(of_row, np.int32)[typed.lines.words], typed.lines.starts
        parts, symbols = Sentences(words, np.union1d(starts, breaks)), list(numbers)
        classed = [
            NUMBER if kind == NUMBER else each for each, kind in zip(symbols, kinds, strict=True)
        ]
        learnt = learn_casing(
            parts, classed, kinds, tokenizer.language, is_source=tokenizer.is_source
        )
        return cls(Sentences(words, starts), symbols, kinds, *learnt)

    def numbers(self, values: Numbering) -> tuple[Int64s, Int64s]:
        """Where the numbers are, and for each a key made of its line and its digits."""
        lines, types = self.lines, zip(self.symbols, self.kinds, strict=True)
        value = np.array([values[digits(word)] if kind == NUMBER else 0 for word, kind in types])
        places = np.flatnonzero((value > 0)[lines.words])
        line = np.searchsorted(lines.starts, places, side="right")
        return places, line << 32 | value[lines.words[places]]

    def finish(self) -> tuple[Sentences, Vocabulary]:
        """Number the words that are still in use."""
        in_use = np.zeros(len(self.symbols), dtype=bool)
        in_use[self.lines.words] = True
        ids = (np.cumsum(in_use) + FIRST_WORD - 1).astype(np.int32)
        vocabulary = Vocabulary.of(compress(self.symbols, in_use.tolist()))
        return Sentences(ids[self.lines.words], self.lines.starts), vocabulary


def _read_source(
    raw: RawPairs, language: str | None
) -> tuple[Tokenizer, _Truecased, TypedLines, frozenset[str]]:
    names = _names(line for line, _ in islice(raw, 0, None, _stride(len(raw))))
    return *_read_side(raw, language, is_source=True), names


def _read_side(
    raw: RawPairs, language: str | None, *, is_source: bool
) -> tuple[Tokenizer, _Truecased, TypedLines]:
    """The last is a sample of the lines."""
    pairs = iter(raw) if is_source else ((target, source) for source, target in raw)
    first = list(islice(pairs, _SAMPLE_LINES))
    if language is None and sum("ı" in line or "İ" in line for line, _ in first) > len(first) / 4:
        language = "tr"  # or another language with its rules of case
    tokenizer = Tokenizer(Rules(letters=symbols_as_letters(first)), language, is_source)
    typed, breaks = read_typed(chain(first, pairs), tokenizer)
    sample = typed.select(np.arange(0, len(raw), _stride(len(raw))))
    return tokenizer, _Truecased.of(typed, breaks, tokenizer), sample


def _stride(lines: int) -> int:
    """The least power of two that leaves a sample of under _SAMPLE_LINES."""
    return 1 << (max(lines - 1, 0) // (_SAMPLE_LINES - 1)).bit_length()


def _names(sample: Iterable[str]) -> frozenset[str]:
    """Pairs of source words that have capitals inside a sentence, more often than not."""
    # A line with no long word in lower case may be a title.
    lines = (line for line in sample if any(len(w) > 4 and w.islower() for w in line.split()))
    pairs = Counter(_WORD_PAIR.findall("\n".join(lines)))
    return frozenset(
        pair
        for pair, count in pairs.items()
        if pair.istitle() and count > max(pairs[pair.lower()], 1)
    )


def _class_shared_numbers(source: _Truecased, target: _Truecased) -> None:
    """A number on both sides of a pair becomes the class token. "3" for "trois" stays a word."""
    values = Numbering()
    source_places, source_keys = source.numbers(values)
    target_places, target_keys = target.numbers(values)
    source.lines.words[source_places[np.isin(source_keys, target_keys)]] = 0
    target.lines.words[target_places[np.isin(target_keys, source_keys)]] = 0
