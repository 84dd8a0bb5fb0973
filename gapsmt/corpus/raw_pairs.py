"""Sentence pairs as they were typed, compressed in blocks so that any one is quick to read."""

import hashlib
import zlib
from collections.abc import Iterable, Iterator
from itertools import chain, islice

_BLOCK_PAIRS = 256
_SEPARATOR = b"\xff"  # no UTF-8 holds it


class RawPairs:
    def __init__(self) -> None:
        self._blocks: list[bytes] = []

    def keep(self, pairs: Iterable[tuple[str, str]]) -> Iterator[tuple[str, str]]:
        """Pass the pairs on, and keep a copy."""
        pairs = iter(pairs)
        while block := list(islice(pairs, _BLOCK_PAIRS)):
            texts = (text.encode("utf-8", "surrogatepass") for text in chain.from_iterable(block))
            self._blocks.append(zlib.compress(_SEPARATOR.join(texts), 1))
            yield from block

    def digest(self) -> str:
        return hashlib.sha256(b"".join(self._blocks)).hexdigest()[:16]

    def __getitem__(self, number: int) -> tuple[str, str]:
        block, at = divmod(number, _BLOCK_PAIRS)
        texts = zlib.decompress(self._blocks[block]).split(_SEPARATOR)[2 * at : 2 * at + 2]
        source, target = (text.decode("utf-8", "surrogatepass") for text in texts)
        return source, target
