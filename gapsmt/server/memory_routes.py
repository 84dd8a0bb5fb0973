"""The private routes: teaching a model, and searching the pairs that it holds."""

from dataclasses import asdict, dataclass

from starlette.responses import JSONResponse, Response

from gapsmt.server import limits
from gapsmt.server.fields import Fields, refusing
from gapsmt.server.languages import Languages
from gapsmt.server.workers import Workers


@dataclass(frozen=True)
class MemoryRoutes:
    languages: Languages
    workers: Workers

    async def suggest(self, fields: Fields) -> Response:
        """LibreTranslate only files a suggestion. Here it is in force when the answer comes."""
        source, target = fields.line("q"), fields.line("s")
        model = self.languages.pair(fields, [source]).model
        with refusing():
            await self.workers.call(lambda: model.learn([(source, target)]), source + target)
        return JSONResponse({"success": True})

    async def search(self, fields: Fields) -> Response:
        phrase, limit = fields.line("q"), fields.number("limit", limits.EXAMPLES) or 20
        model = self.languages.pair(fields, [phrase]).model
        with refusing():
            found = await self.workers.call(
                lambda: model.memory.search(phrase, limit=limit), phrase
            )
        return JSONResponse({"examples": list(map(asdict, found))})

    async def match(self, fields: Fields) -> Response:
        line, limit = fields.line("q"), fields.number("limit", limits.EXAMPLES) or 5
        model = self.languages.pair(fields, [line]).model
        with refusing():
            found = await self.workers.call(lambda: model.memory.match(line, limit=limit), line)
        return JSONResponse({"matches": list(map(asdict, found))})
