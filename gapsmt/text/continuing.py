"""Joining what a translator has typed to the rest of a whole translation.

The two have the same words so far, but may differ in case, spaces, quotation marks and markup. The
typed text never changes.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gapsmt.text.codec import TextCodec
from gapsmt.text.prepared import Markup, PreparedLine, Role

_QUOTES = str.maketrans("’‘‚‹›“”„«»", "'''''" + '"""""')
_LINE_BREAK = re.compile("[\n\r\v\f\x1c-\x1e\x85\u2028\u2029]")
_LETTERS, _NEXT_WORD = re.compile(r"[^\W\d_]+"), re.compile(r"[\w'’-]+")
_INLINE = Role.OPENING, Role.CLOSING, Role.ACCELERATOR
_LEAST_LETTERS = 4  # that must be typed of an address, say, before it is taken for one
_WINDOW = 60  # the letters that are aligned, where the two texts differ

Edit = tuple[int, int, str]
"""Other text in place of that from one offset up to another."""


class _Letter(NamedTuple):
    """A character of a word, folded; or a whole protected item, as its class."""

    key: str
    start: int
    end: int


def folded(text: str) -> str:
    return unicodedata.normalize("NFD", text).casefold().translate(_QUOTES)


class Typed:
    """The start of a translation of `source`."""

    def __init__(self, prefix: str, source: PreparedLine, codec: TextCodec) -> None:
        self._source, self._codec = source, codec
        self.text = prefix + _rest_of_item(prefix, source)
        # A pair that is still open would not be read as markup, so the source's is taken out first.
        plain, self._markup = _LINE_BREAK.sub(" ", self.text), Counter[str]()
        inline = (_text_of(each, source) for each in source.markup if each.role in _INLINE)
        for text in sorted(inline, key=len, reverse=True):
            self._markup[text] += text in plain
            plain = plain.replace(text, "", 1)
        self.line = codec.prepare_target(plain, source.text)
        """Its tokens, as one sentence or none."""
        self._markup.update(_text_of(each, self.line) for each in self.line.markup)

    def agrees_with(self, whole: str) -> bool:
        """Whether a translation starts so, but for case and the kind of spaces and quotes."""
        own, other = (re.sub(r"\s+", " ", folded(each).lstrip()) for each in (self.text, whole))
        return f"{other} ".startswith(own)

    def continued(self, whole: str) -> str:
        """The typed text, and then what a translation has after the same words."""
        if whole.startswith(self.text):
            return whole
        line = self._codec.prepare_target(whole, self._source.text)
        own, letters = list(_letters(self.line)), list(_letters(line))
        count = _aligned_length([each.key for each in own], [each.key for each in letters])
        is_inside = count and letters[count - 1].key == own[-1].key and self.line.text[-1].strip()
        if not is_inside and self._codec.mode != "characters":
            ends = {end for each in line.sentences for _, end in each.spans}
            while count and letters[count - 1].end not in ends:  # never offer half a word
                count -= 1
        cut = letters[count - 1].end if count else 0
        word = _LETTERS.match(whole, cut) if self.text[-1:].isalpha() else None
        end = word.end() if word else cut  # of the word that is half typed
        following = next((each.start for each in letters if each.start >= end), len(whole))
        edits = [*self._markup_edits(line, end, following), *self._item_edits(line, cut)]
        if self.line.text[-1:].isspace():
            edits += ((at, at + 1, "") for at in _spaces(line, cut, following))
        elif end > cut and all(map(str.isupper, self.line.text[-2:].rjust(2))):
            edits.append((cut, end, whole[cut:end].upper()))
        parts = [self.text]
        for start, stop, text in sorted(edits, key=lambda edit: edit[:2]):
            parts += whole[cut:start], text
            cut = max(cut, stop)
        return "".join(parts) + whole[cut:]

    def _markup_edits(self, line: PreparedLine, cut: int, following: int) -> Iterator[Edit]:
        """Markup that is typed is not repeated, and a pair is either whole or left out.

        `following` is where the first word after the cut starts.
        """
        unused, typed = self._markup.copy(), set()
        for each in line.markup:
            if unused[_text_of(each, line)] > 0:
                unused[_text_of(each, line)] -= 1
                typed.add(each.start)
        pieces = {each.start: each for each in line.markup}
        for start, each in pieces.items():
            text, other = _text_of(each, line), pieces.get(each.partner)
            if start in typed:
                yield start, each.end, ""
            elif other and other.start in typed and each.role is Role.CLOSING and start < following:
                is_empty = self.text.rstrip().endswith(_text_of(other, line))
                word = _NEXT_WORD.match(line.text, following)
                place = word.end() if is_empty and word else cut
                yield from ((start, each.end, ""), (place, place, text))
            elif other and each.role is Role.OPENING and start < cut <= other.start:
                if other.start < following:  # it would be empty
                    yield other.start, other.end, ""
                else:
                    yield following, following, text

    def _item_edits(self, line: PreparedLine, cut: int) -> Iterator[Edit]:
        """The search sees a number as its class, so it may take the typed one for another."""
        typed = Counter(self.line.text[start:end] for _, start, end in _items(self.line))
        passed = defaultdict[str, list[str]](list)
        for kind, start, end in _items(line):
            text = line.text[start:end]
            typed[text] -= 1
            if start < cut and typed[text] < 0:
                passed[kind].append(text)
            elif start >= cut and typed[text] >= 0 and passed[kind]:
                yield start, end, passed[kind].pop(0)


