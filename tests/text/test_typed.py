"""Training reads all the lines at once, and must find what reading each by itself does."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gapsmt.text.restoring.contexts import SourceSpaces
from gapsmt.text.restoring.space_counts import _TIES, source_ties
from gapsmt.text.tokenising import learning
from gapsmt.text.tokenising.tokenizer import Tokenizer, accelerators_beside
from gapsmt.text.tokenising.typed import read_typed

PIECES = [*"   \xa0\t.:->*'\"«»{}aB3上한", "%s", "<file>", "<a b='c d'>", "1 000", "{{ a }}", "l'"]
LINES = st.lists(st.lists(st.sampled_from(PIECES), max_size=14).map("".join), max_size=4)
TOKENIZER = Tokenizer()


def read_alone(line):
    visible = TOKENIZER.visible(line, accelerators_beside(""))
    return visible[:2] if visible else (line, TOKENIZER.cut(line))


def read_together(lines):
    return read_typed([(line, "") for line in lines], TOKENIZER)[0]


@given(LINES)
def test_tokens_keep_how_they_were_typed(lines):
    typed = read_together(lines)
    for number, (text, tokens) in enumerate(map(read_alone, lines)):
        found = [(typed.words[row], typed.kinds[row]) for row in typed.lines[number]]
        assert found == [token[:2] for token in tokens]
        assert typed.text(number).split() == text.split()


@given(LINES)
def test_ties_are_those_that_translating_finds(lines):
    expected = []
    for text, tokens in map(read_alone, lines):
        words, kinds = ([token[column] for token in tokens] for column in (0, 1))
        spaces = SourceSpaces.of(text, words, kinds, [token[2:] for token in tokens])
        expected += map(spaces.ties, range(len(tokens)))
    assert [_TIES[each] for each in source_ties(read_together(lines))] == expected


@pytest.mark.parametrize(("lines", "stride"), [(0, 1), (19_999, 1), (20_000, 2), (39_999, 4)])
def test_the_sample_stays_small(lines, stride):
    assert learning._stride(lines) == stride
