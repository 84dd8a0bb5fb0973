"""The stages of training. Each makes one part of the model, unless an earlier run has made it."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import asdict, dataclass, replace
from functools import cache, cached_property, partial
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from gapsmt import __version__
from gapsmt.align.aligner import Aligner
from gapsmt.align.cepts import Cepts, find_cepts
from gapsmt.align.links import Links
from gapsmt.align.monotone import MonotoneAligner
from gapsmt.bank.build import build_bank
from gapsmt.bank.indexed import IndexedBank
from gapsmt.bank.lexicon import Lexicon
from gapsmt.context.model import CLASSES, LETTER_CLASSES, ContextModel
from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.sentences import Sentences
from gapsmt.decoder.stream import Stream
from gapsmt.decoder.system import COUNTED_FEATURES, FUZZY_FEATURES, GUESS_FEATURES
from gapsmt.guessing.training import train_guesser
from gapsmt.memory.fuzzy import repetition
from gapsmt.memory.indexed import IndexedCorpus
from gapsmt.memory.keys import KeyIndex
from gapsmt.store.manifest import FORMAT, Manifest
from gapsmt.store.parts import part_name
from gapsmt.store.transaction import Transaction
from gapsmt.support.arrays import Int64s
from gapsmt.support.background import Result, in_background
from gapsmt.support.parallel import usable_cores
from gapsmt.support.progress import step
from gapsmt.support.storage import load_array, save_arrays
from gapsmt.support.worker import NO_WORKER, Worker
from gapsmt.training.data import TrainingData, corpus_digest, digest
from gapsmt.training.ngram_features import Classes, StreamBuilder, save_stream, word_classes
from gapsmt.training.recipes import Recipe

LANGUAGE_MODEL, EXTRA_LANGUAGE_MODEL = "language_model", "extra_language_model"

_GUESSING, _MODELLING = "Learning to guess at unknown words", "Estimating n-gram models"
_INDEXING = "Indexing the memory"

_EXTRA_SHARE = 0.3
"""The share of the language model's starting weight that goes to the model of `--lm-text`."""

_LEAST_REPETITION = 1 / 3
"""In a corpus that repeats itself less, fuzzy matches gain too little for their time."""


class Aligned(NamedTuple):
    """A corpus with its word links, and the names of the parts that were made on the way."""

    corpus: Corpus
    links: Links
    text: str
    aligner: str | None
    key: str
    """A digest of the corpus and its links, to name the parts that are made from them."""

    def without(self, pairs: Int64s) -> Self:
        kept = np.delete(np.arange(len(self.corpus)), pairs)
        corpus, links = self.corpus.select(kept), self.links.select(kept)
        return self._replace(corpus=corpus, links=links, key=self.key + digest(pairs))


