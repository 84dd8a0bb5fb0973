"""Everything that training reads, as ids."""

import hashlib
from collections import Counter
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gapsmt.align.external_links import LinkFiles, read_given_links
from gapsmt.align.links import Links
from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.raw_pairs import RawPairs
from gapsmt.corpus.reader import CorpusReader
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import UNKNOWN, Numbering
from gapsmt.files.blocks import StrPath, name_of
from gapsmt.files.lines import read_lines
from gapsmt.lm.arpa import read_arpa
from gapsmt.lm.model import LanguageModel
from gapsmt.store.stored import TextPart
from gapsmt.support.arrays import Bools, Int64s
from gapsmt.support.errors import GapsmtError
from gapsmt.support.limits import TRAINING_SENTENCE
from gapsmt.support.parallel import usable_cores
from gapsmt.support.progress import log, step
from gapsmt.support.worker import NO_WORKER, Worker, new_worker
from gapsmt.text.codec import Mode, TextCodec
from gapsmt.text.modes import codec_type
from gapsmt.text.tokenising.learning import learn_words
from gapsmt.text.tokenising.scripts import advise_on_spaces
from gapsmt.training.characters import as_monotone, is_monotone, learn_plainly
from gapsmt.training.recipes import Kind

_FEWEST_FOR_A_WORKER = 5000
"""Pairs. Fewer are read in the time that Python takes to start."""
_MOST_FOR_A_WORKER = 50_000
"""With more, kernels keep the cores busy in the later stages, and need the worker's memory."""


@dataclass(frozen=True, eq=False)
class TrainingData:
    codec: TextCodec
    corpus: Corpus
    raw: RawPairs
    raw_digest: str
    kept: Int64s
    """For each pair of the corpus, its number in `raw`."""
    pairs: int
    """How many were usable. A monotone corpus keeps only one copy of each."""
    skipped: int
    links: Links | None
    """This field and the next two are None unless the user gave them."""
    language_model: LanguageModel | None
    extra_text: Sentences | None
    kind: Kind

    @property
    def text(self) -> TextPart:
        return TextPart(self.codec, self.corpus.source_vocabulary, self.corpus.target_vocabulary)


def mode_of(tokenized: bool, characters: bool) -> Mode:
    if tokenized and characters:
        raise GapsmtError("--tokenized and --characters split text differently. Give only one.")
    return "tokenized" if tokenized else "characters" if characters else "words"


def worker_for(memory: int | None, jobs: int | None) -> AbstractContextManager[Worker]:
    """To read the source of the corpus, and later to learn the guesser, if the limits allow one."""
    has_room = memory is None and jobs != 1 and usable_cores() > 1
    return new_worker(learn_words.__module__) if has_room else nullcontext(NO_WORKER)


def read_data(
    reader: CorpusReader,
    mode: Mode,
    *,
    preset: str | None = None,
    alignments: LinkFiles | None = None,
    lm: StrPath | None = None,
    lm_texts: tuple[StrPath, ...] = (),
    encoding: str | None = None,
    worker: Worker = NO_WORKER,
) -> TrainingData:
    with step("Reading the corpus"):
        raw = RawPairs.of(pair[:2] for pair in reader)
        if len(raw) < _FEWEST_FOR_A_WORKER:
            worker.stop()
        # Given links count a line's characters as they stand, and a preset has its own way.
        is_plain = mode == "characters" and bool(preset or alignments)
        languages = reader.source_lang, reader.target_lang
        if is_plain:
            codec, corpus = learn_plainly(raw, *languages)
        else:
            codec, corpus = codec_type(mode).learn(raw, *languages, worker)
    if len(raw) > _MOST_FOR_A_WORKER:
        worker.stop()
    reader.log_skipped()
    links = read_given_links(alignments, corpus) if alignments else None
    usable = _usable(corpus)
    kept = np.flatnonzero(usable)
    if not usable.all():
        corpus, links = corpus.select(kept), None if links is None else links.select(kept)
    _announce(reader.source_lang, reader.target_lang, len(corpus))
    skipped = len(usable) - len(corpus) + Counter(reader.skipped).total()
    kind: Kind = "characters" if mode == "characters" else "words"
    if kind == "characters" and not is_plain and is_monotone(corpus):
        kind, (codec, corpus, distinct) = "monotone", as_monotone(codec, corpus)
        kept = kept[distinct]
    if mode != "characters":
        advise_on_spaces("source", corpus.source_vocabulary)
        advise_on_spaces("target", corpus.target_vocabulary)

    language_model = extra_text = None
    if lm is not None or lm_texts:
        numbering = Numbering.continuing(corpus.target_vocabulary)
        if lm is not None:
            language_model = read_arpa(lm, numbering)
            _check_coverage(language_model, corpus, lm)
        extra_text = _read_text(lm_texts, encoding, codec, numbering) if lm_texts else None
        corpus = replace(corpus, target_vocabulary=numbering.freeze())
    return TrainingData(
        codec,
        corpus,
        raw,
        raw.digest(),
        kept,
        int(usable.sum()),
        skipped,
        links,
        language_model,
        extra_text,
        kind,
    )


