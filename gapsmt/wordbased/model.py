"""A word-based model, opened."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Self

from gapsmt.corpus.vocabulary import UNKNOWN
from gapsmt.decoder.batch import Request
from gapsmt.files.blocks import StrPath
from gapsmt.lm.model import LanguageModel
from gapsmt.store.parts import verify
from gapsmt.store.stored import TextPart
from gapsmt.support.arguments import check_counts, checked_lines
from gapsmt.support.errors import GapsmtError
from gapsmt.support.parallel import ordered_map
from gapsmt.support.storage import damaged
from gapsmt.text.prepared import Sentence, TargetToken
from gapsmt.translation.encoder import Encoder
from gapsmt.wordbased import _kernel
from gapsmt.wordbased.channel import Channel
from gapsmt.wordbased.manifest import WordManifest
from gapsmt.wordbased.problem import Pruning, SourceWord, Weights, pose

MAX_PIECE = 100
"""A sentence with more tokens is translated in pieces."""


@dataclass(frozen=True, eq=False)
class WordModel:
    folder: Path
    text: TextPart
    channel: Channel
    language_model: LanguageModel
    weights: Weights

    @classmethod
    def load(cls, path: StrPath) -> Self:
        folder = Path(path)
        manifest = WordManifest.read(folder)
        for part in manifest.parts:
            # Unlike the kernel, the readers of the text and the channel trust them.
            verify(folder / part, whole=part != manifest.language_model)
        return cls(
            folder,
            TextPart.load(folder / manifest.text),
            Channel.load(folder / manifest.channel),
            LanguageModel.load(folder / manifest.language_model),
            manifest.weights,
        )

    def translate(
        self,
        lines: Iterable[str],
        *,
        translations: int | None = None,
        beta: float | None = None,
        beam: int | None = None,
        jobs: int | None = None,
    ) -> list[str]:
        """The translation of each line. `Pruning` explains the options, and has their defaults."""
        check_counts(1, translations=translations, beam=beam, jobs=jobs)
        if beta is not None and not beta >= 1:
            raise GapsmtError(f"beta is {beta!r}. Give a number of 1 or more.")
        pruning = Pruning(
            translations=translations or Pruning.translations,
            beta=beta or Pruning.beta,
            beam=beam or Pruning.beam,
        )
        return list(ordered_map(partial(self._line, pruning), checked_lines(lines), jobs))

    def _line(self, pruning: Pruning, text: str) -> str:
        encoder = Encoder(self.text)
        line = encoder.line(text)
        translate = partial(self._sentence, encoder, pruning)
        found = list(map(list, map(translate, line.prepared.sentences, line.requests)))
        return self.text.codec.restore(line.prepared, found)

    def _sentence(
        self, encoder: Encoder, pruning: Pruning, sentence: Sentence, request: Request
    ) -> Iterator[TargetToken]:
        ids = [UNKNOWN if at in sentence.protected else w for at, w in enumerate(request.words)]
        words = list(map(SourceWord, ids, request.copies))
        for start, end in _pieces(sentence):
            problem = pose(words[start:end], self.channel, self.weights, pruning)
            try:
                moves, _ = _kernel.search(problem, self.language_model, pruning)
            except IndexError:
                raise damaged(self.folder, "has a damaged language model") from None
            spellings = encoder.target_words(problem.words.tolist())
            for word, first, fertility in moves[moves[:, 0] >= 0].tolist():
                positions = range(start + first, start + first + fertility)
                yield TargetToken(spellings[word], positions, word >= problem.first_copy)


def _pieces(sentence: Sentence) -> Iterator[tuple[int, int]]:
    """No word crosses a wall, and no piece is overlong."""
    for start, end in pairwise(sorted({0, *sentence.walls, len(sentence.tokens)})):
        count = -((start - end) // MAX_PIECE)
        yield from pairwise(start + (end - start) * n // count for n in range(count + 1))
