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

_BODY_TYPES = "application/json", "application/x-www-form-urlencoded", "multipart/form-data"
_ERRORS = {
    "400": "A field is missing, wrong or too long",
    "403": "The API key is missing or wrong",
    "408": "The body took too long to arrive",
    "413": "The body is too large",
    "429": "Too much work is waiting",
    "500": "The model failed",
    "503": "The server is shutting down",
}


def description() -> Schema:
    language = {"code": _STRING, "name": _STRING}
    languages = _list(_object(language | {"targets": _list(_STRING)}))
    detection = _object({"language": _STRING, "confidence": _NUMBER})
    text, pair = _request_fields()
    translation = {
        "translatedText": _one_or_list(_STRING),
        "alternatives": _one_or_list(_list(_STRING)),
        "detectedLanguage": _one_or_list(detection),
    }
    formats = {"format": {"enum": list(LAYOUTS), "default": "text"}}
    gaps = {"max_gaps": _COUNT | {"maximum": limits.MAX_GAPS}}
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "gapsmt",
            "version": __version__,
            "description": "LibreTranslate's API, and derivations. Fields may go in the query too.",
        },
        "paths": {
            "/translate": _post(
                "Translate a text or a list of texts",
                text | pair | formats,
                _object(translation, required=["translatedText"]),
            ),
            "/derivations": _post(
                "Translate, and show how",
                text | pair | gaps,
                _object({"derivations": _list(_derivation())}),
            ),
            "/detect": _post("Tell which served language a text is in", text, _list(detection)),
            "/languages": _get("List the languages and their targets", languages),
            "/frontend/settings": _get("Settings for clients", _settings(_object(language))),
            "/health": _get("Check that the server is up", _object({"status": {"const": "ok"}})),
        },
    }


def _request_fields() -> tuple[Schema, Schema]:
    text = {
        "q": _one_or_list(_STRING) | {"description": "The text; in JSON, also a list of texts"},
        "api_key": _STRING,
    }
    pair = {
        "source": _STRING | {"description": "A code from /languages, or auto"},
        "target": _STRING,
        "alternatives": _COUNT | {"maximum": limits.ALTERNATIVES, "default": 0},
    }
    return text, pair


def _derivation() -> Schema:
    segment = _object({"source_positions": _list(_COUNT), "target_positions": _list(_COUNT)})
    return _object(
        {
            "line": _COUNT,
            "translation": _STRING,
            "score": _NUMBER,
            "features": {"type": "object", "additionalProperties": _NUMBER},
            "segments": _list(segment),
            "source_tokens": _list(_STRING),
            "target_tokens": _list(_STRING),
        }
    )


def _settings(language: Schema) -> Schema:
    return _object(
        dict.fromkeys(["apiKeys", "keyRequired", "filesTranslation", "suggestions"], _BOOLEAN)
        | {
            "charLimit": _COUNT,
            "frontendTimeout": _COUNT,
            "language": _object({"source": language, "target": language}),
            "supportedFilesFormat": _list(_STRING),
        }
    )


def _get(summary: str, answer: Schema) -> Schema:
    return {"get": {"summary": summary, "responses": {"200": _response("The answer", answer)}}}


def _post(summary: str, fields: Schema, answer: Schema) -> Schema:
    body = _object(fields, [name for name in ("q", "source", "target") if name in fields])
    error = _object({"error": _STRING})
    errors = {status: _response(meaning, error) for status, meaning in _ERRORS.items()}
    operation = {
        "summary": summary,
        "requestBody": {"content": {kind: {"schema": body} for kind in _BODY_TYPES}},
        "responses": {"200": _response("The answer", answer), **errors},
    }
    return {"post": operation}


def _response(meaning: str, schema: Schema) -> Schema:
    return {"description": meaning, "content": {"application/json": {"schema": schema}}}


def _object(properties: Schema, required: list[str] | None = None) -> Schema:
    return {"type": "object", "properties": properties, "required": required or list(properties)}


def _list(item: Schema) -> Schema:
    return {"type": "array", "items": item}


def _one_or_list(item: Schema) -> Schema:
    return {"anyOf": [item, _list(item)]}
