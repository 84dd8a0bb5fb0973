"""Searches small enough to work out by hand."""

from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import pytest
from twins.bank_systems import COUNTED, bank_of, best_scores

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import GAP, Numbering
from gapsmt.decoder.batch import Batch, Forced, Request, offsets_of
from gapsmt.decoder.decoder import Decoder
from gapsmt.decoder.plain.space import SearchSpace
from gapsmt.decoder.stream import Stream
from gapsmt.decoder.system import System
from gapsmt.lm.estimate import estimate


class Tiny:
    """A system of bi-segments written "source = target", with `_` for a gap."""

    def __init__(self, folder, *bisegments, text="", **settings):
        self.numbering = Numbering()
        bank = bank_of([tuple(map(self.ids, each.split("="))) for each in bisegments], folder)
        self.system = System(bank, {}, COUNTED, **settings)
        if text:
            self.model = estimate(Sentences.of([self.ids(text)]), 100, 3)
            self.system = replace(self.system, streams={"lm": Stream(self.model)})

    def ids(self, text):
        return tuple(GAP if word == "_" else self.numbering[word] for word in text.split())

    def translate(self, text, forced=(), walls=(), **weights):
        """The best translation; its steps and features are left on the object."""
        weights, names = {"copies": -10, "reordering": -0.1, **weights}, self.system.feature_names
        decoder = Decoder(self.system, np.array([weights.get(name, 0.0) for name in names]))
        forced = [Forced(positions, self.ids(target)) for positions, target in forced]
        found = decoder.decode(Batch.of([Request(self.ids(text), self.ids(text), forced, walls)]))
        self.features = dict(zip(names, found.features[0].tolist(), strict=True))
        self.steps = [
            ([source + at for at in offsets_of(here)], [target + at for at in offsets_of(there)])
            for source, here, target, there, _ in found.segments_of(0).tolist()
        ]
        words = {number: word for word, number in self.numbering.items()}
        return " ".join(words[each] for each in found.translations[0].tolist())


def test_pierre_does_not_eat(tmp_path):
    bisegments = "Pierre ne _ pas = Pierre _ not", "mange = does _ eat"
    tiny = Tiny(tmp_path, *bisegments, text="Pierre does not eat")
    assert tiny.translate("Pierre ne mange pas", lm=1) == "Pierre does not eat"
    assert tiny.steps == [([0, 1, 3], [0, 2]), ([2], [1, 3])]
    counted = "word_count", "segment_count", "source_gaps", "target_gaps", "gap_count", "reordering"
    assert [tiny.features[name] for name in counted] == [4, 2, 1, 2, 3, 0]
    whole = tiny.model.word_scores(Sentences.of([tiny.ids("Pierre does not eat")]))
    assert tiny.features["lm"] == pytest.approx(whole.sum())
    assert tiny.features["one"] == pytest.approx(tiny.system.bank.scores[:, 0].sum())


def test_the_department_has_done_nothing(tmp_path):
    tiny = Tiny(tmp_path, "le ministère _ a = the department has", "n' _ rien fait = done nothing")
    assert tiny.translate("le ministère n' a rien fait") == "the department has done nothing"
    assert tiny.steps == [([0, 1, 3], [0, 1, 2]), ([2, 4, 5], [3, 4])]
    assert (tiny.features["gap_count"], tiny.features["reordering"]) == (2, 0)


def test_a_word_whose_gap_cannot_be_filled_is_copied(tmp_path):
    tiny = Tiny(tmp_path, "mange = does _ eat")
    assert tiny.translate("mange") == "mange"
    assert (tiny.features["copies"], tiny.features["one"]) == (1, -3)


def test_an_empty_bank_copies_everything(tmp_path):
    assert Tiny(tmp_path).translate("a b c") == "a b c"


def test_an_empty_target_drops_its_word(tmp_path):
    assert Tiny(tmp_path, "a = x _ z", "b =", "c = y").translate("a b c") == "x y z"


@pytest.mark.parametrize(
    ("limit", "walls", "expected"),
    [(2, [], "y x"), (1, [], "x y"), (0, [], "x y"), (6, [1], "x y")],
)
def test_limits_and_walls_stop_a_swap(limit, walls, expected, tmp_path):
    tiny = Tiny(tmp_path, "a = x", "b = y", text="y x", distortion_limit=limit)
    assert tiny.translate("a b", walls=walls, lm=5) == expected


def test_no_segment_crosses_a_wall(tmp_path):
    tiny = Tiny(tmp_path, "a = x", "b = y", "a b = z")
    assert tiny.translate("a b", segment_count=-1) == "z"
    assert tiny.translate("a b", walls=[1], segment_count=-1) == "x y"


def test_a_forced_translation_shuts_out_the_bank(tmp_path):
    tiny = Tiny(tmp_path, "a = x", "b = y", "a b = z")
    assert tiny.translate("a b", [([0], "p _ q")], segment_count=-5) == "p y q"
    assert tiny.translate("a", [([0], "p _ q")]) == "p q"


@pytest.mark.parametrize("weight", [1, -1])
def test_the_options_that_are_cut_are_the_worst_by_the_weights(weight, tmp_path):
    tiny = Tiny(tmp_path, *(f"a = {word}" for word in "uvwxyz"), max_options=1)
    assert (
        tiny.translate("a", one=weight)
        == "uvwxyz"[np.argmax(weight * tiny.system.bank.scores[:, 0])]
    )


@pytest.mark.parametrize("weight", [1, -1])
def test_hypotheses_with_other_waiting_words_are_not_recombined(weight, tmp_path):
    tiny = Tiny(tmp_path, "a = x _ p", "a = x _ q", "b = y", text="z p x y q")
    assert tiny.translate("a b", one=weight, lm=20) == "x y q"


@pytest.mark.parametrize("limit", range(6))
def test_the_orders_allowed_are_those_of_moses(limit, tmp_path):
    def is_allowed(order):
        for done, (last, here) in enumerate(pairwise((-1, *order))):
            first = min(order[done:])
            if abs(here - last - 1) > limit or (here != first and here + 1 - first > limit):
                return False
        return True

    system = Tiny(tmp_path, distortion_limit=limit).system
    decoder, words = Decoder(system, np.zeros(len(system.feature_names))), range(10, 16)
    expected = sorted(tuple(words[at] for at in p) for p in permutations(range(6)) if is_allowed(p))
    found = decoder.decode(Batch.of([Request(words, words)]), beam=10_000, nbest=1000)
    assert sorted(tuple(each.tolist()) for each in found.translations) == expected
    assert sorted(best_scores(SearchSpace(decoder, Request(words, words)))) == expected
