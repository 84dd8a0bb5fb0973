"""The routes that help someone who is typing a translation."""

from dataclasses import dataclass
from functools import partial

from starlette.responses import JSONResponse, Response

from gapsmt.server import limits
from gapsmt.server.fields import Fields, invalid, refusing
from gapsmt.server.languages import Languages
from gapsmt.server.workers import Workers
from gapsmt.translation.alternatives import word_alternatives


@dataclass(frozen=True)
class TypingRoutes:
    languages: Languages
    workers: Workers

    async def complete(self, fields: Fields) -> Response:
        source, prefix = fields.line("q"), fields.line("prefix", "")
        pair = self.languages.pair(fields, [source])
        search = partial(
            pair.model.completions,
            source,
            prefix,
            limit=1 + (fields.number("alternatives", limits.COMPLETIONS) or 0),
            beam=pair.beam,
            max_gaps=fields.number("max_gaps", limits.MAX_GAPS),
            glossary=pair.glossary,
        )
        with refusing():
            best, *others = await self.workers.call(search, source + prefix)
        return JSONResponse({"completion": best, "alternatives": others})

    async def alternatives(self, fields: Fields) -> Response:
        source, text = fields.line("q"), fields.line("translation")
        if (offset := fields.number("offset", len(text) - 1)) is None:
            raise invalid("missing offset parameter")
        pair = self.languages.pair(fields, [source])
        search = partial(
            word_alternatives, pair.model, source, text, offset, glossary=pair.glossary
        )
        with refusing():
            found = await self.workers.call(search, source + text)
        rows = [
            {"word": word, "start": start, "end": end, "translation": line}
            for word, start, end, line in found
        ]
        return JSONResponse({"alternatives": rows})
