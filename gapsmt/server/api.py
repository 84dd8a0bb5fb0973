"""What the routes answer. All but `derivations` follow LibreTranslate's API."""

import hashlib
import hmac
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse, Response

from gapsmt.server import limits
from gapsmt.server.detection import Detection, detect, sides_of
from gapsmt.server.fields import Fields, invalid, too_long
from gapsmt.server.layout import LAYOUTS, Layout
from gapsmt.server.pairs import Lists, Pair, Texts, closeness, language_name
from gapsmt.server.workers import Workers, aside
from gapsmt.translation.formats import jsonl_row

_LONGEST_CODE = 40
_TYPING_PAUSE_MS = 150


@dataclass(frozen=True)
class Api:
    pairs: Sequence[Pair]
    workers: Workers
    key: str | None = None

    def check_key(self, fields: Fields) -> None:
        if self.key is None:
            return
        if not (given := fields.string("api_key", "")):
            raise HTTPException(403, "This server needs an API key. Send it as api_key.")
        if not hmac.compare_digest(_digest(given), _digest(self.key)):
            raise HTTPException(403, "Invalid API key")

    def languages(self) -> list[dict[str, object]]:
        """A language that is only a target is listed too, since clients look its name up here."""
        codes = dict.fromkeys(code for pair in self.pairs for code in (pair.source, pair.target))
        return [
            _language(code) | {"targets": [p.target for p in self.pairs if p.source == code]}
            for code in codes
        ]

    def settings(self) -> dict[str, object]:
        first = self.pairs[0]
        return {
            "apiKeys": self.key is not None,
            "keyRequired": self.key is not None,
            "charLimit": limits.TEXT_CHARACTERS,
            "frontendTimeout": _TYPING_PAUSE_MS,
            "language": {"source": _language(first.source), "target": _language(first.target)},
            "filesTranslation": False,
            "supportedFilesFormat": [],
            "suggestions": False,
        }

    async def detect(self, fields: Fields) -> Response:
        sides = [side for pair in self.pairs for side in sides_of(pair)]
        return JSONResponse([detect(fields.texts(), sides)])

    async def translate(self, fields: Fields) -> Response:
        texts, kind = fields.texts(), fields.string("format", "text")
        if kind not in LAYOUTS:
            raise HTTPException(400, f"{kind[:_LONGEST_CODE]} format is not supported")
        layouts = await aside(sum(map(len, texts)), lambda: list(map(LAYOUTS[kind], texts)))
        lines = [line for layout in layouts for line in layout.lines]
        pair, detected = self._pair(fields, lines)
        nbest = _checked_nbest(fields, lines)
        if nbest == 1:
            lists = [[text] for text in await self.workers.run(Texts(pair), lines)]
        else:
            found = await self.workers.run(Lists(pair, nbest), lines, nbest)
            lists = [[each.text for each in best] for best in found]
        remaining = iter(lists)
        versions = [_versions(each, list(islice(remaining, len(each.lines)))) for each in layouts]
        answer: dict[str, Sequence[object]] = {"translatedText": [each[0] for each in versions]}
        if nbest > 1:
            answer["alternatives"] = [each[1:] for each in versions]
        if detected:
            answer["detectedLanguage"] = [detected] * len(texts)
        return JSONResponse(answer if fields.is_list else {k: v[0] for k, v in answer.items()})

    async def derivations(self, fields: Fields) -> Response:
        """The rows of `translate --format jsonl`."""
        texts = fields.texts()
        lines = texts if fields.is_list else texts[0].splitlines()
        pair, _ = self._pair(fields, lines)
        nbest = _checked_nbest(fields, lines)
        search = Lists(pair, nbest, fields.number("max_gaps", limits.MAX_GAPS))
        lists = await self.workers.run(search, lines, nbest)
        rows = (jsonl_row(at, each) for at, best in enumerate(lists) for each in best)
        joined = await aside(nbest * sum(map(len, texts)), lambda: ",".join(rows))
        return Response(f'{{"derivations":[{joined}]}}', media_type="application/json")

    def _pair(self, fields: Fields, lines: Sequence[str]) -> tuple[Pair, Detection | None]:
        """The model to use, and with `auto` the language that was taken for the source."""
        source, target = (fields.string(name)[:_LONGEST_CODE] for name in ("source", "target"))
        pairs = [pair for pair in self.pairs if closeness(target, pair.target)]
        detected = None
        if source == "auto" and pairs:
            detected = detect(lines, [sides_of(pair)[0] for pair in pairs])
            source = detected["language"]
        if not (pairs := [pair for pair in pairs if closeness(source, pair.source)]):
            raise self._unsupported(source, target)
        best = max(pairs, key=lambda p: (closeness(target, p.target), closeness(source, p.source)))
        return best, detected

    def _unsupported(self, source: str, target: str) -> HTTPException:
        known = ["auto", *(code for pair in self.pairs for code in (pair.source, pair.target))]
        for code in source, target:
            if not any(closeness(code, each) for each in known):
                return HTTPException(400, f"{code} is not supported")
        return HTTPException(400, f"{target} is not available as a target language from {source}")


def _digest(key: str) -> bytes:
    """Digests have one length, so comparing them does not give away that of the key."""
    return hashlib.sha256(key.encode(errors="surrogateescape")).digest()


def _language(code: str) -> dict[str, object]:
    return {"code": code, "name": language_name(code)}


def _checked_nbest(fields: Fields, lines: Sequence[str]) -> int:
    """How many translations of each line are asked for, if that is not too much work."""
    nbest = 1 + (fields.number("alternatives", limits.ALTERNATIVES) or 0)
    if (longest := max(map(len, lines), default=0)) > limits.LINE_CHARACTERS:
        raise too_long("a line", longest, limits.LINE_CHARACTERS, "Break it between sentences.")
    if sum(len(line) + 1 for line in lines) * nbest > limits.REQUEST_WORK:
        raise invalid("too many alternatives for so long a text. Ask for fewer, or send less.")
    return nbest


def _versions(layout: Layout, lists: Sequence[Sequence[str]]) -> list[str]:
    """Version n of a text has the n-th translation of each line, or its best if it has fewer."""
    return [
        layout.filled([best[rank if rank < len(best) else 0] for best in lists])
        for rank in range(max(map(len, lists), default=1))
    ]
