"""The languages on offer, and the model that a request's codes lead to."""

from collections.abc import Sequence
from typing import NamedTuple

from babel import Locale
from starlette.exceptions import HTTPException

from gapsmt.corpus.languages import base_language, standard_code
from gapsmt.server.detection import Detection, Side, detect, is_clearly_in, sides_of
from gapsmt.server.fields import Fields
from gapsmt.server.pairs import Pair
from gapsmt.support.errors import GapsmtError

LONGEST_CODE = 40


class Choice(NamedTuple):
    pair: Pair | None
    """None for a text that is in the target language already."""
    detected: Detection | None = None


class Languages:
    def __init__(self, pairs: Sequence[Pair]) -> None:
        _check_distinct(pairs)
        self.pairs = pairs
        self._codes = list(dict.fromkeys(side.language for side in self._sides))

    @property
    def _sides(self) -> list[Side]:
        """Made each time, since a model may have learnt new words."""
        return [side for pair in self.pairs for side in sides_of(pair)]

    def listing(self) -> list[dict[str, object]]:
        """Clients look codes up here, so a target is listed too, and fr as well as fr-FR."""
        listing = []
        for code in _with_bases(self._codes):
            targets = [pair.target for pair in self.pairs if code in _with_bases([pair.source])]
            listing.append(described(code) | {"targets": _with_bases(targets)})
        return listing

    def detect(self, texts: Sequence[str]) -> list[Detection]:
        """The code to go on with, and then the model's own if that names a variety."""
        found = detect(texts, self._sides)
        plain = self._plain(found)
        return [found] if plain == found else [plain, found]

    def pair(self, fields: Fields, texts: Sequence[str] = ()) -> Pair:
        """The model for a request. The texts settle a source of `auto`."""
        return self._pair(*codes_of(fields), texts)[0]

    def choices(self, fields: Fields, texts: Sequence[str]) -> list[Choice]:
        """For each text, the model that all share, or none if it needs no translating."""
        source, target = codes_of(fields)
        is_served = any(closeness(target, code) for code in self._codes)
        if source != "auto":
            is_same = base_language(source) == base_language(target)
            if is_same and is_served and not self._between(source, target):
                return [Choice(None)] * len(texts)
            return [Choice(*self._pair(source, target, texts))] * len(texts)
        own = [side for side in self._sides if closeness(target, side.language)]
        others = self._sources_for(target) or [
            side for side in self._sides if not closeness(target, side.language)
        ]
        if not others or any(closeness(target, side.language) for side in others):
            own = []  # a model of spelling has work to do on text in its target language
        kept = [
            Choice(None, self._plain(detect([text], own)))
            if is_clearly_in(text, own, others)
            else None
            for text in texts
        ]
        rest = [text for text, choice in zip(texts, kept, strict=True) if not choice]
        shared = Choice(*self._pair(source, target, rest)) if rest else Choice(None)
        return [choice or shared for choice in kept]

    def _pair(
        self, source: str, target: str, texts: Sequence[str]
    ) -> tuple[Pair, Detection | None]:
        detected = None
        if source == "auto" and texts and (sides := self._sources_for(target)):
            found = detect(texts, sides)
            source, detected = found["language"], self._plain(found)
        if not (pairs := self._between(source, target)):
            raise self._unsupported(source, target)
        best = max(pairs, key=lambda p: (closeness(target, p.target), closeness(source, p.source)))
        return best, detected

    def _between(self, source: str, target: str) -> list[Pair]:
        pairs = [pair for pair in self.pairs if closeness(target, pair.target)]
        return [pair for pair in pairs if closeness(source, pair.source)]

    def _sources_for(self, target: str) -> list[Side]:
        return [sides_of(pair)[0] for pair in self.pairs if closeness(target, pair.target)]

    def _plain(self, found: Detection) -> Detection:
        """Under its base code, which is all that many clients know, unless that is ambiguous."""
        base = found["language"].partition("-")[0]
        is_alone = sum(closeness(base, code) > 0 for code in self._codes) == 1
        return Detection(language=base, confidence=found["confidence"]) if is_alone else found

    def _unsupported(self, source: str, target: str) -> HTTPException:
        for code in source, target:
            if not any(closeness(code, each) for each in ["auto", *self._codes]):
                return HTTPException(400, f"{code} is not supported")
        return HTTPException(400, f"{target} is not available as a target language from {source}")


def codes_of(fields: Fields) -> tuple[str, str]:
    return fields.string("source")[:LONGEST_CODE], fields.string("target")[:LONGEST_CODE]


def closeness(asked: str, offered: str) -> int:
    """2 for the same code, 1 for another variety of the same language, else 0."""
    if asked == offered or standard_code(asked) == offered:
        return 2
    return int(base_language(asked) == base_language(offered))


def described(code: str) -> dict[str, object]:
    """With its name in English, or the code itself if it has no name."""
    base, _, variety = code.partition("-")
    name = str(Locale("en").languages.get(base, base))
    return {"code": code, "name": f"{name} ({variety})" if variety else name}


def _with_bases(codes: Sequence[str]) -> list[str]:
    return list(dict.fromkeys([*codes, *(code.partition("-")[0] for code in codes)]))


def _check_distinct(pairs: Sequence[Pair]) -> None:
    seen: dict[tuple[str, str], Pair] = {}
    for pair in pairs:
        if (first := seen.setdefault((pair.source, pair.target), pair)) is not pair:
            raise GapsmtError(
                f"{first.model.path} and {pair.model.path} both translate {pair.source} to "
                f"{pair.target}. Serve one on another --port, or give it other --languages."
            )
