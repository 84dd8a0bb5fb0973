import pytest

from gapsmt.decoder.decoder import DEFAULT_BEAM
from gapsmt.translation.translator import chunks_of


@pytest.mark.parametrize("lines", [[], [""] * 2000, ["a" * 9000, "b"], [*map(str, range(9000))]])
def test_every_line_is_in_one_task(lines):
    chunks = list(chunks_of(lines, DEFAULT_BEAM))
    assert all(chunks)
    assert [line for chunk in chunks for line in chunk] == lines


def test_tasks_are_short_at_the_end_and_with_a_wide_beam():
    lines = ["a" * 59] * 1000
    sizes = list(map(len, chunks_of(lines, DEFAULT_BEAM)))
    assert sizes == sorted(sizes, reverse=True)
    assert (sizes[0], sizes[-2]) == (100, 10)
    assert {*map(len, chunks_of(lines, 1000))} == {10}