def digest(*arrays: NDArray[Any]) -> str:
    """A hash of these arrays, for the name of a part that is made from them."""
    summary = hashlib.sha256()
    for array in arrays:
        summary.update(repr(array.shape).encode())
        summary.update(np.ascontiguousarray(array).reshape(-1).data)
    return summary.hexdigest()


def corpus_digest(corpus: Corpus) -> str:
    source, target = corpus.source, corpus.target
    return digest(source.words, source.starts, target.words, target.starts)


def _announce(source: str | None, target: str | None, count: int) -> None:
    """A file with both sides settles the direction itself, so the user should see which."""
    log.info("Training %s -> %s on %s.", source or "source", target or "target", _pairs(count))
    if not (source and target):
        log.info("To name the languages, give --source-lang and --target-lang.")


def _pairs(count: int) -> str:
    return "1 pair" if count == 1 else f"{count:,} pairs"


def _usable(corpus: Corpus) -> Bools:
    lengths = np.stack([corpus.source.lengths, corpus.target.lengths])
    empty = lengths.min(axis=0) == 0
    long = ~empty & (lengths.max(axis=0) > TRAINING_SENTENCE.most)
    reasons = {"an empty side": empty, f"over {TRAINING_SENTENCE.most:,} tokens on a side": long}
    for reason, faulty in reasons.items():
        if count := int(faulty.sum()):
            first = faulty.argmax() + 1
            log.warning("Skipped %s with %s; the first is pair %d.", _pairs(count), reason, first)
    usable: Bools = ~(empty | long)
    if not usable.any():
        fix = TRAINING_SENTENCE.fix if long.any() else "Give text on both sides, line for line."
        raise GapsmtError(f"The corpus has no sentence pair to train on. {fix}")
    return usable


def _check_coverage(model: LanguageModel, corpus: Corpus, path: StrPath) -> None:
    words, counts = np.unique(corpus.target.words, return_counts=True)
    alone = Sentences(np.append(words, np.int32(UNKNOWN)), np.arange(len(words) + 2))
    scores = model.word_scores(alone, markers=False)
    lacking = scores[:-1] == scores[-1]
    if lacking.mean() > 0.5:
        commonest = words[lacking][np.argsort(-counts[lacking], kind="stable")[:3]].tolist()
        log.warning(
            "%s lacks %.0f%% of the target's distinct words, such as %s. Check its language and "
            "tokenisation, or give its text with --lm-text.",
            path,
            100 * lacking.mean(),
            ", ".join(repr(corpus.target_vocabulary.word(word)) for word in commonest),
        )


def _read_text(
    paths: tuple[StrPath, ...], encoding: str | None, codec: TextCodec, numbering: Numbering
) -> Sentences:
    with step("Reading the target text"):
        lines = (line for path in paths for line in read_lines(path, encoding=encoding))
        sentences = filter(None, map(codec.target_tokens, lines))
        text = Sentences.of(map(numbering.__getitem__, tokens) for tokens in sentences)
    if not len(text):
        raise GapsmtError(f"{name_of(paths[0])} has no text. Give --lm-text one sentence a line.")
    return text
