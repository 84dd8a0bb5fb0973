"""The part of a model that holds its corpus as it was typed, and the exact matches in it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path
from typing import Self

import numpy as np

from gapsmt.corpus.raw_pairs import RawPairs, TextPair
from gapsmt.memory.adapting import Template, adapted
from gapsmt.memory.indexed import IndexedCorpus
from gapsmt.memory.keys import KeyIndex, letter_key, text_key
from gapsmt.support.arrays import Int64s
from gapsmt.support.storage import damaged, load_array
from gapsmt.text.codec import TextCodec
from gapsmt.text.prepared import PreparedLine, one_line

_MOST_CANDIDATES = 32


@dataclass(frozen=True, eq=False)
class StoredMemory:
    """Pairs are numbered from 0, through those of training and then those learnt since."""

    codec: TextCodec
    pairs: RawPairs
    """Every pair that training read, those that it skipped or held out too."""
    index: KeyIndex
    not_in_bank: Int64s
    """The numbers of the pairs that were skipped or held out. The bank's corpus has the others."""
    held_out: IndexedCorpus
    held_out_numbers: Int64s
    first_learnt: int
    """The number of the first learnt pair. A rebuilt model has some at the end of `pairs`."""
    learnt: tuple[TextPair, ...] = ()
    learnt_index: Mapping[int, tuple[int, ...]] = field(default_factory=dict)

    @classmethod
    def load(cls, folder: Path, codec: TextCodec, learnt: int = 0) -> Self:
        pairs = RawPairs.load(folder)
        return cls(
            codec,
            pairs,
            KeyIndex.load(folder),
            load_array(folder, "not_in_bank", np.int64),
            IndexedCorpus.load(folder / "held_out"),
            load_array(folder, "held_out_numbers", np.int64),
            len(pairs) - learnt,
        )

    def with_pairs(self, pairs: Sequence[TextPair], tokens: Sequence[Sequence[str]]) -> Self:
        """This memory and some newly learnt pairs, oldest first, given their sources' tokens."""
        index, classes = dict(self.learnt_index), self.codec.class_tokens
        for number, ((source, _), words) in enumerate(zip(pairs, tokens, strict=True), len(self)):
            keys = [text_key(source)]
            if not classes.isdisjoint(words):
                keys.append(letter_key(words, classes))
            for key in keys:
                index[key] = (number, *index.get(key, ())[: _MOST_CANDIDATES - 1])
        return replace(self, learnt=(*self.learnt, *pairs), learnt_index=index)

    def __len__(self) -> int:
        return len(self.pairs) + len(self.learnt)

    def __iter__(self) -> Iterator[TextPair]:
        return chain(self.pairs, self.learnt)

    def __getitem__(self, number: int) -> TextPair:
        if number >= len(self):
            raise damaged("The model", "has a damaged memory")
        stored = len(self.pairs)
        return self.pairs[number] if number < stored else self.learnt[number - stored]

    def exact_matches(self, text: str, line: PreparedLine | None = None) -> list[str]:
        """The memory's translation of a line, if it has one; or several that are equally frequent.

        Without the prepared `line`, only pairs with its own numbers and placeholders are found.
        """
        keys = [text_key(text)]
        if line and any(sentence.protected for sentence in line.sentences):
            tokens = (token for sentence in line.sentences for token in sentence.tokens)
            keys.append(letter_key(tokens, self.codec.class_tokens))
        words, template = text.split(), None
        for group in self._candidates(keys) if words else ():
            found = []
            for source, target in map(self.__getitem__, group):
                if source.split() != words:
                    template = template or Template.of(line or self.codec.prepare(text))
                    target = adapted(template, one_line(source), one_line(target), self.codec) or ""
                if target.strip():
                    found.append((source.split() == words, self._in_place_of(text, target)))
            if found:
                return [target for is_same, target in found if is_same] or [found[0][1]]
        return []

    def _candidates(self, keys: Sequence[int]) -> Iterator[list[int]]:
        """Groups of pairs to try: each learnt one, the latest first, then the most frequent.

        Among the learnt, and among the others, the keys are taken in their order.
        """
        trained = [self.index[key] for key in keys]
        if not any(trained) and self.learnt_index.keys().isdisjoint(keys):
            return
        for key, groups in zip(keys, trained, strict=True):
            rebuilt = (each for each in chain.from_iterable(groups) if each >= self.first_learnt)
            learnt = [*self.learnt_index.get(key, ()), *sorted(rebuilt, reverse=True)]
            yield from ([number] for number in learnt[:_MOST_CANDIDATES])
        for groups in trained:
            yield from (group[:_MOST_CANDIDATES] for group in groups[:_MOST_CANDIDATES])

    def _in_place_of(self, text: str, target: str) -> str:
        """The target on one line, with the white space that is around the text."""
        if not self.codec.is_raw:
            return " ".join(target.split())
        before, _, after = text.partition(text.strip())
        return before + one_line(target).strip() + after
