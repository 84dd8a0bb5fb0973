"""The OpenAPI description. The tests check real answers against it."""

from typing import Any

from gapsmt import __version__
from gapsmt.server import limits
from gapsmt.server.layout import LAYOUTS

Schema = dict[str, Any]

_STRING: Schema = {"type": "string"}
_NUMBER: Schema = {"type": "number"}
_BOOLEAN: Schema = {"type": "boolean"}
_COUNT: Schema = {"type": "integer", "minimum": 0}
_BYTES: Schema = {"type": "string", "contentMediaType": "application/octet-stream"}

_PAIR = {"source": _STRING | {"description": "A code from /languages, or auto"}, "target": _STRING}
_GAPS = {"max_gaps": _COUNT | {"maximum": limits.MAX_GAPS}}
_BODY_TYPES = "application/json", "application/x-www-form-urlencoded", "multipart/form-data"
_ERRORS = {
    "400": "A field is missing, wrong or too long",
    "403": "The API key is missing or wrong, or the route is closed to this request",
    "408": "The body took too long to arrive",
    "413": "The body is too large",
    "429": "Too much work is waiting",
    "500": "The model failed",
    "503": "The server is shutting down",
}


def description() -> Schema:
    language = {"code": _STRING, "name": _STRING}
    languages = _list(_object(language | {"targets": _list(_STRING)}))
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "gapsmt",
            "version": __version__,
            "description": "LibreTranslate's API, and more. Fields may go in the query too.",
        },
        "paths": {
            **_text_paths(),
            **_typing_paths(),
            **_file_paths(),
            **_memory_paths(),
            "/languages": _get("List the languages and their targets", languages),
            "/frontend/settings": _get("Settings for clients", _settings(_object(language))),
            "/health": _get("Check that the server is up", _object({"status": {"const": "ok"}})),
        },
    }


def _text_paths() -> Schema:
    text = {"q": _one_or_list(_STRING) | {"description": "The text; in JSON, also a list of texts"}}
    nbest = {"alternatives": _COUNT | {"maximum": limits.ALTERNATIVES, "default": 0}}
    formats = {"format": {"enum": list(LAYOUTS), "default": "text"}}
    detection = _object({"language": _STRING, "confidence": _NUMBER})
    on_request = {
        "alternatives": _one_or_list(_list(_STRING)),
        "detectedLanguage": _one_or_list(detection),
    }
    segment = _object({"source_positions": _list(_COUNT), "target_positions": _list(_COUNT)})
    row = {
        "line": _COUNT,
        "translation": _STRING,
        "score": _NUMBER,
        "features": {"type": "object", "additionalProperties": _NUMBER},
        "segments": _list(segment),
        "source_tokens": _list(_STRING),
        "target_tokens": _list(_STRING),
    }
    guess = {"position": _COUNT, "kind": _STRING, "words": _list(_STRING), "probability": _NUMBER}
    marks = {
        "from_memory": _BOOLEAN,
        "unknown": _list(_COUNT),
        "guesses": _list(_object(guess)),
        "dropped": _list(_COUNT),
        "posteriors": _list(_NUMBER),
        "links": _list({"type": ["integer", "null"]}),
    }
    return {
        "/translate": _post(
            "Translate a text or a list of texts",
            _object(text | _PAIR, nbest | formats),
            _object({"translatedText": _one_or_list(_STRING)}, on_request),
        ),
        "/derivations": _post(
            "Translate, and show how",
            _object(text | _PAIR, nbest | _GAPS | {"marks": _BOOLEAN}),
            _object({"derivations": _list(_object(row, marks))}),
        ),
        "/detect": _post(
            "Tell which served language a text is in", _object(text), _list(detection)
        ),
    }


def _typing_paths() -> Schema:
    others = {"alternatives": _COUNT | {"maximum": limits.COMPLETIONS, "default": 0}}
    choice = _object({"word": _STRING, "start": _COUNT, "end": _COUNT, "translation": _STRING})
    return {
        "/complete": _post(
            "The best translation that starts with a prefix",
            _object({"q": _STRING} | _PAIR, {"prefix": _STRING} | others | _GAPS),
            _object({"completion": _STRING, "alternatives": _list(_STRING)}),
        ),
        "/alternatives": _post(
            "Other words for the one at an offset in a translation",
            _object({"q": _STRING, "translation": _STRING, "offset": _COUNT} | _PAIR),
            _object({"alternatives": _list(choice)}),
        ),
    }


