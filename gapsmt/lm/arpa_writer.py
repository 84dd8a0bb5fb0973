"""Writing n-gram models in the ARPA text format."""

import numpy as np
from numpy.typing import NDArray

from gapsmt.corpus.vocabulary import FIRST_WORD, Vocabulary
from gapsmt.files.blocks import StrPath
from gapsmt.files.output import write_text
from gapsmt.lm.model import LN_10, LanguageModel
from gapsmt.lm.ngrams import Ngrams, ngrams_of
from gapsmt.lm.spelling import MARKERS, NOTICE, escape, is_plain
from gapsmt.support.progress import step

_BATCH_LINES = 1 << 13


def write_arpa(model: LanguageModel, vocabulary: Vocabulary, path: StrPath) -> None:
    """Write the model, whose ids are those of `vocabulary`."""
    words = vocabulary.words()
    escaped = not all(map(is_plain, words))
    spellings = np.array(
        [""] * FIRST_WORD + (list(map(escape, words)) if escaped else words), object
    )
    spellings[list(MARKERS.values())] = list(MARKERS)
    counts = [len(ngrams.words) for ngrams in ngrams_of(model)]
    with write_text(path) as file, step("Writing the language model", sum(counts)) as advance:
        file.write(f"{NOTICE}\n\\data\\\n" if escaped else "\\data\\\n")
        file.writelines(f"ngram {order}={count}\n" for order, count in enumerate(counts, 1))
        for order, ngrams in enumerate(ngrams_of(model), 1):
            file.write(f"\n\\{order}-grams:\n")
            for first in range(0, len(ngrams.words), _BATCH_LINES):
                rows = slice(first, first + _BATCH_LINES)
                batch = Ngrams(ngrams.words[rows], ngrams.scores[rows], ngrams.backoffs[rows])
                file.write(_formatted(batch, spellings, with_backoffs=order < model.order))
                advance(len(batch.words))
        file.write("\n\\end\\\n")


def _formatted(ngrams: Ngrams, spellings: NDArray[np.object_], *, with_backoffs: bool) -> str:
    columns = [ngrams.scores.astype(np.float64) / LN_10, spellings[ngrams.words]]
    line = "%.7g\t" + " ".join(["%s"] * ngrams.words.shape[1])
    if with_backoffs:
        columns.append(ngrams.backoffs.astype(np.float64) / LN_10)
        line += "\t%.7g"
    return f"{line}\n" * len(ngrams.words) % tuple(np.column_stack(columns).ravel())
