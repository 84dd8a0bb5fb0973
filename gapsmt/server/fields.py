"""The fields of a request, checked as a route asks for them."""

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from starlette.exceptions import HTTPException

from gapsmt.server import limits
from gapsmt.support.errors import GapsmtError


def invalid(problem: str) -> HTTPException:
    return HTTPException(400, f"Invalid request: {problem}")


def too_long(what: str, size: int, limit: int, fix: str) -> HTTPException:
    return invalid(f"{what} ({size}) exceeds text limit ({limit}). {fix}")


@contextmanager
def refusing() -> Iterator[None]:
    """Pass on what the library says about the client's input."""
    try:
        yield
    except GapsmtError as error:
        raise HTTPException(400, str(error)) from None


def check_lines(lines: Iterable[str]) -> None:
    if (longest := max(map(len, lines), default=0)) > limits.LINE_CHARACTERS:
        raise too_long("a line", longest, limits.LINE_CHARACTERS, "Break it between sentences.")


class Upload(NamedTuple):
    name: str
    data: bytes


@dataclass(frozen=True)
class Fields:
    """Fields that no route knows are ignored, since clients send some for other servers."""

    values: Mapping[str, object]
    headers: Mapping[str, str]

    def string(self, name: str, default: str | None = None) -> str:
        value = self.values.get(name)
        if value in (None, ""):
            if default is None:
                raise invalid(f"missing {name} parameter")
            return default
        return _text(value, name)

    def line(self, name: str, default: str | None = None) -> str:
        """A text that the model takes whole."""
        check_lines([text := self.string(name, default)])
        return text

    def number(self, name: str, most: int) -> int | None:
        """As in LibreTranslate, a negative number counts as 0."""
        value = self.values.get(name)
        if value in (None, ""):
            return None
        try:
            number = int(str(value))
        except ValueError:
            raise invalid(f"{name} parameter is not a number") from None
        if number > most:
            raise invalid(f"{name} parameter must be <= {most}")
        return max(number, 0)

    def is_true(self, name: str) -> bool:
        return str(self.values.get(name)).lower() in ("true", "1")

    @property
    def is_list(self) -> bool:
        return isinstance(self.values.get("q"), list)

    def texts(self) -> list[str]:
        """`q`, which is one text or a list of them."""
        given = self.values.get("q")
        if not given:
            raise invalid("missing q parameter")
        if isinstance(given, list) and len(given) > limits.TEXTS:
            raise too_long("the list", len(given), limits.TEXTS, "Send it in parts.")
        texts = [_text(each, "q") for each in (given if isinstance(given, list) else [given])]
        if (size := sum(map(len, texts))) > limits.TEXT_CHARACTERS:
            raise too_long("request", size, limits.TEXT_CHARACTERS, "Send it in parts.")
        return texts

    def upload(self) -> Upload:
        if not isinstance(upload := self.values.get("file"), Upload):
            raise invalid("missing file parameter")
        return upload

    def strings(self, name: str) -> list[str | None]:
        return [each if each is None else _text(each, name) for each in self._list(name)]

    def numbers(self, name: str) -> list[int]:
        given = self._list(name)
        if len(numbers := [each for each in given if isinstance(each, int)]) < len(given):
            raise invalid(f"{name} parameter is not a list of numbers")
        return numbers

    def _list(self, name: str) -> list[object]:
        """A form has no lists, so its field holds one in JSON."""
        try:
            if isinstance(given := json.loads(self.string(name, "[]")), list):
                return given
        except (ValueError, RecursionError):
            pass
        raise invalid(f"{name} parameter is not a list in JSON")

    def root_url(self) -> str:
        """The server's address as the client knows it, through any reverse proxy."""

        def forwarded(name: str, default: str) -> str:
            return self.headers.get(f"x-forwarded-{name}", default).partition(",")[0].strip()

        host = forwarded("host", self.headers.get("host", "localhost"))
        return f"{forwarded('proto', 'http')}://{host}{forwarded('prefix', '').rstrip('/')}"


def _text(value: object, name: str) -> str:
    if not isinstance(value, str):
        raise invalid(f"{name} parameter is not text")
    try:
        value.encode()
    except UnicodeEncodeError:
        raise invalid(f"{name} parameter holds half of a surrogate pair") from None
    return value