def _file_paths() -> Schema:
    file, encoding = {"file": _BYTES} | _PAIR, {"encoding": _STRING}
    warnings = {"warnings": _list(_STRING)}
    segments = _list(_object({"text": _STRING, "note": _STRING}))
    edits = {"translations": _STRING | {"description": "In JSON, a text or null for each segment"}}
    confirmed = {"confirmed": _STRING | {"description": "In JSON, indices of reviewed segments"}}
    name = {"name": "name", "in": "path", "required": True, "schema": _STRING}
    return {
        "/translate_file": _post(
            "Translate a file",
            _object(file, encoding),
            _object({"translatedFileUrl": _STRING} | warnings),
        ),
        "/download_file/{name}": _get("Fetch a translated file, once", _BYTES, parameters=[name]),
        "/segments": _post(
            "List what a file has to translate",
            _object(file, encoding),
            _object({"format": _STRING, "segments": segments} | warnings),
        ),
        "/write_file": _post(
            "The file with these translations, and the model's for the other segments",
            _object(file | edits, confirmed | encoding | _GAPS),
            _BYTES,
        ),
    }


def _memory_paths() -> Schema:
    query = _object({"q": _STRING} | _PAIR, {"limit": _COUNT | {"maximum": limits.EXAMPLES}})
    example = _object(
        {"number": _COUNT, "source": _STRING, "target": _STRING, "learnt": _BOOLEAN}
        | {"score": _NUMBER}
        | dict.fromkeys(["source_spans", "target_spans"], _list(_list(_COUNT)))
    )
    return {
        "/suggest": _post(
            "Teach the model that s translates q; needs --learn",
            _object({"q": _STRING, "s": _STRING} | _PAIR),
            _object({"success": _BOOLEAN}),
        ),
        "/memory/search": _post(
            "The pairs that hold a phrase; needs --memory",
            query,
            _object({"examples": _list(example)}),
        ),
        "/memory/match": _post(
            "The nearest pairs to a sentence; needs --memory",
            query,
            _object({"matches": _list(example)}),
        ),
    }


def _settings(language: Schema) -> Schema:
    pair = _object({"source": language, "target": language})
    switches = "apiKeys", "keyRequired", "filesTranslation", "suggestions", "memory"
    return _object(
        dict.fromkeys(switches, _BOOLEAN)
        | dict.fromkeys(["charLimit", "fileLimit", "frontendTimeout"], _COUNT)
        | {"language": pair, "pairs": _list(pair), "supportedFilesFormat": _list(_STRING)}
    )


def _get(summary: str, answer: Schema, **more: object) -> Schema:
    responses = {"200": _response("The answer", answer)}
    return {"get": {"summary": summary, "responses": responses, **more}}


def _post(summary: str, fields: Schema, answer: Schema) -> Schema:
    body = fields | {"properties": fields["properties"] | {"api_key": _STRING}}
    kinds = _BODY_TYPES[-1:] if "file" in fields["required"] else _BODY_TYPES
    error = _object({"error": _STRING})
    errors = {status: _response(meaning, error) for status, meaning in _ERRORS.items()}
    operation = {
        "summary": summary,
        "requestBody": {"content": {kind: {"schema": body} for kind in kinds}},
        "responses": {"200": _response("The answer", answer), **errors},
    }
    return {"post": operation}


def _response(meaning: str, schema: Schema) -> Schema:
    kind = schema.get("contentMediaType", "application/json")
    return {"description": meaning, "content": {kind: {"schema": schema}}}


def _object(required: Schema, optional: Schema | None = None) -> Schema:
    return {"type": "object", "properties": required | (optional or {}), "required": list(required)}


def _list(item: Schema) -> Schema:
    return {"type": "array", "items": item}


def _one_or_list(item: Schema) -> Schema:
    return {"anyOf": [item, _list(item)]}
