"""IBM-3 and IBM-4 (Brown, Della Pietra, Della Pietra and Mercer 1993), by the sil-thot package."""

from collections.abc import Iterator
from importlib.util import find_spec
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from gapsmt.align.classic.tables import escaped
from gapsmt.align.links import Links
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import Vocabulary
from gapsmt.support.arrays import Int32s
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import step

if TYPE_CHECKING:
    from thot.alignment import AlignmentModel

FertilityMethod = Literal["ibm3", "ibm4"]

MAX_LENGTH = 200
"""Thot's own limit on the words of a side."""

WORD_CLASSES = 50
_ITERATIONS = {"ibm1": 5, "hmm": 5, "ibm3": 3, "ibm4": 3}


class Language(NamedTuple):
    sentences: Sentences
    classes: Int32s
    """By word id. The distortion of IBM-4 depends on them."""


def class_names(language: Language, vocabulary: Vocabulary) -> dict[int, str]:
    """Each class is named for its commonest word."""
    words, counts = np.unique(language.sentences.words, return_counts=True)
    names: dict[int, str] = {}
    for word in words[np.argsort(-counts, kind="stable")].tolist():
        names.setdefault(int(language.classes[word]), escaped(vocabulary.word(word)))
    return names


def has_thot() -> bool:
    return find_spec("thot") is not None


def require_thot() -> None:
    if not has_thot():
        raise GapsmtError(
            "IBM-3 and IBM-4 need the sil-thot package. Install it with "
            "`pip install 'gapsmt[thot]'`, or choose another --method."
        )


def fertility_links(
    source: Language, target: Language, method: FertilityMethod, jobs: int | None
) -> tuple[Links, Links]:
    """The links of each direction, as `symmetrize` takes them.

    Thot cannot be interrupted, and its sums depend on its threads. So each direction has one
    thread in a process of its own.
    """
    from joblib.externals.loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(min(jobs or 2, 2), env={"OMP_NUM_THREADS": "1"})
    try:
        with step(f"Training IBM-{method[-1]}"):
            forward = pool.submit(_one_direction, source, target, method)
            if jobs == 1:
                forward.result()  # a task left in the queue would leak its locks on Ctrl-C
            backward = pool.submit(_one_direction, target, source, method)
            return forward.result(), backward.result().transposed()
    finally:
        pool.shutdown(kill_workers=True)


def trained_models(source: Language, target: Language) -> Iterator[tuple[str, "AlignmentModel"]]:
    """Each model of the chain in turn, by its name. The target words pick source words."""
    from thot import alignment

    ibm1 = alignment.Ibm1AlignmentModel()
    for pair in zip(source.sentences, target.sentences, strict=True):
        if _fits(*pair):
            ibm1.add_sentence_pair(_as_strings(pair[0]), _as_strings(pair[1]))
    for word, word_class in enumerate(source.classes.tolist()):
        ibm1.map_src_word_to_word_class(str(word), str(word_class))
    for word, word_class in enumerate(target.classes.tolist()):
        ibm1.map_trg_word_to_word_class(str(word), str(word_class))
    yield _trained("ibm1", ibm1)
    yield _trained("hmm", hmm := alignment.HmmAlignmentModel(ibm1))
    yield _trained("ibm3", ibm3 := alignment.Ibm3AlignmentModel(hmm))
    yield _trained("ibm4", alignment.Ibm4AlignmentModel(ibm3))


def best_links(model: "AlignmentModel", source: Sentences, target: Sentences) -> Links:
    return Links.of(
        map(
            tuple,
            np.argwhere(model.get_best_alignment(_as_strings(s), _as_strings(t))[1].to_numpy()),
        )
        if _fits(s, t)
        else []
        for s, t in zip(source, target, strict=True)
    )


def _one_direction(source: Language, target: Language, method: FertilityMethod) -> Links:
    if not any(map(_fits, source.sentences, target.sentences)):
        return Links.of([[]] * len(source.sentences))
    model = next(model for name, model in trained_models(source, target) if name == method)
    return best_links(model, source.sentences, target.sentences)


def _trained(name: str, model: "AlignmentModel") -> tuple[str, "AlignmentModel"]:
    model.start_training()
    for _ in range(_ITERATIONS[name]):
        model.train()
    return name, model


def _fits(source: Int32s, target: Int32s) -> bool:
    return 0 < len(source) <= MAX_LENGTH and 0 < len(target) <= MAX_LENGTH


def _as_strings(words: Int32s) -> list[str]:
    """Thot sees only ids, since it reserves words such as NULL."""
    return list(map(str, words.tolist()))