def _text_of(markup: Markup, line: PreparedLine) -> str:
    return line.text[markup.start : markup.end]


def _items(line: PreparedLine) -> Iterator[_Letter]:
    for sentence in line.sentences:
        yield from (_Letter(sentence.kinds[at], *sentence.spans[at]) for at in sentence.protected)


def _rest_of_item(prefix: str, source: PreparedLine) -> str:
    """What is missing of a tag, placeholder or number of the source that is half typed."""
    markup = [_text_of(each, source).strip() for each in source.markup]
    items = [source.text[start:end] for _, start, end in _items(source)]
    best, rest = 0, ""
    for item, count in Counter(markup + items).items():
        for size in range(best + 1, len(item)) if prefix.count(item) < count else ():
            is_apart = item in markup or not prefix[-size - 1 : -size].isalnum()
            is_sure = size >= _LEAST_LETTERS or not item[:size].isalpha()
            if is_apart and is_sure and prefix.endswith(item[:size]):
                best, rest = size, item[size:]
    return "" if any(len(each) > best and prefix.endswith(each) for each in markup) else rest


def _letters(line: PreparedLine) -> Iterator[_Letter]:
    """Spaces and markup are left out."""
    hidden = {at for each in line.markup for at in range(each.start, each.end)}
    items = {item.start: item for item in _items(line)}
    for start, end in (span for sentence in line.sentences for span in sentence.spans):
        if start in items:
            yield items[start]
            continue
        for at in range(start, end):
            if at not in hidden and not line.text[at].isspace():
                yield from (_Letter(key, at, at + 1) for key in folded(line.text[at]))


def _spaces(line: PreparedLine, start: int, end: int) -> Iterator[int]:
    hidden = {at for each in line.markup_in(start, end) for at in range(each.start, each.end)}
    return (at for at in range(start, end) if line.text[at].isspace() and at not in hidden)


def _aligned_length(typed: Sequence[str], whole: Sequence[str]) -> int:
    """The length of the start of `whole` that is nearest to `typed`, by edit distance."""
    size = len(typed)
    if whole[:size] == typed:
        return size
    first = min(max(size - 2 * _WINDOW, 0), len(whole))
    window = whole[first : size + _WINDOW]
    # If only the end of `typed` is compared, it may start anywhere.
    row = [at * (size <= _WINDOW) for at in range(len(window) + 1)]
    for letter in typed[-_WINDOW:]:
        above, row = row, [row[0] + 1]
        for at, other in enumerate(window):
            row.append(min(above[at] + (letter != other), above[at + 1] + 1, row[at] + 1))
    return first + min(range(len(row)), key=lambda at: (row[at], abs(first + at - size)))
