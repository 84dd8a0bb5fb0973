"""The context model and its features against their twins."""

import random
from dataclasses import replace

import numpy as np
import pytest
from twins import context as twin
from twins.bank_samples import learnt, linked_corpus, random_pairs, trained_system
from twins.bank_systems import best_scores, random_weights

from gapsmt.align.cepts import find_cepts
from gapsmt.bank.settings import BankSettings
from gapsmt.context.classifier import NO_OUTCOME, OUTCOMES, WEIGHT_STEP, Classifier, pattern
from gapsmt.context.model import ContextModel
from gapsmt.context.outcomes import Order, choices_of, templates_of
from gapsmt.corpus.sentences import Sentences
from gapsmt.decoder.batch import COPIED, TEMPLATES, Batch, Derivation, Request, offsets_of
from gapsmt.decoder.decoder import Decoder
from gapsmt.decoder.plain.space import SearchSpace
from gapsmt.decoder.plain.strategies import STRATEGIES
from gapsmt.refinement.climber import Climber
from gapsmt.support.errors import GapsmtError

CLASSES = np.array([0, 1, 2, 3, 4, 4, 5], np.int32)
SEEDS = pytest.mark.parametrize("seed", range(6))


def linked(pairs):
    """As arrays, and as the twin takes them."""
    corpus, links = linked_corpus(pairs)
    source, target = corpus.source, corpus.target
    cepts = find_cepts(links, source, target)
    sides = Sentences(cepts.source, source.starts), Sentences(cepts.target, target.starts)
    plain = [[each.tolist() for each in pair] for pair in zip(source, target, *sides, strict=True)]
    return (source, target, cepts), plain


def system_of(seed, folder, gap_width=1):
    pairs = random_pairs(seed, count=40, longest=5)
    settings = BankSettings(
        min_count=1, min_gapped_count=1, source_gap_width=gap_width, stored_above=20
    )
    corpus, system = trained_system(pairs, settings, folder)
    arrays, plain = linked(pairs)
    context = ContextModel.train(*arrays, CLASSES, templates=True)
    return corpus, replace(system, context=context, max_options=2), plain


@SEEDS
def test_outcomes(seed, monkeypatch):
    monkeypatch.setattr("gapsmt.context.outcomes._BLOCK_PAIRS", 7)
    monkeypatch.setattr("gapsmt.context.outcomes.OTHER_WORD", 2)
    monkeypatch.setattr(twin, "OTHER_WORD", 2)
    arrays, plain = linked(random_pairs(seed, count=60))
    assert choices_of(*arrays).tolist() == twin.choices(plain)
    outcomes, joiners = templates_of(*arrays)
    named = [(order, None) for order in Order] + list(map(tuple, joiners.tolist()))
    expected = [each for pair in plain for each in twin.templates(*pair)]
    assert len(joiners) > 0
    assert [None if each == NO_OUTCOME else named[each] for each in outcomes] == [
        each if each is None or each in named else (each[0], None) for each in expected
    ]


@SEEDS
def test_the_classifier(seed):
    rng, size = random.Random(seed), 50
    text = Sentences.of(rng.choices([4, 5, 6, 9], k=rng.randrange(9)) for _ in range(30))
    outcomes = np.array(rng.choices(range(-1, OUTCOMES), k=len(text.words)), np.int8)
    patterns = pattern(), pattern([0]), pattern([-3, 0], [3]), pattern([], [-1, 0, 1])
    classifier = Classifier.train(text, outcomes, patterns, CLASSES, rows=size, passes=1)

    def rows(sentence):
        words = text[sentence].tolist()
        return [list(twin.rows(words, at, patterns, CLASSES, size)) for at in range(len(words))]

    examples = [
        (own, outcome)
        for sentence in np.random.default_rng(0).permutation(len(text))
        for own, outcome in zip(rows(sentence), outcomes[text.starts[sentence] :], strict=False)
        if outcome != NO_OUTCOME
    ]
    weights = classifier.weights * WEIGHT_STEP
    np.testing.assert_allclose(weights, twin.learn(examples, size), atol=0.51 * WEIGHT_STEP)
    longest = text.lengths.argmax()
    expected = [twin.probabilities(weights, own) for own in rows(longest)]
    np.testing.assert_allclose(classifier.probabilities(text[longest]), expected, atol=1e-5)


