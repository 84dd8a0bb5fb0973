"""What a moses.ini describes, checked before any table is read."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

from gapsmt.bank.bank import BankLayout
from gapsmt.bank.settings import MAX_SPAN
from gapsmt.decoder.system import MAX_DISTORTION, CountedFeatures
from gapsmt.moses import support
from gapsmt.moses.ini import Feature, Sections, declared_features, read_sections
from gapsmt.moses.old_ini import old_features
from gapsmt.moses.reordering import Reordering
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import log

_TABLE_LIMIT, _MAX_PHRASE_LENGTH = 20, 20  # Moses's defaults
_NO_TABLE_LIMIT = 2**32 - 1
_MAX_LANGUAGE_MODELS = 6  # kMaxStreams in model.hpp


@dataclass(frozen=True, kw_only=True)
class Config:
    phrase_table: Path
    reorderings: list[Reordering]
    language_models: dict[str, Path]
    layout: BankLayout
    counted_features: CountedFeatures
    weights: dict[str, float]
    untuneable: list[str]
    table_limit: int
    distortion_limit: int
    max_phrase_length: int

    @classmethod
    def read(cls, path: Path) -> Self:
        sections = read_sections(path)
        features = _features(sections)
        table = _phrase_table(features, path)
        reorderings = [Reordering.of(x) for x in features if x.kind == support.REORDERING]
        counted, weights = _penalties(features)
        language_models = _language_models(features)
        scores = dict(zip(_names(table.name, len(table.weights)), table.weights, strict=True))
        weights |= scores | {each.name: each.weights[0] for each in language_models}
        triggers: dict[str, int] = {}
        for each in reorderings:
            names = _names(each.name, len(each.triggers))
            triggers |= zip(names, each.triggers, strict=True)
            weights |= zip(names, each.weights, strict=True)
        limit = table.integer("table-limit", _TABLE_LIMIT)
        return cls(
            phrase_table=support.file_of(table),
            reorderings=reorderings,
            language_models={each.name: support.file_of(each) for each in language_models},
            layout=BankLayout(dict.fromkeys(scores, 0.0), triggers),
            counted_features=counted,
            weights=weights,
            untuneable=[name for feature in features for name in _untuneable(feature)],
            table_limit=limit if 0 < limit < _NO_TABLE_LIMIT else _NO_TABLE_LIMIT,
            distortion_limit=_distortion_limit(sections, path),
            max_phrase_length=min(
                sections.integer("max-phrase-length", _MAX_PHRASE_LENGTH), MAX_SPAN
            ),
        )

    @property
    def files(self) -> list[Path]:
        reorderings = (each.path for each in self.reorderings)
        return [self.phrase_table, *reorderings, *self.language_models.values()]


def _names(name: str, count: int) -> list[str]:
    return [name] if count == 1 else [f"{name}[{column}]" for column in range(count)]


def _untuneable(feature: Feature) -> list[str]:
    """The names of the weights that `tuneable=false` or `tuneable-components` fix."""
    names = _names(feature.name, len(feature.weights) or 1)
    if feature.arguments.get("tuneable", "").lower() in support.OFF:
        return names
    flags = feature.arguments.get("tuneable-components", ",".join("1" * len(names))).split(",")
    if len(flags) != len(names):
        raise feature.line.error(
            f"{feature.name} has {len(names)} scores. Give tuneable-components a 0 or 1 for each."
        )
    return [name for name, flag in zip(names, flags, strict=True) if flag.lower() in support.OFF]


def _features(sections: Sections) -> list[Feature]:
    support.check_sections(sections)
    features = declared_features(sections) if "feature" in sections else old_features(sections)
    for feature in features:
        support.check_feature(feature)
    return features


def _phrase_table(features: list[Feature], path: Path) -> Feature:
    tables = [feature for feature in features if feature.kind == support.PHRASE_TABLE]
    if not tables:
        raise GapsmtError(f"{path} names no phrase table. Give the moses.ini of a whole model.")
    if len(tables) > 1:
        raise tables[1].line.error(
            "a second phrase table is not supported. Merge the tables into one, "
            "or give all their corpora to `gapsmt train`."
        )
    tables[0].check_weights(tables[0].integer("num-features", len(tables[0].weights)))
    return tables[0]


def _penalties(features: list[Feature]) -> tuple[CountedFeatures, dict[str, float]]:
    """An unknown word has its usual cost unless the file gives it another weight."""
    counted, weights = {}, {}
    for feature in features:
        if feature.kind in support.PENALTIES:
            if feature.weights or feature.kind != "UnknownWordPenalty":
                feature.check_weights(1)
            counted[feature.name] = support.PENALTIES[feature.kind]
            weights[feature.name] = feature.weights[0] if feature.weights else 1.0
    if (unknown := support.PENALTIES["UnknownWordPenalty"]) not in counted.values():
        counted["UnknownWordPenalty0"], weights["UnknownWordPenalty0"] = unknown, 1.0
    return counted, weights


def _language_models(features: list[Feature]) -> list[Feature]:
    models = [feature for feature in features if feature.kind in support.LANGUAGE_MODELS]
    for model in models:
        model.check_weights(1)
        if model.kind != "KENLM":
            log.warning(
                "%s: the %s model is scored as KenLM would: at the file's full order, "
                "with unknown words as <unk>.",
                model.line.place,
                model.kind,
            )
    if len(models) > _MAX_LANGUAGE_MODELS:
        raise models[_MAX_LANGUAGE_MODELS].line.error(
            f"at most {_MAX_LANGUAGE_MODELS} language models are supported. Interpolate some."
        )
    return models


def _distortion_limit(sections: Sections, path: Path) -> int:
    limit = sections.integer("distortion-limit", -1)
    if 0 <= limit <= MAX_DISTORTION:
        return limit
    log.warning(
        "%s allows jumps of over %d words, the most that gapsmt makes. "
        "A [distortion-limit] of 6 is usual, and much faster.",
        path,
        MAX_DISTORTION,
    )
    return MAX_DISTORTION
