import random

import numpy as np
import pytest
from twins import align_monotone as twin

from gapsmt.align import _kernel
from gapsmt.align.monotone import MonotoneAligner, disorder
from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.sentences import Sentences
from gapsmt.support.errors import GapsmtError
from gapsmt.support.storage import save_arrays

LONGEST, PENALTY = 3, -2.0
UNTRAINED = MonotoneAligner(np.zeros(0, np.uint64), np.zeros(0, np.float32), LONGEST, -1.0)


def key_of(unit):
    keys, _ = _kernel.expect_units(UNTRAINED, *(Sentences.of([side]) for side in unit))
    (key,) = keys[keys & np.uint64(_kernel.UNIT_SIZE_MASK) == sum(map(len, unit))]
    return key


@pytest.mark.parametrize("seed", range(20))
def test_the_kernel_agrees_with_its_twin(seed):
    draw = random.Random(seed)
    source, target = (tuple(draw.choices([4, 5, 6], k=draw.randint(1, 4))) for _ in "st")
    cuts = list(twin.cuts(source, target, LONGEST))
    keys = {unit: key_of(unit) for unit in sorted({u for cut in cuts for u in cut if all(u)})}
    scores = {unit: draw.uniform(-5, 0) for unit in keys if draw.random() < 0.7}
    known = np.array([keys[unit] for unit in scores], np.uint64)
    aligner = MonotoneAligner(known, np.array([*scores.values()], np.float32), LONGEST, PENALTY)
    pair = Sentences.of([source]), Sentences.of([target])

    counts = dict(zip(*_kernel.expect_units(aligner, *pair), strict=True))
    expected = twin.expected_counts(source, target, scores, LONGEST, PENALTY)
    assert {u: counts.get(key, 0) for u, key in keys.items()} == pytest.approx(expected, abs=2e-3)
    best = max(twin.score(cut, scores, PENALTY) for cut in cuts)
    winners = [twin.links(cut) for cut in cuts if twin.score(cut, scores, PENALTY) > best - 1e-4]
    assert aligner.align(*pair, jobs=1)[0] in winners


def words(spell):
    draw, sounds = random.Random(0), {"eau": "O", "x": "KS", "b": "B", "i": "I", "l": "L"}
    drawn = [draw.choices(list(sounds), k=draw.randint(2, 6)) for _ in range(300)]
    return Corpus.of(("".join(each), spell("".join(map(sounds.get, each)))) for each in drawn)


def test_units_are_learnt_and_stored(tmp_path):
    corpus = words(str)
    MonotoneAligner.train(corpus, jobs=1).save(tmp_path)
    source = Sentences.of([corpus.source_vocabulary.ids("beaux?i" * 100), []])
    target = Sentences.of([corpus.target_vocabulary.ids("BOKS!I" * 100), [4]])
    links = MonotoneAligner.load(tmp_path).align(source, target, jobs=1)
    each = [(0, 0), (1, 1), (2, 1), (3, 1), (4, 2), (4, 3), (5, 4), (6, 5)]
    assert list(links) == [[(7 * n + i, 6 * n + j) for n in range(100) for i, j in each], []]
    save_arrays(tmp_path, longest=np.array([99]))
    with pytest.raises(GapsmtError, match="do not belong together"):
        MonotoneAligner.load(tmp_path)


def test_disorder_tells_whether_the_order_is_kept():
    assert disorder(words(str)) < 0.01
    assert disorder(words(lambda word: word[::-1])) > 0.5
