"""What `train --neural` gains and costs, and how well the network translates by itself.

    python experiments/neural.py DATA WORK CORPUS [--minutes N] [--alone]

Times are CPU times, on one thread. Set OPENBLAS_NUM_THREADS=1, as the command does.
"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from corpora import CORPORA, print_heading, print_row
from scipy.special import log_softmax

import gapsmt
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import SENTENCE_END
from gapsmt.neural.network import Network
from gapsmt.neural.prefixes import PrefixForest

BEAM = 5


def translate_alone(network: Network, line: str) -> str:
    """Beam search, in which the best mean log probability wins. It is plain rather than quick."""
    encoded = network.encode([line.split()])
    beam: list[tuple[float, list[int]]] = [(0.0, [])]
    ended: list[tuple[float, list[int]]] = []
    while beam and len(beam[0][1]) < 2 * len(encoded[0]) + 5:
        forest = PrefixForest.of(Sentences.of(words for _, words in beam), [len(beam)])
        states = network.states(encoded, forest)[[path[-1] for path in forest.paths]]
        scores = log_softmax(states @ network.target.T + network.bias, axis=1)
        scores += np.array([score for score, _ in beam])[:, None]
        size, shorter, beam = BEAM - len(ended), beam, []
        for at in np.argpartition(-scores, size, axis=None)[:size].tolist():
            row, word = divmod(at, scores.shape[1])
            score, words = float(scores[row, word]), shorter[row][1]
            if word == SENTENCE_END:
                ended.append((score / (len(words) + 1), words))
            else:
                beam.append((score, [*words, word]))
    return " ".join(network.words.target.word(word) or "?" for word in max(ended or beam)[1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("corpus", choices=CORPORA)
    parser.add_argument("--minutes", type=float, default=30)
    parser.add_argument("--alone", action="store_true")
    options = parser.parse_args()

    corpus = CORPORA[options.corpus]
    sources, references = corpus.lines(options.data, "test")
    default = corpus.train(options.data, options.work, "default")
    neural = corpus.train(options.data, options.work, "neural", neural_minutes=options.minutes)
    systems: dict[str, Callable[[list[str]], list[str]]] = {
        "default": partial(default.translate, jobs=1),
        "--neural": partial(neural.translate, jobs=1),
    }
    if options.alone:
        network = Network.load(next(neural.path.glob("network-*")))
        systems["the network alone"] = lambda lines: [translate_alone(network, x) for x in lines]
    print_heading("System", "BLEU", "Sentences a second")
    for name, translate in systems.items():
        start = time.process_time()
        texts = translate(sources)
        speed = len(texts) / (time.process_time() - start)
        bleu = gapsmt.score(texts, references, metrics=["bleu"], tokenized=True)["bleu"]
        print_row(name, f"{bleu.value:.2f}", f"{speed:.0f}")


if __name__ == "__main__":
    main()
