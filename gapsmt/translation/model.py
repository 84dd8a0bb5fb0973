"""The public face of a model."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Self

from gapsmt.files.blocks import StrPath
from gapsmt.learning.learner import Learner
from gapsmt.learning.pairs import LearntPair, checked_numbers, checked_pairs, learnt_pair, refuse
from gapsmt.store.stored import StoredModel
from gapsmt.support.arguments import check_counts, checked_lines, checked_text
from gapsmt.support.errors import GapsmtError
from gapsmt.translation.glossary import Glossary
from gapsmt.translation.results import Translation
from gapsmt.translation.translator import Translator

if TYPE_CHECKING:
    from gapsmt.decoder.plain.strategies import Strategy
    from gapsmt.translation.memory import Memory

Terms = StrPath | Mapping[str, str | None] | Glossary

_LINE_BREAK = re.compile(r"(\r?\n)")


class Model:
    """A trained model. Get one from `Model.load` or `train`. Threads may share it."""

    def __init__(self, _stored: StoredModel) -> None:
        self._learner = Learner(_stored)
        self._last_glossary: tuple[object, Glossary] | None = None

    @classmethod
    def load(cls, path: StrPath) -> Self:
        """Open a model folder. Its arrays are mapped, not read, so any size opens at once."""
        model = cls(StoredModel.open(path))
        model._stored.decoder()  # a model that cannot translate is refused now
        return model

    @property
    def _stored(self) -> StoredModel:
        return self._learner.model

    @property
    def path(self) -> Path:
        return self._learner.folder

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

    @property
    def memory(self) -> "Memory":
        """The pairs that the model holds now. An imported model, or one of format 1, has none."""
        from gapsmt.translation.memory import Memory

        return Memory(stored_of(self))

    def translate(
        self,
        lines: Iterable[str],
        *,
        beam: int | None = None,
        max_gaps: int | None = None,
        glossary: Terms | None = None,
        strategy: "str | Strategy" = "beam",
        exact_matches: bool = True,
        jobs: int | None = None,
    ) -> list[str]:
        """The translation of each line. A line break at its end is dropped, and one inside kept.

        A wider `beam` is slower and makes fewer search errors. `max_gaps` hides the bi-segments
        with more gaps on a side. `jobs` is the number of threads; by default, one for each core.

        `glossary` forces terms: it is a file, or a mapping from each term to its translation, or
        to None to keep it. It is compiled again only when it changes.

        `strategy` is "beam", or one of the far slower searches in Python, which use one thread:
        "astar", "exact", "multistack", or a function of your own; see `gapsmt.framework`.

        A line that the model's memory has comes back as it is there, but on one line, unless
        `exact_matches` is off.
        """
        translator = translator_of(self, beam, max_gaps, jobs, glossary, strategy, exact_matches)
        lines = checked_lines(lines)
        known = [translator.remembered(line) if "\n" in line else None for line in lines]
        rows = [[] if old else _LINE_BREAK.split(x) for x, old in zip(lines, known, strict=True)]
        texts = iter(translator.texts([part for row in rows for part in row[::2]]))
        for row in rows:
            row[::2] = [next(texts) for _ in row[::2]]
        return [old or "".join(row) for old, row in zip(known, rows, strict=True)]

    def translate_text(
        self,
        text: str,
        *,
        beam: int | None = None,
        max_gaps: int | None = None,
        glossary: Terms | None = None,
        exact_matches: bool = True,
        jobs: int | None = None,
    ) -> str:
        """The translation of a text, line by line, with every line break as it was."""
        if not isinstance(text, str):
            raise GapsmtError(f"text is {type(text).__name__}. Give a str, or call translate.")
        lines, whole = text.splitlines(), text.splitlines(keepends=True)
        translator = translator_of(self, beam, max_gaps, jobs, glossary, "beam", exact_matches)
        rows = zip(translator.texts(lines), lines, whole, strict=True)
        return "".join((new if old.strip() else old) + row[len(old) :] for new, old, row in rows)

    def decode(
        self,
        lines: Iterable[str],
        *,
        nbest: int = 1,
        posteriors: bool = False,
        beam: int | None = None,
        max_gaps: int | None = None,
        glossary: Terms | None = None,
        strategy: "str | Strategy" = "beam",
        exact_matches: bool = True,
        jobs: int | None = None,
    ) -> list[list[Translation]]:
        """For each line, from 1 to `nbest` distinct translations, best first, with derivations.

        `posteriors` also says how sure the model is of each word, from the 100 best at least.
        """
        check_counts(1, nbest=nbest)
        translator = translator_of(self, beam, max_gaps, jobs, glossary, strategy, exact_matches)
        return list(translator.lists(checked_lines(lines), nbest, posteriors=posteriors))

    def learn(self, pairs: Iterable[Sequence[str]]) -> list[LearntPair]:
        """Add (source, target) pairs to the model's folder: all of them, or on an error none.

        When this returns they are on the disk, and in force in every process that has the model.
        """
        return list(map(learnt_pair, self._learner.learn(checked_pairs(pairs), refuse)))

    def learnt(self) -> list[LearntPair]:
        """The pairs that the model has learnt, oldest first."""
        return list(map(learnt_pair, self._learner.entries))

    def forget(self, numbers: Iterable[int]) -> None:
        """Undo the learning of the pairs with these numbers."""
        self._learner.forget(checked_numbers(numbers))

    def complete(
        self,
        source: str,
        prefix: str,
        *,
        beam: int | None = None,
        max_gaps: int | None = None,
        glossary: Terms | None = None,
    ) -> str:
        """The best whole translation of a line that starts with `prefix`, which may be any text.

        Unless the prefix ends in a space, its last word may be half typed.
        """
        return self.completions(
            source, prefix, limit=1, beam=beam, max_gaps=max_gaps, glossary=glossary
        )[0]

    def completions(
        self,
        source: str,
        prefix: str,
        *,
        limit: int = 5,
        beam: int | None = None,
        max_gaps: int | None = None,
        glossary: Terms | None = None,
    ) -> list[str]:
        """From 1 to `limit` results of `complete`, best first, that differ in the next word."""
        from gapsmt.translation.completion import Completer  # translating does without it

        check_counts(1, limit=limit)
        translator = translator_of(self, beam, max_gaps, 1, glossary)
        completer = Completer(translator, checked_text(source, "source"))
        return completer.completions(checked_text(prefix, "prefix"), limit)

    def __repr__(self) -> str:
        return f"Model.load({str(self.path)!r})"


# What the other packages take from a model. These are functions, to keep them out of the API.


def check_model(model: object, name: str = "model") -> None:
    if not isinstance(model, Model):
        raise GapsmtError(f"{name} is {type(model).__name__}. Open it with Model.load first.")


def stored_of(model: Model) -> StoredModel:
    check_model(model)
    return model._stored


def reweighted(model: Model, weights: Mapping[str, float]) -> Model:
    """The same model with other weights, which are not stored."""
    return Model(model._learner.trained.reweighted(weights))


def translator_of(
    model: Model,
    beam: int | None,
    max_gaps: int | None,
    jobs: int | None,
    terms: Terms | None = None,
    strategy: "str | Strategy" = "beam",
    exact_matches: bool = True,
) -> Translator:
    """Check the settings of a search, and fill in the defaults."""
    stored = stored_of(model)
    check_counts(1, beam=beam, jobs=jobs)
    check_counts(0, max_gaps=max_gaps)
    glossary, search = glossary_of(model, terms), _search_of(strategy)
    return Translator(stored, max_gaps, beam or stored.beam, jobs, glossary, search, exact_matches)


def glossary_of(model: Model, terms: Terms | None, encoding: str | None = None) -> Glossary | None:
    """The terms, compiled. A model remembers the last that it was given."""
    if terms is None or isinstance(terms, Glossary):
        return terms
    last, codec = model._last_glossary, model._stored.text.codec
    state = _state_of(terms), codec  # a rebuild brings another codec
    if last is None or last[0] != state:
        if isinstance(terms, Mapping):
            last = state, Glossary.of(terms, codec)
        else:
            last = state, Glossary.read(terms, codec, encoding)
        model._last_glossary = last
    return last[1]


def _search_of(strategy: "str | Strategy") -> "Strategy | None":
    if strategy == "beam":
        return None
    from gapsmt.decoder.plain.decoding import strategy_of

    return strategy_of(strategy)


def _state_of(terms: object) -> object:
    """Something that changes whenever a glossary does."""
    if isinstance(terms, Mapping):
        return dict(terms)
    if not isinstance(terms, str | os.PathLike):
        raise GapsmtError(f"glossary is {type(terms).__name__}. Give a file's path, or a mapping.")
    try:
        status = Path(terms).stat()
    except (OSError, ValueError):
        return terms  # standard input; or else reading will say what is wrong
    return os.fspath(terms), status.st_ino, status.st_size, status.st_mtime_ns
