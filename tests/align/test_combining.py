import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from twins import align_factors, align_links

from gapsmt.align.factorize import SAMPLES, factorize
from gapsmt.align.link_files import format_links
from gapsmt.align.links import Links
from gapsmt.align.symmetrize import HEURISTICS, symmetrize
from gapsmt.files.lines import read_lines

link_set = st.sets(st.tuples(st.integers(0, 5), st.integers(0, 5)), max_size=12)


@given(link_set, link_set, link_set)
def test_heuristics_equal_the_twins(both, forward, backward):
    forward, backward = forward | set(sorted(both)[::4]), backward | set(sorted(both)[::4])
    for heuristic in HEURISTICS:
        links = symmetrize(Links.of([[], forward]), Links.of([[], backward]), heuristic)
        assert list(links) == [[], align_links.symmetrize(forward, backward, heuristic)]


def giza_links(path):
    for line in list(read_lines(path))[2::3]:
        groups = re.findall(r"\(\{([\d ]*)\}\)", line)[1:]
        yield [(i, int(j) - 1) for i, group in enumerate(groups) for j in group.split()]


def test_grow_diag_final_and_equals_moses(shared):
    folder = shared / "data/giza"
    forward = Links.of(giza_links(folder / "en-fr.A3.final.gz"))
    backward = Links.of(
        [(i, j) for j, i in row] for row in giza_links(folder / "fr-en.A3.final.gz")
    )
    lines = format_links(symmetrize(forward, backward, "grow-diag-final-and"))
    expected = read_lines(folder / "aligned.grow-diag-final-and")
    assert [set(line.split()) for line in lines] == [set(line.split()) for line in expected]


def factorized(matrix, threshold=0.5):
    matrix = np.array(matrix, np.float32)
    cells = Links.of([[], map(tuple, np.argwhere(matrix).tolist())])
    return factorize(cells, matrix[matrix > 0], threshold)[1]


@pytest.mark.parametrize(
    ("matrix", "links"),
    [
        pytest.param([[0.9, 0.1], [0.1, 0.9]], [(0, 0), (1, 1)], id="two cepts"),
        pytest.param([[0.5, 0.4], [0.4, 0.5]], [(0, 0), (0, 1), (1, 0), (1, 1)], id="one cept"),
        pytest.param([[0.7, 0], [0.1, 1], [0.7, 0]], [(0, 0), (1, 1), (2, 0)], id="ne ... pas"),
        pytest.param([[1, 0.2], [0.1, 0]], [(0, 0)], id="noise"),
        pytest.param([[0.0]], [], id="nothing"),
    ],
)
def test_factorisation(matrix, links):
    assert factorized(matrix) == links


@pytest.mark.parametrize("seed", range(40))
def test_factorisation_equals_the_twins(seed):
    random = np.random.default_rng(seed)
    matrix = (random.random(random.integers(1, 7, size=2)) ** 6 + 1e-3).astype(np.float32)
    matrix[1:, 1:] *= matrix[1:, 1:] > 0.05
    assert factorized(matrix, 0) == align_factors.factorize(matrix.astype(float) * SAMPLES)


def test_a_long_chain_of_weak_links_is_cut_into_its_cepts():
    matrix = np.eye(500) + 0.05 * np.eye(500, k=1)
    assert factorized(matrix) == [(i, i) for i in range(500)]
