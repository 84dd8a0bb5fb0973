"""The beam search, helped by fuzzy matches and the network. docs/research/method.md has more."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gapsmt.bank.indexed import IndexedBank
from gapsmt.corpus.sentences import Sentences
from gapsmt.decoder.batch import Batch, Derivations
from gapsmt.decoder.decoder import Decoder
from gapsmt.decoder.system import FUZZY_FEATURES, NETWORK_FEATURES
from gapsmt.memory.fuzzy import CLOSE, LOOSE, Matches, find_matches
from gapsmt.memory.gapped import gapped_nearest
from gapsmt.memory.indexed import IndexedCorpus
from gapsmt.store.stored import StoredModel
from gapsmt.support.arrays import Float64s, Int64s, starts_of
from gapsmt.translation.filling import Filling
from gapsmt.translation.neural import CANDIDATES, network_features

RESCORED = 20
"""The search offers this many candidates for the best, however long a list is asked for."""


class _Near(NamedTuple):
    """A sentence of the batch that has a near match."""

    sentence: int
    similarity: float
    filling: Filling


def decode(
    model: StoredModel,
    decoder: Decoder,
    batch: Batch,
    sources: Sequence[Sequence[str]],
    beam: int,
    nbest: int,
) -> Derivations:
    """As `decoder.decode`, but fuzzy matches and the network rescore a sentence's list.

    `sources` are the batch's sentences as tokens.
    """
    bank, matches = model.system.bank, None
    is_rescored = np.full(len(sources), model.network is not None)
    if isinstance(bank, IndexedBank) and (corpora := _corpora(model, bank)):
        # In a corpus that does not repeat itself, looser matches mislead.
        least = LOOSE if model.manifest.repetitive else CLOSE
        words = Sentences(batch.words, batch.starts)
        matches = find_matches(corpora, words, least_similarity=least, concordance=bank.corpus)
        is_rescored |= matches.counts() > 0
    if not is_rescored.any():
        return decoder.decode(batch, beam=beam, nbest=nbest)
    size = CANDIDATES if model.network else RESCORED
    found = decoder.decode(batch, beam=beam, nbest=np.where(is_rescored, max(nbest, size), nbest))
    sentences = np.repeat(np.arange(len(sources)), np.diff(found.starts))
    ranks = np.arange(len(sentences)) - found.starts[sentences]
    if matches is not None and isinstance(bank, IndexedBank):
        _add_agreement(decoder, matches, found, sentences)
        if near := list(_near(corpora, matches, batch, bank.corpus)):
            filled, owners = _filled(decoder, matches, found, near, beam, bank.corpus)
            found, sentences = found.followed_by(filled), np.append(sentences, owners)
            ranks = np.append(ranks, np.zeros_like(owners))
    if model.network:
        columns = list(map(decoder.system.feature_names.index, NETWORK_FEATURES))
        scored = network_features(model, sources, found.translations, sentences, ranks)
        found.features[:, columns] = scored
    found = replace(found, scores=(found.features * decoder.weights).sum(axis=1))
    merits = np.where(is_rescored[sentences], found.scores, -ranks)  # the others keep their order
    return found.select(*_reranked(sentences, ranks, merits, size, nbest))


def _reranked(
    sentences: Int64s, ranks: Int64s, merits: Float64s, size: int, nbest: int
) -> tuple[Int64s, Int64s]:
    """The rows of the new lists, and where each list starts among them.

    A row from beyond the search's first `size` that would now be the best is left out.
    """
    best = np.full(sentences.max() + 1, -np.inf)
    np.maximum.at(best, sentences, np.where(ranks < size, merits, -np.inf))
    rows = np.flatnonzero(merits <= best[sentences])
    rows = rows[np.lexsort((ranks[rows], -merits[rows], sentences[rows]))]
    sizes = np.bincount(sentences[rows])
    places = np.arange(len(rows)) - starts_of(sizes)[sentences[rows]]
    return rows[places < nbest], starts_of(np.minimum(sizes, nbest))


def _corpora(model: StoredModel, bank: IndexedBank) -> list[IndexedCorpus]:
    """The learnt pairs, and the trained ones if they repeat themselves enough to help."""
    if not {*FUZZY_FEATURES} <= model.system.counted.keys():
        return []
    return [
        each for each in (bank.corpus if model.manifest.repetitive else None, bank.learnt) if each
    ]


def _add_agreement(
    decoder: Decoder, matches: Matches, found: Derivations, sentences: Int64s
) -> None:
    columns = list(map(decoder.system.feature_names.index, FUZZY_FEATURES[:3]))
    found.features[:, columns] = matches.features(found.translations, sentences)


def _near(
    corpora: Sequence[IndexedCorpus], matches: Matches, batch: Batch, concordance: IndexedCorpus
) -> Iterator[_Near]:
    """A sentence with a glossary's term is left to the search."""
    words, copies = Sentences(batch.words, batch.starts), Sentences(batch.copies, batch.starts)
    with_terms = set(np.searchsorted(batch.starts, batch.forced[:, 0], side="right") - 1)
    for at in sorted(set(np.flatnonzero(matches.counts()).tolist()) - with_terms):
        sentence = words[at].tolist()
        if gapped := gapped_nearest(corpora, matches[at], sentence, concordance):
            filling = Filling.of(gapped[1], sentence, copies[at].tolist(), batch.guesses_of(at))
            yield _Near(at, gapped[0], filling)


def _filled(
    decoder: Decoder,
    matches: Matches,
    found: Derivations,
    near: list[_Near],
    beam: int,
    concordance: IndexedCorpus,
) -> tuple[Derivations, Int64s]:
    """The translations that near matches give and the search did not, and their sentences.

    One that the search did find is marked in `found`. The bank cannot score the others, so apart
    from what their words alone decide they are given the features of the search's best.
    """
    system = decoder.system
    filled = decoder.decode(Batch.of([each.filling.request for each in near]), beam=beam)
    sentences = np.array([each.sentence for each in near])
    _add_agreement(decoder, matches, filled, sentences)
    of_words = [name for name, stream in system.streams.items() if not stream.cepts]
    is_own = np.isin(system.feature_names, ["word_count", *of_words, *FUZZY_FEATURES])
    support, novelty = map(system.feature_names.index, FUZZY_FEATURES[3:])
    scores, new = (found.features * decoder.weights).sum(axis=1), {}
    for row, (sentence, similarity, filling) in enumerate(near):
        first, last = found.starts[sentence : sentence + 2].tolist()
        rivals, words = (
            range(first, min(last, first + RESCORED)),
            filled.translations[row].tobytes(),
        )
        best = first + scores[first : rivals.stop].argmax()
        lacked = set(found.translations[best].tolist()) - set(filled.translations[row].tolist())
        if filling.omits(lacked, concordance):
            continue
        if same := [each for each in rivals if found.translations[each].tobytes() == words]:
            found.features[same, support] = similarity**2
        elif segments := filling.segments(filled.segments_of(row), decoder.max_gaps):
            filled.features[row] = np.where(is_own, filled.features[row], found.features[best])
            filled.features[row, [support, novelty]] = similarity**2, 1
            new[row] = segments
    rows = np.array(list(new), dtype=np.int64)
    return replace(
        filled.select(rows, np.arange(len(rows) + 1)),
        segments=np.array([x for each in new.values() for x in each], np.uint32).reshape(-1, 5),
        segment_starts=starts_of(np.array(list(map(len, new.values())), np.int64)),
    ), sentences[rows]
