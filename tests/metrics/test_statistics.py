import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sacrebleu import corpus_bleu
from twins import metrics as twin

from gapsmt.corpus.sentences import Sentences
from gapsmt.metrics.statistics import References, bleu, nist

sentence = st.lists(st.sampled_from([0, 1, 7, 2**31 - 1]), max_size=9)
texts = st.integers(1, 4).flatmap(
    lambda size: st.lists(st.lists(sentence, min_size=size, max_size=size), min_size=2, max_size=4)
)


def totals(output, references):
    prepared = References([Sentences.of(reference) for reference in references])
    return prepared.statistics(Sentences.of(output)).sum(axis=0)


@given(texts)
def test_nist_equals_its_definition(texts):
    output, *references = texts
    expected = twin.nist(output, references)
    assert nist(totals(output, references)) == pytest.approx(expected, abs=1e-9)


@given(texts)
def test_bleu_equals_sacrebleu(texts):
    output, *references = ([" ".join(map(str, words)) for words in text] for text in texts)
    expected = corpus_bleu(output, references, tokenize="none").score
    assert bleu(totals(texts[0], texts[1:])) == pytest.approx(expected, abs=1e-9)


def test_a_row_does_not_depend_on_the_rows_around_it():
    random = np.random.default_rng(0)
    reference, output = (Sentences.of(random.integers(0, 4, (7, 9)).tolist()) for _ in range(2))
    references, sources = References([reference]), random.integers(0, 7, 9000)
    many = references.statistics(output.select(sources), sources)
    assert np.array_equal(many, references.statistics(output)[sources])
