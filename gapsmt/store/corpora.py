"""All the pairs of a model, indexed: from a place in one of its corpora to the pair as typed."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from gapsmt.bank.indexed import IndexedBank
from gapsmt.memory.examples import Example, spans_of
from gapsmt.store.stored import StoredModel
from gapsmt.support.arrays import Integers

TRAINED, HELD_OUT, LEARNT = range(3)


class Corpora:
    def __init__(self, model: StoredModel) -> None:
        self.memory, self._text, bank = model.require_memory(), model.text, model.system.bank
        assert isinstance(bank, IndexedBank)
        self.indexed = [bank.corpus, self.memory.held_out, *([bank.learnt] if bank.learnt else [])]
        """By TRAINED, HELD_OUT and LEARNT."""

    def has(self, phrase: Sequence[int], gap_width: int) -> bool:
        return any(len(corpus.source.find(phrase, gap_width)) for corpus in self.indexed)

    def holding(
        self, phrases: Sequence[Sequence[int]], gap_width: int, texts: Sequence[str]
    ) -> Iterator[Example]:
        """Each place of some phrases of equal length, marked, in the sources that hold `texts`.

        Learnt pairs come first, the latest first; then the shortest.
        """
        tables = []
        for index, corpus in enumerate(self.indexed if phrases else ()):
            places = np.concatenate([corpus.source.find(each, gap_width) for each in phrases])
            pairs = corpus.source.locate(places[:, 0])[0]
            starts, numbers = corpus.source.starts, self._numbers(index, pairs)
            ranks = np.where(
                numbers >= self.memory.first_learnt, -numbers, starts[pairs + 1] - starts[pairs]
            )
            offsets = places - starts[pairs, None]
            tables.append(
                np.column_stack([ranks, numbers, np.full_like(pairs, index), pairs, offsets])
            )
        if tables:
            table = np.concatenate(tables)
            for row in np.lexsort((table[:, 1], table[:, 0])):
                _, number, index, pair, *offsets = table[row].tolist()
                if all(text in self.memory[number][0] for text in texts):
                    yield self.example(index, pair, offsets)

    def of_bisegment(
        self, source: Sequence[int], target: Sequence[int], gap_width: int, most: int
    ) -> list[Example]:
        """Some pairs that a bi-segment was extracted from, with both its sides marked."""
        found: list[Example] = []
        for index in (LEARNT, TRAINED) if len(self.indexed) > LEARNT else (TRAINED,):
            corpus = self.indexed[index]
            for pair in corpus.examples(source, target, most - len(found), gap_width):
                here, there = corpus.source.positions(pair), corpus.target.positions(pair)
                sources = (corpus.source.match(source, here, gap_width) - here[0]).tolist()
                targets = (corpus.target.match(target, there) - there[0]).tolist()
                marks = max(
                    ((one, other) for one in sources for other in targets),
                    key=lambda both: len({*corpus.counterpart(pair, both[0])} & {*both[1]}),
                )
                found.append(self._marked(index, pair, *marks, 1.0))
        return found

    def example(self, index: int, pair: int, offsets: Sequence[int], score: float = 1.0) -> Example:
        """A pair with some source words marked, and their translation."""
        corpus = self.indexed[index]
        linked = corpus.counterpart(pair, offsets)
        cepts = corpus.target.cepts(corpus.target.positions(pair))
        between = (range(before + 1, after) for before, after in pairwise(linked))
        unlinked = [at for run in between if not cepts[run.start : run.stop].any() for at in run]
        return self._marked(index, pair, offsets, linked + unlinked, score)

    def _marked(
        self, index: int, pair: int, here: Sequence[int], there: Sequence[int], score: float
    ) -> Example:
        corpus, text = self.indexed[index], self._text
        number = int(self._numbers(index, np.array([pair]))[0])
        source, target = self.memory[number]
        source_tokens = list(map(text.source.word, corpus.source[pair].tolist()))
        target_tokens = list(map(text.target.word, corpus.target[pair].tolist()))
        return Example(
            number=number + 1,
            source=source,
            target=target,
            learnt=number >= self.memory.first_learnt,
            score=score,
            source_spans=spans_of(source, source_tokens, here, text.codec),
            target_spans=spans_of(target, target_tokens, there, text.codec),
        )

    def _numbers(self, index: int, pairs: Integers) -> Integers:
        """The numbers in the memory of some pairs of one corpus."""
        if index == LEARNT:
            return pairs + len(self.memory.pairs)
        if index == HELD_OUT:
            return self.memory.held_out_numbers[pairs]
        absent = self.memory.not_in_bank
        return pairs + np.searchsorted(absent - np.arange(len(absent)), pairs, side="right")
