"""Giving new pairs their tokens and word links, as the training of their model would have."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from gapsmt.align.aligner import Aligner
from gapsmt.align.incremental import IncrementalAligner, Language
from gapsmt.align.links import Link
from gapsmt.align.monotone import MonotoneAligner
from gapsmt.align.shards import Shard
from gapsmt.bank.indexed import IndexedBank
from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import Vocabulary
from gapsmt.learning.journal import Entry
from gapsmt.memory.indexed import IndexedCorpus
from gapsmt.memory.indexed_text import IndexedText
from gapsmt.store.stored import StoredModel

_SAMPLE_PAIRS = 10_000


class Linker:
    """Not for several threads at once."""

    def __init__(self, trained: StoredModel) -> None:
        assert isinstance(trained.system.bank, IndexedBank)
        text, corpus, manifest = trained.text, trained.system.bank.corpus, trained.manifest
        self.trained = trained
        self._aligner: IncrementalAligner | _CharacterAligner
        if manifest.is_monotone and manifest.aligner:
            aligner = MonotoneAligner.load(trained.folder / manifest.aligner)
            self._aligner = _CharacterAligner(aligner, text.source, text.target)
        else:
            self._aligner = IncrementalAligner(
                _aligner_of(trained, corpus),
                _language(text.source, corpus.source),
                _language(text.target, corpus.target),
                *trained.linking,
            )
        self._known: list[Entry] = []

    def know(self, entries: Sequence[Entry]) -> None:
        """Make these the pairs whose links help with the next."""
        count = len(self._known)
        if count and (count > len(entries) or entries[count - 1] is not self._known[-1]):
            self._aligner.forget()
            self._known.clear()
        for entry in entries[len(self._known) :]:
            self._add(entry)

    def linked(self, entry: Entry) -> Entry:
        """The entry with this model's tokens, and with links unless it has a `fault`."""
        if entry.text_part != (part := self.trained.manifest.text):
            source, target = self.trained.text.codec.pair_tokens(entry.source, entry.target)
            entry = entry._replace(text_part=part, source_tokens=source, target_tokens=target)
            links = [] if entry.fault else self._aligner.align(source, target)
            entry = entry._replace(links=list(chain.from_iterable(links)))
        if not entry.fault:
            self._add(entry)
        return entry

    def _add(self, entry: Entry) -> None:
        self._known.append(entry)
        links = zip(entry.links[::2], entry.links[1::2], strict=True)
        self._aligner.add(entry.source_tokens, entry.target_tokens, links)


class _CharacterAligner(NamedTuple):
    """New pairs seldom bring new characters, so it has nothing to add or to forget."""

    aligner: MonotoneAligner
    source: Vocabulary
    target: Vocabulary

    def align(self, source: Sequence[str], target: Sequence[str]) -> list[Link]:
        sides = Sentences.of([self.source.ids(source)]), Sentences.of([self.target.ids(target)])
        return self.aligner.link_shard(Shard(*sides))[0]

    def add(self, source: Sequence[str], target: Sequence[str], links: Iterable[Link]) -> None:
        pass

    def forget(self) -> None:
        pass


def _language(vocabulary: Vocabulary, text: IndexedText) -> Language:
    return Language(vocabulary, text.frequencies(np.arange(len(vocabulary))))


def _aligner_of(trained: StoredModel, corpus: IndexedCorpus) -> Aligner:
    if trained.manifest.aligner:
        return Aligner.load(trained.folder / trained.manifest.aligner)
    # The user gave the links. An aligner of a sample will do.
    pairs = range(0, len(corpus), len(corpus) // _SAMPLE_PAIRS + 1)
    source, target = (
        Sentences.of(side[pair].tolist() for pair in pairs)
        for side in (corpus.source, corpus.target)
    )
    return Aligner.train(Corpus(source, target, trained.text.source, trained.text.target), jobs=1)
