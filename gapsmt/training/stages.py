"""The stages of training. Each makes one part of the model, unless an earlier run has made it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from gapsmt import __version__
from gapsmt.align.aligner import Aligner
from gapsmt.align.links import Links
from gapsmt.bank.build import bank_layout, build_bank
from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.sentences import Sentences
from gapsmt.decoder.stream import Stream
from gapsmt.decoder.system import COUNTED_FEATURES
from gapsmt.store.manifest import Manifest
from gapsmt.store.parts import part_name
from gapsmt.store.transaction import Transaction
from gapsmt.support.arrays import Int64s
from gapsmt.support.storage import load_array, save_arrays
from gapsmt.training.data import TrainingData, digest
from gapsmt.training.ngram_features import StreamBuilder, save_stream
from gapsmt.training.recipes import Recipe

LANGUAGE_MODEL, EXTRA_LANGUAGE_MODEL = "language_model", "extra_language_model"

_EXTRA_SHARE = 0.3
"""Of the language model's starting weight, what goes to the model of the extra text."""


@dataclass(frozen=True, eq=False)
class Stages:
    transaction: Transaction
    data: TrainingData
    recipe: Recipe
    memory: int | None
    jobs: int | None

    def bank_only(self) -> Manifest:
        return self._with_bank(self.data.corpus, self._links, self._links_key)

    def model(self, held_out: Int64s | None = None) -> Manifest:
        """An untuned model of the corpus without these pairs."""
        corpus, links, key = self.data.corpus, self._links, self._links_key
        if held_out is not None:
            kept = np.delete(np.arange(len(corpus)), held_out)
            corpus, links, key = corpus.select(kept), links.select(kept), key + digest(held_out)
        manifest = self._with_bank(corpus, links, key)
        streams = dict(self._streams(corpus, links, key))
        weights = dict(self.recipe.weights)
        if EXTRA_LANGUAGE_MODEL in streams:
            weights[EXTRA_LANGUAGE_MODEL] = _EXTRA_SHARE * weights[LANGUAGE_MODEL]
            weights[LANGUAGE_MODEL] -= weights[EXTRA_LANGUAGE_MODEL]
        return replace(manifest, streams=streams, weights=weights)

    def _with_bank(self, corpus: Corpus, links: Links, key: str) -> Manifest:
        recipe = self.recipe
        build = partial(build_bank, corpus, links, recipe.bank, memory=self.memory, jobs=self.jobs)
        return Manifest(
            text=self._text,
            aligner=self._aligner,
            bank=self.transaction.part(part_name("bank", key, recipe.bank), build).name,
            streams={},
            bank_layout=bank_layout(recipe.bank),
            counted_features={
                name: terms for name, terms in COUNTED_FEATURES.items() if name in recipe.weights
            },
            distortion_limit=recipe.distortion_limit,
            max_options=recipe.max_options,
            weights={},
        )

    def _streams(self, corpus: Corpus, links: Links, key: str) -> Iterator[tuple[str, str]]:
        data, part = self.data, self.transaction.part
        builder = StreamBuilder(corpus, links, self.memory)
        for name, settings in self.recipe.streams.items():
            if name == LANGUAGE_MODEL and (given := data.language_model):
                folder = part(
                    part_name(name, digest(*given.tables), given.start), Stream(given).save
                )
            else:
                folder = part(part_name(name, key, settings), partial(builder.build, settings))
            yield name, folder.name
        if (extra := data.extra_text) is not None:
            settings = self.recipe.streams[LANGUAGE_MODEL]
            text = Sentences.concatenate([corpus.target, extra])
            name = part_name(EXTRA_LANGUAGE_MODEL, digest(text.words, text.starts), settings)
            part(name, partial(save_stream, text, settings, self.memory))
            yield EXTRA_LANGUAGE_MODEL, name

    @cached_property
    def _text(self) -> str:
        return self.transaction.part_named_by_content("text", self.data.text.save).name

    @cached_property
    def _corpus_key(self) -> str:
        source, target = self.data.corpus.source, self.data.corpus.target
        arrays = source.words, source.starts, target.words, target.starts
        return __version__ + self._text + digest(*arrays)

    @cached_property
    def _aligner(self) -> str | None:
        if self.data.links is not None:
            return None
        name = part_name("aligner", self._corpus_key)
        self.transaction.part(
            name, lambda to: Aligner.train(self.data.corpus, jobs=self.jobs).save(to)
        )
        return name

    @cached_property
    def _links(self) -> Links:
        if self.data.links is not None:
            return self.data.links
        drawing = self.recipe.symmetrization, self.recipe.link_threshold
        folder = self.transaction.part(part_name("links", self._aligner, drawing), self._save_links)
        return Links(
            load_array(folder, "pairs", np.int16, 2), load_array(folder, "starts", np.int64)
        )

    @cached_property
    def _links_key(self) -> str:
        return self._corpus_key + digest(self._links.pairs, self._links.starts)

    def _save_links(self, folder: Path) -> None:
        links = Aligner.load(self.transaction.folder / str(self._aligner)).align(
            self.data.corpus.source,
            self.data.corpus.target,
            symmetrization=self.recipe.symmetrization,
            threshold=self.recipe.link_threshold,
            jobs=self.jobs,
        )
        save_arrays(folder, pairs=links.pairs, starts=links.starts)
