"""Learning to guess, from the links of the corpus alone."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from gapsmt.bank.lexicon import EMPTY_WORD, Lexicon
from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.vocabulary import FIRST_WORD, GAP
from gapsmt.guessing.calibration import calibrated
from gapsmt.guessing.candidates import Candidates, Proposer
from gapsmt.guessing.guesser import Guesser
from gapsmt.guessing.mining import transliterations
from gapsmt.guessing.speller import Speller
from gapsmt.guessing.word_index import WordIndex
from gapsmt.guessing.words import is_word, script_of

_MOST_EXAMPLES, _MOST_PAIRS = 3000, 40_000
_FEWEST_TRANSLITERATIONS = 50
_LEAST_SCRIPT_SHARE = 0.2


def train_guesser(corpus: Corpus, lexicon: Lexicon) -> Guesser:
    source, target = corpus.source_vocabulary, corpus.target_vocabulary
    links = lexicon.source_totals.take(np.arange(len(source)), mode="clip")
    spellings = zip([""] * FIRST_WORD + source.words(), links.tolist(), strict=True)
    words = [word if count and is_word(word) else "" for word, count in spellings]
    owners, pairs, is_copied = [], [], np.zeros(len(source), bool)
    for word, translation in _likeliest_links(lexicon):
        if words[word] and is_word(text := target.word(translation)):
            owners.append(word)
            # From a script without capitals, the speller has to learn where they go.
            has_case = words[word].upper() != words[word].lower()
            pairs.append((words[word].lower(), text.lower() if has_case else text))
            is_copied[word] |= pairs[-1][0] == pairs[-1][1]
    stride = len(pairs) // _MOST_PAIRS + 1
    spelt = [(owners[at * stride], each) for at, each in transliterations(pairs[::stride]).items()]
    examples = _examples(lexicon, words)
    left_out = {words[each].lower() for each in examples}
    proposer = Proposer(
        WordIndex.of(words, links, is_copied),
        _speller(each for word, each in spelt if words[word].lower() not in left_out),
        _scripts([text for _, text in pairs]),
        source,
        target,
        lexicon,
    )
    candidates = {word: proposer.candidates(words[word]) for word in examples}
    weights = calibrated(proposer, candidates)
    if proposer.speller:
        proposer = replace(proposer, speller=_speller(each for _, each in spelt))
    proposer = replace(proposer, index=replace(proposer.index))  # without its kernel, it pickles
    return Guesser(proposer, weights, _reversed_share(lexicon, candidates, corpus))


def _likeliest_links(lexicon: Lexicon) -> Iterable[tuple[int, int]]:
    """Each source word with the target word that it is most often linked to, or those that tie."""
    owners = np.repeat(np.arange(len(lexicon.starts) - 1), np.diff(lexicon.starts))
    counts = np.where(lexicon.words == EMPTY_WORD, 0, lexicon.counts)
    most = np.ones(len(lexicon.starts), counts.dtype)
    np.maximum.at(most, owners, counts)
    is_best = counts == most[owners]
    return zip(owners[is_best].tolist(), lexicon.words[is_best].tolist(), strict=True)


def _examples(lexicon: Lexicon, words: Sequence[str]) -> list[int]:
    """Words that were seen about once: no link of theirs has a count above 1.

    At most every other one, since the speller that they test has to do without them.
    """
    is_repeated = np.append((lexicon.counts > 1) & (lexicon.words != EMPTY_WORD), False)
    is_rare = ~np.logical_or.reduceat(is_repeated, lexicon.starts) & (lexicon.source_totals <= 3)
    rare = [at for at in np.flatnonzero(is_rare[:-1]).tolist() if words[at]]
    return rare[:: max(2, -(-len(rare) // _MOST_EXAMPLES))]


def _reversed_share(lexicon: Lexicon, examples: Mapping[int, Candidates], corpus: Corpus) -> float:
    """Among the examples that are linked to a translation of each of two parts."""
    row = cache(lexicon.row)
    likeliest = cache(lambda word: max(row(word), key=row(word).__getitem__))
    wanted = np.zeros(len(corpus.source_vocabulary), bool)
    wanted[[word for word in examples if len(row(word)) > 1]] = True
    places = np.flatnonzero(wanted[corpus.source.words])
    pairs = np.searchsorted(corpus.source.starts, places, side="right") - 1
    orders = [False, False, True]  # which is all that a tiny corpus goes by
    for word, pair in zip(corpus.source.words[places].tolist(), pairs.tolist(), strict=True):
        linked = [each for each in corpus.target[pair].tolist() if each in row(word)]
        for parts in examples[word].relatives.words.tolist():
            if parts[1] != GAP:
                first, second = map(likeliest, parts)
                if first != second and first in linked and second in linked:
                    orders.append(linked.index(first) > linked.index(second))
                    break
    return sum(orders) / len(orders)


def _speller(words: Iterable[list[str]]) -> Speller | None:
    distinct = list(dict.fromkeys(map(tuple, words)))
    return Speller.of(distinct) if len(distinct) >= _FEWEST_TRANSLITERATIONS else None


def _scripts(words: Sequence[str]) -> frozenset[str]:
    counts = Counter(map(script_of, words))
    return frozenset(name for name, n in counts.items() if n >= _LEAST_SCRIPT_SHARE * len(words))
