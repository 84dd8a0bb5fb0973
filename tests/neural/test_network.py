"""The NumPy network against its twin in PyTorch, and the tree of prefixes."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import SENTENCE_END, UNKNOWN
from gapsmt.neural.batches import PADDING, Batches
from gapsmt.neural.network import Network
from gapsmt.neural.prefixes import PrefixForest
from gapsmt.neural.words import NetworkWords
from gapsmt.support.storage import save_arrays

PAIRS = [
    ("der Schäferhund läuft", "the shepherd dog runs"),
    ("der Jagdhund läuft", "the dog runs"),
    ("ein Wachhund", "a guard dog"),
    ("der Wachhund läuft schnell", "the guard dog runs fast"),
]
CORPUS = Corpus.of((source.split(), target.split()) for source, target in PAIRS)
WORDS = NetworkWords.of(CORPUS)


LISTS = st.lists(st.lists(st.integers(4, 6), max_size=5), min_size=1, max_size=6)


@given(st.lists(LISTS, min_size=1, max_size=3))
def test_a_tree_has_each_prefix_of_its_list_once(lists):
    sentences = [(tree, words) for tree, listed in enumerate(lists) for words in listed]
    forest = PrefixForest.of(Sentences.of(x for _, x in sentences), list(map(len, lists)))

    def prefix(node):
        return (*prefix(forest.parents[node]), forest.words[node]) if node >= len(lists) else ()

    wanted = [(tree, tuple(x[:end])) for tree, x in sentences for end in range(len(x) + 1)]
    assert [(forest.trees[node], prefix(node)) for node in forest.paths.words] == wanted
    assert len(forest.words) == len(set(wanted)) == forest.level_starts[-1]
    levels = np.searchsorted(forest.level_starts, range(len(forest.words)), side="right") - 1
    assert levels.tolist() == [len(prefix(node)) for node in range(len(forest.words))]


def test_an_unknown_word_keeps_the_pieces_that_are_known():
    known, new = WORDS.source_pieces(["Wachhund", "Wachhaus"]).tolist()
    assert UNKNOWN not in known
    assert new == [UNKNOWN, known[1], UNKNOWN]
    assert WORDS.target.id("fast") == UNKNOWN


def test_an_epoch_has_each_pair_once():
    batches = Batches(CORPUS, WORDS, seed=0)
    epoch = [pairs.tolist() for pairs, _ in zip(batches, range(3), strict=False)]
    assert sorted(map(sorted, epoch)) == [[0, 1], [2], [3]]
    source, target = batches.arrays(np.array([1, 0]))
    assert source[0].tolist() == WORDS.source_pieces(PAIRS[1][0].split()).tolist()
    assert target[0].tolist() == [*WORDS.target.ids(["the", "dog", "runs"]), SENTENCE_END, PADDING]


def test_numpy_scores_a_list_as_pytorch_scores_each_translation(tmp_path):
    torch = pytest.importorskip("torch")
    from gapsmt.neural.trainable import TrainableNetwork, previous_words

    torch.manual_seed(0)
    twin = TrainableNetwork(len(WORDS.pieces), len(WORDS.target), dropout=0).half().float()
    twin.requires_grad_(False).bias += torch.arange(len(WORDS.target)) / 4
    WORDS.save(tmp_path)
    save_arrays(tmp_path, **{name: x.half().numpy() for name, x in twin.state_dict().items()})
    sources = [["der", "Blindenhund", "läuft"], ["ein"], ["der", "Wachhund"]]
    translations = [[4, 5, 6], [4, 5], [], [4, 1, 6, 6]]

    def by_twin(source, words):
        pieces = torch.from_numpy(WORDS.source_pieces(source))[None]
        target = torch.tensor([[*words, SENTENCE_END]])
        states = twin.states(pieces, twin.target[previous_words(target)])
        scores = (states @ twin.target.T + twin.bias).log_softmax(-1)
        return scores.gather(2, target[..., None]).sum().item()

    lists = [Sentences.of(translations)] * 3
    found = Network.load(tmp_path).log_probabilities(sources, lists, [4] * 3)
    assert found == pytest.approx([by_twin(x, y) for x in sources for y in translations], abs=1e-3)
