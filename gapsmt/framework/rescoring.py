"""Features written in Python, which rescore n-best lists and are tuned with the model's own."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from numbers import Real
from typing import Self

import numpy as np

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import Numbering
from gapsmt.files.blocks import StrPath
from gapsmt.lm.external import open_scorer
from gapsmt.lm.model import LN_10
from gapsmt.support.arguments import check_counts, checked_lines
from gapsmt.support.arrays import Float64s, starts_of
from gapsmt.support.errors import GapsmtError
from gapsmt.translation.model import Model, check_model, reweighted, stored_of
from gapsmt.translation.results import Translation, model_tokens
from gapsmt.tuning.pool import NBestLists
from gapsmt.tuning.rounds import tune_weights
from gapsmt.tuning.settings import THOROUGH, Method, Metric

Feature = Callable[[Translation], float]

_HELD_TRANSLATIONS = 20_000
"""About how many are decoded at once."""


class Rescorer:
    """A model with more features. The beam does not see them: they reorder its `nbest` best."""

    def __init__(
        self,
        model: Model,
        features: Mapping[str, Feature],
        *,
        weights: Mapping[str, float] | None = None,
        nbest: int = 100,
    ) -> None:
        """`weights` may name any feature. The model's keep theirs, and new ones start at 0."""
        check_model(model)
        check_counts(1, nbest=nbest)
        _check_features(model, features)
        self._features, self._nbest = dict(features), nbest
        self._weights = model.weights | dict.fromkeys(features, 0.0)
        for name, weight in (weights or {}).items():
            if name not in self._weights:
                known = ", ".join(self._weights)
                raise GapsmtError(f"There is no feature {name!r} to weight. Use one of {known}.")
            self._weights[name] = _finite(weight, f"The weight of {name!r}")
        own = {name: self._weights[name] for name in model.weights}
        self._model = reweighted(model, own)

    @property
    def weights(self) -> dict[str, float]:
        """Of the model's features and the new ones. Store them to make this rescorer again."""
        return dict(self._weights)

    def translate(self, lines: Iterable[str], *, jobs: int | None = None) -> list[str]:
        return [best[0].text for best in self._lists(checked_lines(lines), jobs)]

    def decode(self, lines: Iterable[str], *, jobs: int | None = None) -> list[list[Translation]]:
        """The rescored list of each line, best first."""
        return list(self._lists(checked_lines(lines), jobs))

    def tuned(
        self,
        sources: Iterable[str],
        references: Iterable[str],
        *,
        method: Method = "gradient",
        metric: Metric = "bleu",
        seed: int = 0,
        jobs: int | None = None,
    ) -> Self:
        """A rescorer with all weights tuned on these lines, where it never scores lower."""
        settings = replace(THOROUGH.as_asked(method, metric, seed), nbest=self._nbest)
        lines, wanted = checked_lines(sources), checked_lines(references)
        if len(lines) != len(wanted):
            raise GapsmtError(
                f"There are {len(lines)} sources and {len(wanted)} references. Give one of each."
            )
        number = Numbering().__getitem__

        def decode(weights: Float64s, nbest: int) -> NBestLists:
            rows, words, sizes = [], [], []
            for best in self._reweighted(weights)._lists(lines, jobs, exact_matches=False):
                rows += [[each.features[name] for name in self._weights] for each in best[:nbest]]
                words += [list(map(number, model_tokens(each))) for each in best[:nbest]]
                sizes.append(len(best[:nbest]))
            features = np.array(rows, dtype=np.float32)
            return NBestLists(features, Sentences.of(words), starts_of(np.array(sizes)))

        tokens_of = stored_of(self._model).text.codec.target_tokens
        targets = Sentences.of(map(number, tokens_of(line)) for line in wanted)
        start = np.array(list(self._weights.values()))
        return self._reweighted(tune_weights(decode, [targets], start, settings, jobs=jobs).weights)

    def _reweighted(self, weights: Float64s) -> Self:
        named = dict(zip(self._weights, weights.tolist(), strict=True))
        return type(self)(self._model, self._features, weights=named, nbest=self._nbest)

    def _lists(
        self, lines: list[str], jobs: int | None, exact_matches: bool = True
    ) -> Iterator[list[Translation]]:
        size = _HELD_TRANSLATIONS // self._nbest + 1
        for first in range(0, len(lines), size):
            lists = self._model.decode(
                lines[first : first + size],
                nbest=self._nbest,
                exact_matches=exact_matches,
                jobs=jobs,
            )
            for number, translations in enumerate(lists, first + 1):
                rescored = (self._rescored(each, number) for each in translations)
                yield sorted(rescored, key=lambda each: (not each.from_memory, -each.score))

    def _rescored(self, translation: Translation, line: int) -> Translation:
        values = {
            name: _finite(feature(translation), f"Line {line}: the feature {name!r}")
            for name, feature in self._features.items()
        }
        score = translation.score + sum(self._weights[name] * values[name] for name in values)
        return replace(translation, score=score, features={**translation.features, **values})


def language_model_feature(path: StrPath) -> Feature:
    """The natural log probability of a translation, by an ARPA file or a KenLM binary."""
    scorer = open_scorer(path)
    return lambda translation: LN_10 * sum(each.log10 for each in scorer(model_tokens(translation)))


def _check_features(model: Model, features: Mapping[str, Feature]) -> None:
    if not isinstance(features, Mapping) or not all(map(callable, features.values())):
        raise GapsmtError("Give the features as a dict from names to functions of a Translation.")
    for name in features:
        if name in model.weights:
            raise GapsmtError(f"The model already has a feature {name!r}. Choose another name.")


def _finite(value: object, what: str) -> float:
    if not isinstance(value, Real | np.bool_) or not math.isfinite(value):
        raise GapsmtError(f"{what} is {value!r}. Give a finite number.")
    return float(value)
