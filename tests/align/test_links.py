import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from twins import align_links

from gapsmt.align.cepts import find_cepts
from gapsmt.align.link_files import format_links, parse_links
from gapsmt.align.links import Links
from gapsmt.corpus.sentences import Sentences
from gapsmt.files.lines import read_lines
from gapsmt.support.errors import GapsmtError

link_sets = st.lists(st.sets(st.tuples(st.integers(0, 7), st.integers(0, 8))), max_size=5)


def read_links(path, *lengths):
    return parse_links(read_lines(path), path, *lengths)


def read(folder, text, pairs, source_length=8, target_length=9):
    path = folder / "links"
    path.write_bytes(text.encode())
    return read_links(path, np.full(pairs, source_length), np.full(pairs, target_length))


@given(link_sets)
def test_cepts_equal_the_twins(rows):
    source, target = Sentences.of([[4] * 8] * len(rows)), Sentences.of([[4] * 9] * len(rows))
    cepts = find_cepts(Links.of(rows), source, target)
    expected = [align_links.cepts(links, 8, 9) for links in rows]
    assert cepts.source.reshape(-1, 8).tolist() == [sides[0] for sides in expected]
    assert cepts.target.reshape(-1, 9).tolist() == [sides[1] for sides in expected]


def test_cepts_refuse_a_link_outside_its_pair():
    with pytest.raises(IndexError):
        find_cepts(Links.of([[(0, 1)]]), Sentences.of([[4]]), Sentences.of([[4]]))


def test_select_and_slice():
    links = Links.of([[(0, 0)], [], [(1, 0), (0, 2)]])
    assert list(links.select(np.array([2, 1, 0]))) == [[(0, 2), (1, 0)], [], [(0, 0)]]
    assert list(links.slice(1, 9)) == [[], [(0, 2), (1, 0)]]


@given(link_sets)
def test_what_is_written_is_read(tmp_path, rows):
    (tmp_path / "links").write_text("".join(f"{line}\n" for line in format_links(Links.of(rows))))
    links = read_links(tmp_path / "links", np.full(len(rows), 8), np.full(len(rows), 9))
    assert list(links) == [sorted(row) for row in rows]


def test_order_repeats_spacing_and_blank_lines_at_the_end_do_not_matter(tmp_path):
    links = read(tmp_path, " 2-1\t0-3  2-1 \r\n \n1-1\n\n", 3)
    assert list(links) == [[(0, 3), (2, 1)], [], [(1, 1)]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0-0\n0-0 1:1\n", "line 2: '1:1' is not a link"),
        ("0-0\n0-01-1\n", "line 2: '0-01-1' is not a link"),
        ("-1-0\n\n", "line 1: '-1-0' is not a link"),
        ("0-99999999999999999999\n\n", "line 1: .* is not a link"),
        ("0-0\n8-0\n", "line 2: the link 8-0 lies outside a pair of 8 source and 9 target"),
        ("0-9\n\n", "line 1: the link 0-9 lies outside"),
        ("0-0\n", "ends after line 1, but the corpus has 2"),
        ("0-0\n\n\n1-1\n", "ends after line 4, but the corpus has 2"),
    ],
)
def test_faults_name_their_line(tmp_path, text, message):
    with pytest.raises(GapsmtError, match=message):
        read(tmp_path, text, 2)


def test_a_fault_in_a_later_batch_names_its_line(tmp_path):
    with pytest.raises(GapsmtError, match="line 10002: links reach 32768 words at most"):
        read(tmp_path, "0-0\n" * 10_001 + "32768-0\n", 10_002, source_length=40_000)