@dataclass(frozen=True, eq=False)
class Stages:
    transaction: Transaction
    data: TrainingData
    recipe: Recipe
    memory: int | None
    jobs: int | None
    worker: Worker = NO_WORKER

    @property
    def _guesses(self) -> bool:
        """Whether unknown words are guessed at, and rare compounds aligned part by part."""
        return GUESS_FEATURES[0] in self.recipe.weights and self.data.codec.mode != "characters"

    @cached_property
    def _classes(self) -> Classes:
        return cache(partial(word_classes, jobs=self.jobs))

    def _beside(
        self, description: str, work: Callable[[], Result]
    ) -> AbstractContextManager[Callable[[], Result]]:
        """Stages run side by side, unless that would exceed a limit on memory or threads."""
        has_room = self.memory is None and 1 < usable_cores() <= (self.jobs or usable_cores())
        return in_background(description, work) if has_room else nullcontext(work)

    def finding_classes(self) -> AbstractContextManager[object]:
        """The whole corpus's word classes need no links, so they can be found during alignment."""
        counts = {each.classes for each in self.recipe.streams.values()} - {0}
        find = partial(self._classes, self.data.corpus)
        return self._beside("Finding word classes", lambda: list(map(find, counts)))

    def align(self) -> Aligned:
        corpus, links, aligner = self.data.corpus, self.data.links, None
        text = self.transaction.part_named_by_content("text", self.data.text.save).name
        key = __version__ + text + corpus_digest(corpus)
        if links is None:
            part = self.transaction.part
            aligner = part_name("aligner", key + "split" * self._guesses)
            trained = part(aligner, self._save_aligner)
            settings = self.recipe.symmetrization, self.recipe.link_threshold
            folder = part(part_name("links", aligner, settings), partial(self._save_links, trained))
            # Copies, since the part is removed later, and Windows cannot remove what is mapped.
            pairs = load_array(folder, "pairs", np.int16, 2).copy()
            links = Links(pairs, load_array(folder, "starts", np.int64).copy())
        return Aligned(
            corpus, links, text, aligner, key + str(FORMAT) + digest(links.pairs, links.starts)
        )

    def build(self, aligned: Aligned, *, bank_only: bool = False) -> Manifest:
        """An untuned model. Its three groups of parts need only the links, not each other."""
        recipe, corpus = self.recipe, aligned.corpus
        cepts = find_cepts(aligned.links, corpus.source, corpus.target)
        if bank_only:
            return self._manifest(aligned, self._bank(aligned, cepts))
        with (
            self._beside(_GUESSING, partial(self._guesser, aligned)) as guesser_part,
            self._beside(_MODELLING, partial(self._models, aligned, cepts)) as model_parts,
        ):
            bank = self._bank(aligned, cepts)
            (streams, context), guesser = model_parts(), guesser_part()
        weights = dict(recipe.weights)
        if EXTRA_LANGUAGE_MODEL in streams:
            weights[EXTRA_LANGUAGE_MODEL] = _EXTRA_SHARE * weights[LANGUAGE_MODEL]
            weights[LANGUAGE_MODEL] -= weights[EXTRA_LANGUAGE_MODEL]
        return replace(
            self._manifest(aligned, bank),
            streams=streams,
            weights=weights,
            context=context,
            guesser=guesser,
            repetitive=FUZZY_FEATURES[0] in weights and self._is_repetitive(bank),
        )

    def _manifest(self, aligned: Aligned, bank: str) -> Manifest:
        """That of a bank alone."""
        recipe = self.recipe
        return Manifest(
            text=aligned.text,
            aligner=aligned.aligner,
            bank=bank,
            streams={},
            bank_layout=recipe.bank.layout,
            counted_features={
                name: terms for name, terms in COUNTED_FEATURES.items() if name in recipe.weights
            },
            distortion_limit=recipe.distortion_limit,
            max_options=recipe.max_options,
            beam=recipe.beam,
            weights={},
            training={  # `align --model` reads this, to link words as training did
                "preset": recipe.preset,
                "kind": self.data.kind,
                "corpus": self.data.raw_digest,
                "pairs": self.data.pairs,
                "skipped": self.data.skipped,
                "given_lm": self.data.language_model is not None,
                "symmetrization": recipe.symmetrization,
                "link_threshold": recipe.link_threshold,
                "bank": asdict(recipe.bank),
            },
        )

    def storing_memory(
        self, aligned: Aligned, held_out: Int64s
    ) -> AbstractContextManager[Callable[[], str]]:
        """The part that holds the whole corpus as it was typed, and indexes what the bank lacks."""
        data = self.data

        def save(folder: Path) -> None:
            with step(_INDEXING):
                data.raw.save(folder)
                KeyIndex.of(data.raw, data.corpus, data.kept, data.codec.class_tokens).save(folder)
            absent = np.delete(np.arange(len(data.raw)), np.delete(data.kept, held_out))
            save_arrays(folder, not_in_bank=absent, held_out_numbers=data.kept[held_out])
            source, target = (
                data.corpus.source.select(held_out),
                data.corpus.target.select(held_out),
            )
            cepts = find_cepts(aligned.links.select(held_out), source, target)
            IndexedCorpus.of(source, target, cepts).save(folder / "held_out")

        name = part_name("memory", aligned.key, data.raw_digest, digest(held_out))
        return self._beside(_INDEXING, lambda: self.transaction.part(name, save).name)

    def _save_aligner(self, folder: Path) -> None:
        if self.recipe.is_monotone:
            MonotoneAligner.train(self.data.corpus, jobs=self.jobs).save(folder)
        else:
            Aligner.train(self.data.corpus, split=self._guesses, jobs=self.jobs).save(folder)

    def _save_links(self, aligner: Path, folder: Path) -> None:
        recipe, sides = self.recipe, (self.data.corpus.source, self.data.corpus.target)
        if recipe.is_monotone:
            links = MonotoneAligner.load(aligner).align(*sides, jobs=self.jobs)
        else:
            links = Aligner.load(aligner).align(
                *sides,
                symmetrization=recipe.symmetrization,
                threshold=recipe.link_threshold,
                jobs=self.jobs,
            )
        save_arrays(folder, pairs=links.pairs, starts=links.starts)

    def _bank(self, aligned: Aligned, cepts: Cepts) -> str:
        settings = self.recipe.bank.for_corpus(len(aligned.corpus.source.words))
        inputs = aligned.corpus, aligned.links, cepts, settings
        build = partial(build_bank, *inputs, memory=self.memory, jobs=self.jobs)
        return self.transaction.part(part_name("bank", aligned.key, settings), build).name

    def _guesser(self, aligned: Aligned) -> str | None:
        def save(folder: Path) -> None:
            with step(_GUESSING):
                lexicon = Lexicon.of(aligned.corpus.source, aligned.corpus.target, aligned.links)
                guesser = self.worker.start(partial(train_guesser, aligned.corpus, lexicon))
                guesser().save(folder)

        name = part_name("guesser", aligned.key)
        return self.transaction.part(name, save).name if self._guesses else None

    def _is_repetitive(self, bank: str) -> bool:
        corpus = IndexedBank.load(self.transaction.folder / bank, self.recipe.bank.layout).corpus
        return self.data.codec.mode != "characters" and repetition(corpus) >= _LEAST_REPETITION

    def _models(self, aligned: Aligned, cepts: Cepts) -> tuple[dict[str, str], str | None]:
        """The n-gram models and the context model, which share their word classes."""
        builder = StreamBuilder(aligned.corpus, cepts, self._classes, self.memory, self.jobs)
        streams = dict(self._streams(aligned, builder))
        has_context = "word_choice" in self.recipe.weights
        return streams, self._context(aligned, cepts) if has_context else None

    def _context(self, aligned: Aligned, cepts: Cepts) -> str:
        def save(folder: Path) -> None:
            text, letters = (corpus.source, corpus.target, cepts), self.recipe.is_monotone
            classes = self._classes(corpus, LETTER_CLASSES if letters else CLASSES)[0]
            ContextModel.train(*text, classes, templates=templates, of_letters=letters).save(folder)

        corpus, templates = aligned.corpus, self.recipe.has_templates
        return self.transaction.part(part_name("context", aligned.key, templates), save).name

    def _streams(self, aligned: Aligned, builder: StreamBuilder) -> Iterator[tuple[str, str]]:
        """The name of each n-gram feature, and of its part."""
        data, part = self.data, self.transaction.part
        for feature, settings in self.recipe.streams.items():
            if feature == LANGUAGE_MODEL and (given := data.language_model):
                name = part_name(feature, digest(given.unigrams, given.states, given.arcs))
                part(name, Stream(given).save)
            else:
                name = part_name(feature, aligned.key, settings)
                part(name, partial(builder.build, settings))
            yield feature, name
        if (extra := data.extra_text) is not None:
            settings = self.recipe.streams[LANGUAGE_MODEL]
            text = Sentences.concatenate([aligned.corpus.target, extra])
            name = part_name(EXTRA_LANGUAGE_MODEL, digest(text.words, text.starts), settings)
            part(name, partial(save_stream, text, settings, memory=self.memory, jobs=self.jobs))
            yield EXTRA_LANGUAGE_MODEL, name
