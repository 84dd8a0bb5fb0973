"""Moses's escapes, and the tokenised text of a model that came from Moses."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, ClassVar, Self

from gapsmt.corpus.vocabulary import Vocabulary
from gapsmt.text.codec import Mode, TextCodec
from gapsmt.text.prepared import PreparedLine

_MOSES = {
    "&": "&amp;",
    "|": "&#124;",
    "<": "&lt;",
    ">": "&gt;",
    "'": "&apos;",
    '"': "&quot;",
    "[": "&#91;",
    "]": "&#93;",
}
# Moses has no way to write these, which would divide a word or a line, or drive a terminal.
_INVISIBLE = {chr(code): f"&#{code};" for code in (*range(0x21), *range(0x7F, 0xA0), 0xFEFF)}
_OBSOLETE = {"&bar;": "|", "&bra;": "[", "&ket;": "]"}

_ESCAPES = str.maketrans(_MOSES | _INVISIBLE)
_MEANINGS = {escaped: plain for plain, escaped in (_MOSES | _INVISIBLE).items()} | _OBSOLETE
_ENTITY = re.compile(r"&#?\w+;")


def escape(word: str) -> str:
    return word.translate(_ESCAPES)


def unescape(word: str) -> str:
    if "&" not in word:
        return word
    return _ENTITY.sub(lambda entity: _MEANINGS.get(entity[0], entity[0]), word)


def unescape_distinct(spellings: Sequence[str]) -> list[str]:
    """Distinct spellings as distinct words: if `&` is among them, `&amp;` stays as it is."""
    words: dict[str, str] = {}
    taken: set[str] = set()
    for spelling in sorted(spellings, key=len):
        word = unescape(spelling)
        words[spelling] = spelling if word in taken else word
        taken.add(words[spelling])
    return [words[spelling] for spelling in spellings]


class MosesCodec(TextCodec):
    """Tokenised text that may be escaped or not. A token that the model knows is left as it is."""

    mode: ClassVar[Mode] = "moses"

    def __init__(self, source_words: Iterable[str] = (), target_words: Iterable[str] = ()) -> None:
        super().__init__()
        self._source_kept = {word for word in source_words if unescape(word) != word}
        self._target_kept = {word for word in target_words if unescape(word) != word}

    def source_tokens(self, line: str) -> list[str]:
        return _plain_tokens(line, self._source_kept)

    def target_tokens(self, line: str) -> list[str]:
        return _plain_tokens(line, self._target_kept)

    def pair_tokens(self, source: str, target: str) -> tuple[list[str], list[str]]:
        return self.source_tokens(source), self.target_tokens(target)

    def literal_tokens(self, text: str) -> list[str]:
        return self.source_tokens(text)

    def prepare(self, line: str) -> PreparedLine:
        prepared = super().prepare(line)
        if "&" not in line:
            return prepared
        tokens = self.source_tokens(line)
        return PreparedLine(line, [prepared.sentences[0]._replace(tokens=tokens, literals=tokens)])

    def only_splits(self, line: str) -> bool:
        return "&" not in line

    def _save_learnt(self, folder: Path) -> dict[str, Any]:
        return {"kept": [sorted(self._source_kept), sorted(self._target_kept)]}

    @classmethod
    def load(cls, folder: Path, settings: dict[str, Any], words: Vocabulary) -> Self:
        return cls(*settings["kept"])


def _plain_tokens(line: str, kept: set[str]) -> list[str]:
    return [token if token in kept else unescape(token) for token in line.split()]
