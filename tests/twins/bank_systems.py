"""Small banks written by hand or at random, and the systems and requests that go with them."""

import random
from collections import Counter

import numpy as np

from gapsmt.bank.bank import BankLayout
from gapsmt.bank.orientations import ORIENTATION_MODELS, orientation_triggers
from gapsmt.bank.scored import BankPart, ScoredBank, write_bank
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import FIRST_WORD, GAP
from gapsmt.decoder.batch import Forced, Guess, Kind, Request, mask_of
from gapsmt.decoder.stream import Stream
from gapsmt.decoder.system import COUNTED_FEATURES, System
from gapsmt.lm.estimate import estimate
from gapsmt.lm.ngrams import model_of, ngrams_of

SOURCE_WORDS = range(FIRST_WORD, FIRST_WORD + 3)
TARGET_WORDS = range(FIRST_WORD, FIRST_WORD + 5)
UNSEEN = 50
COUNTED = {**COUNTED_FEATURES, "copies": {"copies": 1}}


def bank_of(bisegments, folder, *, seed=0, orientations=(), gap_width=1):
    """A stored bank of these (source ids, target ids), with random scores."""
    rng, bisegments = np.random.default_rng(seed), sorted(bisegments)
    layout = BankLayout({"one": -3.0, "two": 0.5}, orientation_triggers(orientations), gap_width)
    counts = Counter(source for source, _ in bisegments)
    prefixes = sorted({source[:end] for source in counts for end in range(1, len(source) + 1)})
    words, entries = [FIRST_WORD], []
    for row, (_, target) in enumerate(bisegments):
        mask = mask_of(at for at, word in enumerate(target) if word != GAP)
        entries.append((len(words) if target else 0, mask, 1, row))
        words += [word or FIRST_WORD for word in target]  # as in a corpus, a gap hides some word
    steps = -rng.random((len(entries) + 1, len(layout.orientation_features)), np.float32)
    part = BankPart(
        np.array([(len(p) - 1, p[-1], counts[p]) for p in prefixes], np.uint32).reshape(-1, 3),
        np.array(entries, np.uint32).reshape(-1, 4),
        -2 * rng.random((len(entries), 2), np.float32),
        steps[1:],
    )
    folder.mkdir(exist_ok=True)
    write_bank(
        folder,
        layout,
        [part],
        words=np.array(words, np.int32),
        source_vocabulary_size=max(prefixes, default=[FIRST_WORD])[0] + 1,
        uncounted_orientations=steps[0],
    )
    return ScoredBank.load(folder, layout)


def random_segment(rng, words, gap_chance, adjoining=True):
    segment = [rng.choice(words)]
    for _ in range(rng.choice([0, 0, 1, 1, 2])):
        if rng.random() < gap_chance:
            segment += [GAP] * (rng.choice([1, 1, 2]) if adjoining else 1)
        segment.append(rng.choice(words))
    return tuple(segment)


def random_model(rng, order):
    """Half of the models have back-offs above 0, as pruned ARPA files may."""
    text = Sentences.of(rng.choices(TARGET_WORDS[:-1], k=rng.randint(1, 6)) for _ in range(12))
    model = estimate(text, TARGET_WORDS.stop, order)
    if rng.random() < 0.5:
        return model
    listing = [each._replace(backoffs=each.backoffs + 3) for each in ngrams_of(model)]
    return model_of(listing, TARGET_WORDS.stop)


def random_system(seed, folder, *, gap_chance=0.6, **settings):
    """Gaps on both sides, empty targets, up to three streams, and orientations half of the time."""
    rng = random.Random(seed)
    width = rng.choice([1, 1, 3])
    sources = [(word,) for word in SOURCE_WORDS]
    sources += [random_segment(rng, SOURCE_WORDS, gap_chance, width == 1) for _ in range(16)]
    bisegments = {
        (source, random_segment(rng, TARGET_WORDS, gap_chance) if rng.random() < 0.93 else ())
        for source in sources
    }
    orientations = tuple(ORIENTATION_MODELS) if seed % 2 else ()
    bank = bank_of(bisegments, folder, seed=seed, orientations=orientations, gap_width=width)

    def tokens(count):
        return np.array(rng.choices(TARGET_WORDS, k=count), np.int32)

    streams = {
        "words": Stream(random_model(rng, rng.randint(1, 4))),
        "classes": Stream(random_model(rng, 3), by_word=tokens(TARGET_WORDS.stop)),
        "cepts": Stream(random_model(rng, 2), by_position=tokens(len(bank.words))),
    }
    chosen = {name: stream for name, stream in streams.items() if rng.random() < 0.7}
    settings = {"distortion_limit": rng.choice([0, 1, 2, 3, 4, 6, 6, 64]), **settings}
    return System(bank, chosen, COUNTED, **settings)


def random_weights(seed, system):
    """Of either sign."""
    return np.random.default_rng(seed).normal(0.2, 0.7, len(system.feature_names))


def random_request(rng, length, *, constraints=True):
    words = rng.choices([*SOURCE_WORDS, UNSEEN], [5, 5, 5, 1], k=length)
    copies = rng.choices([UNSEEN, UNSEEN + 1, FIRST_WORD], k=length)
    walls, forced, free = [], [], set(range(length))
    for _ in range(1 + length // 10 if constraints else 0):
        if length > 1 and rng.random() < 0.3:
            walls.append(rng.randrange(1, length))
        if free and rng.random() < 0.3:
            first = rng.choice(sorted(free))
            positions = sorted(free & {first, first + rng.randrange(4)})
            free -= set(positions)
            targets = {random_segment(rng, TARGET_WORDS, 0.5) for _ in range(rng.randint(1, 2))}
            forced += [Forced(positions, target) for target in sorted(targets)]
    unseen = [at for at, word in enumerate(words) if word == UNSEEN and constraints]
    guesses = [
        Guess(at, kind, *rng.choices(SOURCE_WORDS, k=2), -rng.randrange(8) / 4)
        for at in unseen
        for kind in rng.sample(list(Kind), rng.randrange(3))
    ]
    return Request(words, copies, forced, sorted(set(walls)), guesses)


def every_derivation(space, hypothesis=None):
    """Brute force over the framework's model: no recombination, no heuristic, no pruning."""
    hypothesis = hypothesis or space.start()
    if space.is_complete(hypothesis):
        yield hypothesis
    for transformation in space.transformations(hypothesis):
        yield from every_derivation(space, space.apply(hypothesis, transformation))


def best_scores(space):
    """The best score of each distinct translation, best first."""
    best = {}
    for hypothesis in sorted(every_derivation(space), key=lambda each: -each.score):
        best.setdefault(hypothesis._partial.words, hypothesis.score)
    return best
