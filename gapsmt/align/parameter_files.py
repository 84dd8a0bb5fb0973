"""The aligner on disk: an array for each field of its parameters, a folder for each part."""

from pathlib import Path

import numpy as np

from gapsmt.align.parameters import JUMP_KINDS, Lexicon, Pairs, Parameters, Side
from gapsmt.corpus.vocabulary import FIRST_WORD
from gapsmt.support.arrays import Int32s
from gapsmt.support.storage import damaged, load_array, save_arrays

_MISMATCH = "holds files that do not belong together"


def save_parameters(folder: Path, parameters: Parameters) -> None:
    save_arrays(folder, tension=np.array([parameters.tension], np.float64))
    for name, side in ("source", parameters.source), ("target", parameters.target):
        save_arrays(
            folder / name,
            stems=side.stems,
            null_odds=side.null_odds,
            jump_rows=side.jump_rows,
            jumps=side.jumps,
        )
    for name, lexicon in ("stems", parameters.stems), ("words", parameters.words):
        order = np.lexsort((lexicon.associations.targets, lexicon.associations.sources))
        save_arrays(
            folder / name,
            sources=lexicon.associations.sources[order],
            targets=lexicon.associations.targets[order],
            associations=lexicon.associations.values[order],
            source_backoff=lexicon.source_backoff,
            target_backoff=lexicon.target_backoff,
        )


def load_parameters(folder: Path) -> Parameters:
    tension = load_array(folder, "tension", np.float64)
    if len(tension) != 1:
        raise damaged(folder, _MISMATCH)
    source, target = _load_side(folder / "source"), _load_side(folder / "target")
    stems = _load_lexicon(folder / "stems", source.stems, target.stems)
    words = _load_lexicon(folder / "words", _word_ids(source), _word_ids(target))
    return Parameters(source, target, stems, words, float(tension[0]))


def _load_side(folder: Path) -> Side:
    side = Side(
        load_array(folder, "stems", np.int32),
        load_array(folder, "null_odds", np.float32),
        load_array(folder, "jump_rows", np.int32),
        load_array(folder, "jumps", np.float32, ndim=2),
    )
    if not (
        len(side.stems) == len(side.null_odds) == len(side.jump_rows) >= FIRST_WORD
        and side.jumps.shape[1] == JUMP_KINDS
        and _within(side.jump_rows, max(1, len(side.jumps)))
    ):
        raise damaged(folder, _MISMATCH)
    return side


def _load_lexicon(folder: Path, source_ids: Int32s, target_ids: Int32s) -> Lexicon:
    """A lexicon that will be asked about these ids."""
    sources = load_array(folder, "sources", np.int32)
    targets = load_array(folder, "targets", np.int32)
    associations = load_array(folder, "associations", np.float32)
    source_backoff = load_array(folder, "source_backoff", np.float32)
    target_backoff = load_array(folder, "target_backoff", np.float32)
    if not len(sources) == len(targets) == len(associations):
        raise damaged(folder, _MISMATCH)
    if (len(associations) or len(source_backoff)) and not (
        _within(np.append(sources, source_ids), len(source_backoff))
        and _within(np.append(targets, target_ids), len(target_backoff))
    ):
        raise damaged(folder, _MISMATCH)
    return Lexicon(Pairs(sources, targets, associations), source_backoff, target_backoff)


def _word_ids(side: Side) -> Int32s:
    return np.arange(len(side.stems), dtype=np.int32)


def _within(indices: Int32s, size: int) -> bool:
    return bool(((indices >= 0) & (indices < size)).all())
