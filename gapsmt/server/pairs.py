"""The models on offer, by language pair."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from gapsmt.corpus.languages import standard_code
from gapsmt.support.errors import GapsmtError
from gapsmt.translation.glossary import Glossary
from gapsmt.translation.model import Model, glossary_of
from gapsmt.translation.results import Translation


@dataclass(frozen=True, eq=False)
class Pair:
    """A model, with the languages that it serves and the settings of its search."""

    model: Model
    source: str
    target: str
    glossary: Glossary | None = None
    beam: int | None = None

    @classmethod
    def open(
        cls,
        path: str,
        *,
        languages: Sequence[str] | None = None,
        glossary: str | None = None,
        encoding: str | None = None,
        beam: int | None = None,
    ) -> Self:
        model = Model.load(path)
        source, target = languages or (model.source_lang, model.target_lang)
        if not (source and target):
            raise GapsmtError(
                f"{path} does not know its languages, and clients ask by language. "
                "Name them after its --model, as in --languages fr:en."
            )
        terms = glossary_of(model, glossary, encoding)
        pair = cls(model, standard_code(source), standard_code(target), terms, beam)
        Texts(pair)(["."])  # a wrong setting is refused now, and the first request is not slow
        return pair


@dataclass(frozen=True)
class Texts:
    """A search for the best translation of each line. Equal searches can share a batch."""

    pair: Pair
    max_gaps: int | None = None

    def __call__(self, lines: Sequence[str]) -> list[str]:
        pair = self.pair
        return pair.model.translate(
            lines, beam=pair.beam, max_gaps=self.max_gaps, glossary=pair.glossary, jobs=1
        )


@dataclass(frozen=True)
class Lists:
    """The same for n-best lists with their derivations."""

    pair: Pair
    nbest: int
    max_gaps: int | None = None
    posteriors: bool = False

    def __call__(self, lines: Sequence[str]) -> list[list[Translation]]:
        return self.pair.model.decode(
            lines,
            nbest=self.nbest,
            posteriors=self.posteriors,
            max_gaps=self.max_gaps,
            beam=self.pair.beam,
            glossary=self.pair.glossary,
            jobs=1,
        )
