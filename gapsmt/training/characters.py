"""What a corpus of characters calls for. docs/guide/spelling.md has the reasons."""

import numpy as np

from gapsmt.align.monotone import disorder
from gapsmt.corpus.corpus import Corpus
from gapsmt.support.arrays import Int64s
from gapsmt.support.progress import log
from gapsmt.text.characters import CharacterCodec
from gapsmt.text.codec import Pairs, TextCodec

_MOST_DISORDER = 0.2
"""Spellings have next to 0, and translations about 0.6. A bi-segment can hold a swap or two."""


def learn_plainly(
    pairs: Pairs, source_lang: str | None, target_lang: str | None
) -> tuple[TextCodec, Corpus]:
    """Whole clusters and spaces, whatever the corpus."""
    codec = CharacterCodec(source_lang, target_lang)
    return codec, Corpus.of(codec.pair_tokens(*pair) for pair in pairs)


def is_monotone(corpus: Corpus) -> bool:
    """Whether the word aligner, which is free to reorder the characters, hardly does."""
    if keeps_order := disorder(corpus) <= _MOST_DISORDER:
        log.info("The characters keep their order, as in a spelling or a pronunciation.")
    else:
        log.info("The characters change their order, as in a translation.")
    return keeps_order


def as_monotone(codec: TextCodec, corpus: Corpus) -> tuple[TextCodec, Corpus, Int64s]:
    """The distinct pairs between boundary marks, and the number of the last copy of each.

    The memory answers for frequent words. The search gets the new ones, which are like rare ones.
    """
    assert isinstance(codec, CharacterCodec)
    pairs = zip(corpus.source, corpus.target, strict=True)
    last = {(source.tobytes(), target.tobytes()): at for at, (source, target) in enumerate(pairs)}
    distinct = np.array(sorted(last.values()), np.int64)
    return *codec.with_boundary_marks(corpus.select(distinct)), distinct
