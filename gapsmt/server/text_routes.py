"""The routes that take text. All but `derivations` follow LibreTranslate's API."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice

from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse, Response

from gapsmt.server import limits
from gapsmt.server.fields import Fields, check_lines, invalid
from gapsmt.server.languages import LONGEST_CODE, Choice, Languages, codes_of
from gapsmt.server.layout import LAYOUTS, Layout
from gapsmt.server.marks import marks_of
from gapsmt.server.pairs import Lists, Pair, Texts
from gapsmt.server.workers import Workers, aside
from gapsmt.text.prepared import Lexicon
from gapsmt.translation.formats import jsonl_row
from gapsmt.translation.model import stored_of
from gapsmt.translation.posteriors import POSTERIOR_NBEST
from gapsmt.translation.results import Translation

_WEBLATE_PROBE = ["test"], ("en", "de")
"""Weblate sends this whatever languages it is to use, and drops its settings on an error."""


@dataclass(frozen=True)
class TextRoutes:
    languages: Languages
    workers: Workers

    async def detect(self, fields: Fields) -> Response:
        return JSONResponse(self.languages.detect(fields.texts()))

    async def translate(self, fields: Fields) -> Response:
        texts, kind = fields.texts(), fields.string("format", "text")
        if kind not in LAYOUTS:
            raise HTTPException(400, f"{kind[:LONGEST_CODE]} format is not supported")
        size = sum(map(len, texts))
        layouts = await aside(size, lambda: list(map(LAYOUTS[kind], texts)))
        choices = await aside(size, lambda: self._choices(fields, layouts))
        chosen = [each for each, choice in zip(layouts, choices, strict=True) if choice.pair]
        lines = [line for layout in chosen for line in layout.lines]
        nbest = _checked_nbest(fields, lines)
        pair = next((choice.pair for choice in choices if choice.pair), None)
        lists = iter(await self._lists(pair, lines, nbest) if pair else [])
        versions = [
            _versions(layout, list(islice(lists, len(layout.lines)))) if choice.pair else [text]
            for text, layout, choice in zip(texts, layouts, choices, strict=True)
        ]
        answer: dict[str, Sequence[object]] = {"translatedText": [each[0] for each in versions]}
        if nbest > 1:
            answer["alternatives"] = [each[1:] for each in versions]
        if choices[0].detected:
            answer["detectedLanguage"] = [choice.detected for choice in choices]
        return JSONResponse(answer if fields.is_list else {k: v[0] for k, v in answer.items()})

    async def derivations(self, fields: Fields) -> Response:
        """The rows of `translate --format jsonl`."""
        texts = fields.texts()
        lines = texts if fields.is_list else texts[0].splitlines()
        pair, nbest = self.languages.pair(fields, texts), _checked_nbest(fields, lines)
        has_marks = fields.is_true("marks")
        searched = max(nbest, POSTERIOR_NBEST * has_marks)
        _check_work(lines, searched)
        search = Lists(pair, nbest, fields.number("max_gaps", limits.MAX_GAPS), has_marks)
        lists = await self.workers.run(search, lines, searched)
        row = partial(_marked_row, stored_of(pair.model).lexicon) if has_marks else jsonl_row
        rows = (row(at, each) for at, best in enumerate(lists) for each in best)
        joined = await aside(searched * sum(map(len, texts)), lambda: ",".join(rows))
        return Response(f'{{"derivations":[{joined}]}}', media_type="application/json")

    def _choices(self, fields: Fields, layouts: Sequence[Layout]) -> list[Choice]:
        texts = [" ".join(layout.lines) for layout in layouts]
        try:
            return self.languages.choices(fields, texts)
        except HTTPException:
            if (texts, codes_of(fields)) == _WEBLATE_PROBE:
                return [Choice(None)]
            raise

    async def _lists(self, pair: Pair, lines: Sequence[str], nbest: int) -> list[list[str]]:
        if nbest == 1:
            return [[text] for text in await self.workers.run(Texts(pair), lines)]
        found = await self.workers.run(Lists(pair, nbest), lines, nbest)
        return [[each.text for each in best] for best in found]


def _checked_nbest(fields: Fields, lines: Sequence[str]) -> int:
    """How many translations of each line are asked for, if that is not too much work."""
    nbest = 1 + (fields.number("alternatives", limits.ALTERNATIVES) or 0)
    check_lines(lines)
    _check_work(lines, nbest)
    return nbest


def _check_work(lines: Sequence[str], nbest: int) -> None:
    if sum(len(line) + 1 for line in lines) * nbest > limits.REQUEST_WORK:
        raise invalid("too many alternatives for so long a text. Ask for fewer, or send less.")


def _marked_row(lexicon: Lexicon, line: int, translation: Translation) -> str:
    return json.dumps(json.loads(jsonl_row(line, translation)) | marks_of(translation, lexicon))


def _versions(layout: Layout, lists: Sequence[Sequence[str]]) -> list[str]:
    """Version n of a text has the n-th translation of each line, or its best if it has fewer."""
    return [
        layout.filled([best[rank if rank < len(best) else 0] for best in lists])
        for rank in range(max(map(len, lists), default=1))
    ]
