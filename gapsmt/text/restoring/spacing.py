"""The spaces between the pieces of a translated sentence, from the nearest evidence.

That is the source, for what comes out as it went in; then what the corpus does where its sources
are typed alike; then the source's own spaces; and last, the habits of the language.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

from gapsmt.text.prepared import PreparedLine, Sentence
from gapsmt.text.restoring.contexts import (
    IS_UNSPACED,
    LEFT,
    RIGHT,
    SourceSpaces,
    contexts,
    script_of,
)
from gapsmt.text.restoring.style import Style
from gapsmt.text.restoring.tracing import Piece
from gapsmt.text.tokenising.tokens import (
    CLASSES,
    CLITIC,
    CLOSERS,
    MARK,
    NUMBER,
    OPENERS,
    QUOTES,
    SENTENCE_ENDS,
    TAG,
    WORD,
)

# Each language spaces these in its own way. Other symbols keep the spaces that they came with.
_CONVENTIONAL = QUOTES | SENTENCE_ENDS | {*",;:%$€£¥…¿¡、，：；", "..."}
_CURRENCIES = frozenset("$€£¥")
_FULL_WIDTH = frozenset("、。，：；！？（）「」『』【】《》")


class Spacer:
    def __init__(
        self, pieces: Sequence[Piece], line: PreparedLine, sentence: Sentence, style: Style
    ) -> None:
        self._pieces, self._line, self._sentence, self._style = pieces, line, sentence, style

    def spaces(self) -> list[str]:
        """One between each piece and the next."""
        return [
            " "
            if left.kind == right.kind == WORD
            and left.position is None
            and left.word < "\u2e80" > right.word
            else self._between(gap, left, right)
            for gap, (left, right) in enumerate(pairwise(self._pieces), 1)
        ]

    @cached_property
    def _source(self) -> SourceSpaces:
        line, sentence = self._line, self._sentence
        if line.markup or "&" in line.text_of(sentence):
            gaps = [line.without_markup(a, b) for (_, a), (b, _) in pairwise(sentence.spans)]
            spaces = [" ", *(gap if gap in "\xa0\u202f" else " " for gap in gaps), " "]
            return SourceSpaces(sentence.literals, sentence.kinds, spaces)
        return SourceSpaces.of(line.text, sentence.literals, sentence.kinds, sentence.spans)

    def _between(self, gap: int, left: Piece, right: Piece) -> str:
        if _leans(left, RIGHT) or _leans(right, LEFT):
            return ""
        if right.position and self._ends_plainly(left, right, right.position):
            return self._style.contexts.get(
                f"{WORD} {right.word}+_", self._style.space_before(right.word, WORD)
            )
        typed = self._as_typed(gap)
        if typed is not None and (MARK not in (left.kind, right.kind) or self._is_code(gap)):
            return typed
        is_added_quote = left.word in ("”", "’") and left.position is None
        stands_apart = is_added_quote or left.word == "%"  # "50 %du" would hold a placeholder
        if stands_apart and right.kind == WORD and script_of(right.word) == WORD:
            return " " if typed is None else typed
        if typed == "" and right.kind == TAG:
            return typed
        if typed == "" and left.word in _CURRENCIES and right.kind == NUMBER:
            return self._style.spaces.get(f"{left.word} {NUMBER}", typed)
        for context in contexts(self._described(left), self._described(right)):
            learnt = self._style.contexts.get(context)
            if learnt or (learnt == "" and not self._needs_space(left, right)):
                return learnt
        if typed is not None and not any(map(self._is_conventional, (left, right))):
            return typed
        if (left.word in SENTENCE_ENDS and right.word in SENTENCE_ENDS) or _is_chinese(left, right):
            return ""
        wishes = self._wish(left, RIGHT, right), self._wish(right, LEFT, left)
        return "" if "" in wishes else max(wishes)  # a no-break space sorts after a plain one

    def _ends_plainly(self, left: Piece, right: Piece, position: int) -> bool:
        """A short cut for the commonest gap: before the full stop that ends both sentences."""
        sentence = self._sentence
        is_plain = left.kind == sentence.kinds[position - 1] == WORD and left.word < "\u2e80"
        is_tied = sentence.spans[position - 1][1] == sentence.spans[position][0]
        return is_plain and is_tied and right.word == "." and position + 1 == len(sentence.spans)

    def _as_typed(self, gap: int) -> str | None:
        """The source's space, if the pieces on both sides of a gap were neighbours there too."""
        if not 0 < gap < len(self._pieces):
            return None
        left, right = self._pieces[gap - 1].position, self._pieces[gap].position
        return self._source.spaces[right] if right and left == right - 1 else None

    def _is_code(self, gap: int) -> bool:
        """Whether a gap is inside something like `a:b` or `,?]` that has come through whole."""
        left, right = self._pieces[gap - 1 : gap + 1]
        if self._as_typed(gap):
            return False
        if left.kind == right.kind and (right.word not in ";:!?%" or left.word in ",([{/|=<*"):
            return True
        first, last = gap, gap
        while self._pieces[first - 1].kind == MARK:
            if self._as_typed(first := first - 1) != "":
                return False
        while self._pieces[last].kind == MARK:
            if self._as_typed(last := last + 1) != "":
                return False
        return True

    def _needs_space(self, left: Piece, right: Piece) -> bool:
        """After the punctuation of a sentence, an item that had a space before it has one again."""
        if left.word not in ".,;:" or right.kind not in CLASSES or right.position is None:
            return False
        return bool(self._source.space(right.position, LEFT))

    def _described(self, piece: Piece) -> tuple[str, str, str]:
        has_ties = piece.position is not None and piece.kind not in (WORD, NUMBER)
        return piece.word, piece.kind, self._source.ties(piece.position or 0) if has_ties else ""

    def _wish(self, piece: Piece, side: int, neighbour: Piece) -> str:
        """Each of two neighbours asks for a space or for none; none wins."""
        if (
            piece.position is not None
            and (kept := self._kept(piece, piece.position, side)) is not None
        ):
            return kept
        if piece.kind != MARK or piece.word in QUOTES:
            return " "
        usual = self._style.space_before if side == LEFT else self._style.space_after
        return usual(piece.word, neighbour.kind)

    def _kept(self, piece: Piece, position: int, side: int) -> str | None:
        """The space that an item or a symbol keeps on one side, if the source settles it."""
        source = self._source
        if piece.kind in (WORD, CLITIC, NUMBER):
            return None
        if piece.word in ("...", "…") and source.space(position, side):
            return " "
        if self._is_conventional(piece):
            is_followed = side == RIGHT and position + 1 < len(source.words)
            return (
                " "
                if is_followed and piece.word in ".,;:" and source.space(position, side)
                else None
            )
        if source.space(position, side):
            return None if piece.word in OPENERS or piece.word in CLOSERS else " "
        is_beside_text = source.kinds[position + side] not in (MARK, CLITIC)
        return "" if is_beside_text and source.touches_text(position, side) else None

    def _is_conventional(self, piece: Piece) -> bool:
        """Whether this is punctuation of the sentence, and not inside something like `a:b`."""
        if piece.word not in _CONVENTIONAL or piece.position is None:
            return False
        ties = self._source.ties(piece.position)
        starts_word = ties == "_+" and piece.word in ".:!"  # .profile, :name
        return not piece.word.isascii() or not (ties == "++" or starts_word)


def _leans(piece: Piece, side: int) -> bool:
    """Clitics touch their word. A quotation mark's glyph holds any space inside it."""
    if piece.kind == CLITIC:
        return piece.word[0 if side == LEFT else -1] == "'"
    return piece.kind == MARK and piece.word in ("”’" if side == LEFT else "“‘")


def _is_chinese(left: Piece, right: Piece) -> bool:
    """Whether Chinese or Japanese would have no space here. Beside a Latin word, usage varies."""
    if left.word in _FULL_WIDTH or right.word in _FULL_WIDTH:
        return True
    unspaced = bool(IS_UNSPACED(left.word[-1:])), bool(IS_UNSPACED(right.word))
    other = right if unspaced[0] else left
    return all(unspaced) or (any(unspaced) and (other.kind == NUMBER or other.word in QUOTES))
