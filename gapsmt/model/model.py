"""The public face of a model."""

from collections.abc import Iterable
from pathlib import Path
from typing import Self

from gapsmt.arguments import check_at_least, checked_lines
from gapsmt.decoder.decoder import DEFAULT_BEAM
from gapsmt.limits import BEAM, NBEST_SIZE
from gapsmt.model.results import Translation
from gapsmt.model.stored import StoredModel
from gapsmt.model.translator import Translator
from gapsmt.text.files import StrPath


class Model:
    """A trained model. Get one from `Model.load` or `train`. Threads may share it."""

    def __init__(self, _stored: StoredModel) -> None:
        self._stored = _stored

    @classmethod
    def load(cls, path: StrPath) -> Self:
        """Open a model folder. Its arrays are mapped, not read, so any size opens at once."""
        stored = StoredModel.open(path)
        stored.decoder()  # a model that cannot translate is refused now
        return cls(stored)

    @property
    def path(self) -> Path:
        return self._stored.folder

    @property
    def source_lang(self) -> str | None:
        return self._stored.text.codec.source_lang

    @property
    def target_lang(self) -> str | None:
        return self._stored.text.codec.target_lang

    @property
    def weights(self) -> dict[str, float]:
        """The weight of each feature."""
        return dict(self._stored.manifest.weights)

    def translate(
        self,
        lines: Iterable[str],
        *,
        beam: int | None = None,
        max_gaps: int | None = None,
        jobs: int | None = None,
    ) -> list[str]:
        """The translation of each line.

        A wider `beam` is slower and makes fewer search errors. `max_gaps` hides the bi-segments
        with more gaps on a side. `jobs` is the number of threads; by default, one for each core.
        """
        return list(self._translator(beam, max_gaps, jobs).texts(checked_lines(lines)))

    def decode(
        self,
        lines: Iterable[str],
        *,
        nbest: int = 1,
        beam: int | None = None,
        max_gaps: int | None = None,
        jobs: int | None = None,
    ) -> list[list[Translation]]:
        """For each line, from 1 to `nbest` distinct translations, best first, with derivations."""
        check_at_least(1, nbest=nbest)
        NBEST_SIZE.check(nbest, "nbest")
        return list(self._translator(beam, max_gaps, jobs).lists(checked_lines(lines), nbest))

    def _translator(self, beam: int | None, max_gaps: int | None, jobs: int | None) -> Translator:
        check_at_least(1, beam=beam, jobs=jobs)
        check_at_least(0, max_gaps=max_gaps)
        BEAM.check(beam or 0, "beam")
        return Translator(self._stored, max_gaps, beam or DEFAULT_BEAM, jobs)

    def __repr__(self) -> str:
        return f"Model.load({str(self.path)!r})"