@SEEDS
def test_a_bisegment_has_the_outcomes_of_its_instance(seed, tmp_path):
    corpus, system, plain = system_of(seed, tmp_path)
    context, words = system.context, max((pair[0] for pair in plain), key=len) * 2
    choices = Sentences(np.array(twin.choices(plain)), corpus.source.starts)
    of_choice = np.log(context.choice.probabilities(words))
    of_choice -= of_choice.max(axis=1, keepdims=True)
    kinds = np.array([*Order, *context.joiners[:, 0], *[Order.KEPT] * OUTCOMES][:OUTCOMES])
    of_order = np.log(context.templates.probabilities(words) @ (kinds[:, None] == list(Order)))
    of_order -= of_order[:, :1]
    options = Decoder(system, random_weights(seed, system)).options(Request(words, words))
    options = [each for each in options if each.entry not in (COPIED, *TEMPLATES)]
    assert any(each.gaps for each in options)
    for option in options:
        ((number,), (place,)) = system.bank.corpus.target.locate([option.entry])
        source, _, here, there = plain[number]
        cept = min(
            c for at, cell in enumerate(option.cells) if cell and (c := there[place + at]) >= 0
        )
        offsets, start = offsets_of(option.mask), option.start
        first = max(
            at
            for at in range(min(here.index(cept) + 1, len(source) - offsets[-1]))
            if all(source[at + each] == words[start + each] for each in offsets)
        )
        orders = [(each or [Order.KEPT])[0] for each in twin.templates(*plain[number])]
        choice = sum(of_choice[start + at, choices[number][first + at]] for at in offsets)
        order = sum(of_order[start + at, orders[first + at]] for at in range(offsets[-1]))
        assert (option.word_choice, option.template_order) == pytest.approx(
            (choice, order), abs=1e-4
        )
        if start > 0:
            assert option.swap_odds == pytest.approx(of_order[start - 1, 1], abs=1e-4)


@SEEDS
def test_the_search_is_that_of_brute_force(seed, tmp_path):
    corpus, system, _ = system_of(seed, tmp_path, gap_width=1 + seed % 2)
    system = learnt(system, corpus, random_pairs(seed + 50, count=3)) if seed > 3 else system
    decoder = Decoder(system, random_weights(seed, system))
    words = random.Random(seed).choices([4, 5, 6], k=4)
    space = SearchSpace(decoder, Request(words, words))
    best = max(best_scores(space).values())
    found = decoder.decode(Batch.of([Request(words, words)]), beam=100_000)
    exact = max(STRATEGIES["exact"](space, 1), key=lambda each: each.score)
    assert [found.scores[0], exact.score] == pytest.approx([best, best], abs=2e-4)
    assert space._cost.features(exact.derivation) @ decoder.weights == pytest.approx(best, abs=2e-4)


def test_a_paraphrase_does_not_escape_word_choice(tmp_path):
    corpus, system, _ = system_of(0, tmp_path)
    weights = np.array([name == "word_choice" for name in system.feature_names], float)
    decoder = Decoder(system, weights)
    for words in map(list, corpus.source):
        request = Request(words, words)
        start = Derivation.of(decoder.decode(Batch.of([request]), beam=1000), 0)
        _, edits = Climber(decoder, ["paraphrase"]).climb(request, start)
        assert not any(edits)


def test_damage_gives_an_error_or_a_translation(tmp_path):
    corpus, system, _ = system_of(0, tmp_path)
    context, weights = system.context, random_weights(0, system)
    batch = Batch.of([Request(words, words) for words in map(list, corpus.source)])
    noise = np.full((2, 2), 2**31 - 1, np.int32)
    for fields in (
        {"joiners": noise},
        {"choice": replace(context.choice, patterns=noise[0].view("u4"))},
    ):
        found = Decoder(replace(system, context=replace(context, **fields)), weights).decode(batch)
        assert len(found.scores) == len(corpus)
    for fields in (
        {"joiners": np.zeros((9, 2), np.int32)},
        {"outcomes": context.outcomes[1:]},
        {"choice": replace(context.choice, weights=context.choice.weights[:0])},
        {"templates": replace(context.templates, classes=CLASSES[:1])},
    ):
        with pytest.raises(GapsmtError, match="damaged"):
            Decoder(replace(system, context=replace(context, **fields)), weights).decode(batch)
