"""The public face of a model's memory: the concordance, the nearest pairs, and export."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from numbers import Real

from rapidfuzz.distance import Levenshtein

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import GAP, UNKNOWN
from gapsmt.files.blocks import StrPath
from gapsmt.memory.examples import Example
from gapsmt.memory.fuzzy import find_matches
from gapsmt.store.corpora import Corpora
from gapsmt.store.stored import StoredModel
from gapsmt.support.arguments import check_counts, checked_lines
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import log
from gapsmt.support.storage import damage_reported
from gapsmt.text.prepared import one_line

_FEW_SPELLINGS = 8
_MOST_PLACES = 2000
_COPIES = 20
"""`match` looks for this many times its limit, since a corpus may have many copies of a pair."""


class Memory:
    """The pairs that a model was trained on or has learnt. Get one from `Model.memory`.

    It has a length, and iterating over it gives each (source, target) as it was typed.
    """

    def __init__(self, _stored: StoredModel) -> None:
        self._corpora, self._text = Corpora(_stored), _stored.text
        self._gap_width = _stored.manifest.bank_layout.source_gap_width

    def __len__(self) -> int:
        return len(self._corpora.memory)

    def __iter__(self) -> Iterator[tuple[str, str]]:
        return iter(self._corpora.memory)

    def search(self, phrase: str, *, limit: int = 20, gap: str = "◇") -> list[Example]:
        """The pairs whose source holds a phrase, in any case, with its translation marked.

        The word `gap` stands for any one word, as in the bank. Learnt pairs come first, the
        latest first; then the shortest.
        """
        check_counts(1, limit=limit)
        words, items = self._phrase(one_line(checked_lines([phrase])[0]), gap)
        if not words:
            raise GapsmtError("The phrase has no word, and markup is not searched. Give a word.")
        if [GAP] in (words[0], words[-1]):
            raise GapsmtError(f"Give a phrase that starts and ends with a word, not with {gap}.")
        with damage_reported():
            examples = self._corpora.holding(self._spellings(words), self._gap_width, items)
            return _distinct((x for x in examples if not items or self._marks(x, items)), limit)

    def match(self, sentence: str, *, limit: int = 5, threshold: float = 0.5) -> list[Example]:
        """The pairs whose sources are nearest, best first, with the words that differ marked.

        A score is 1 less the edit distance in tokens over the greater length; it is at least
        `threshold`. Numbers and placeholders count as equal, and markup does not count.
        """
        check_counts(1, limit=limit)
        if not (isinstance(threshold, Real) and 0 <= threshold <= 1):
            raise GapsmtError(f"threshold is {threshold!r}. Give a score from 0 to 1.")
        tokens = self._text.codec.source_tokens(one_line(checked_lines([sentence])[0]))
        words, corpora = list(map(self._text.source.id, tokens)), self._corpora.indexed
        matches = find_matches(
            corpora,
            Sentences.of([words]),
            count=min(_COPIES * limit, len(self)),
            least_similarity=max(threshold, 1e-9),
            most_places=_MOST_PLACES,
        )

        def example(score: float, corpus: int, pair: int) -> Example:
            edits = Levenshtein.editops(corpora[corpus].source[pair].tolist(), words)
            differing = [edit.src_pos for edit in edits if edit.tag != "insert"]
            return self._corpora.example(corpus, pair, differing, score)

        with damage_reported():
            return _distinct((example(*each) for each in matches[0]), limit)

    def export(self, path: StrPath) -> int:
        """Write the pairs as TMX, but for those with an empty side, and count them."""
        from gapsmt.memory.tmx import write_tmx

        codec = self._text.codec
        languages = codec.source_lang or "qaa", codec.target_lang or "qab"
        if not (codec.source_lang and codec.target_lang):
            log.warning(
                "The model does not name its languages, so the file has %s and %s. To name them, "
                "train with --source-lang and --target-lang.",
                *languages,
            )
        return write_tmx(path, self, languages)

    def _phrase(self, phrase: str, gap: str) -> tuple[list[list[int]], list[str]]:
        """The ids that each token may have in the corpus; and the numbers and placeholders."""
        codec = self._text.codec
        words: list[list[int]] = []
        items: list[str] = []
        for is_gap, run in groupby(phrase.split(), gap.__eq__):
            if is_gap:
                words += [[GAP] for _ in run]
            elif (line := codec.prepare(" ".join(run))).sentences:
                whole = codec.joined(line.sentences)[0]
                words += map(self._ids, whole.tokens, whole.literals)
                items += (line.text[slice(*whole.spans[at])] for at in whole.protected)
        return words, items

    def _ids(self, token: str, literal: str) -> list[int]:
        """The ids of a word in any case. Its forms grow by a letter while some word starts so."""
        source, starts = self._text.source, [""]
        for letter in literal:
            cases = dict.fromkeys([letter, letter.lower(), letter.upper()])
            longer = (start + each for start in starts for each in cases)
            starts = [each for each in longer if len(source.starting_with(each))]
        forms = token, *starts, literal.lower(), literal.upper()
        return [each for each in dict.fromkeys(map(source.id, forms)) if each != UNKNOWN]

    def _spellings(self, words: list[list[int]]) -> list[list[int]]:
        """The ways to choose an id for each token; of many, only those that the corpus has."""
        phrases: list[list[int]] = [[]]
        for ids in words:
            phrases = [[*phrase, each] for phrase in phrases for each in ids]
            if len(ids) > 1 and len(phrases) > _FEW_SPELLINGS:
                phrases = [each for each in phrases if self._corpora.has(each, self._gap_width)]
        return phrases

    def _marks(self, example: Example, items: list[str]) -> bool:
        """Whether the marked words have these numbers and placeholders, and not others."""
        sentences = self._text.codec.prepare(example.source).sentences
        spans = (each.spans[at] for each in sentences for at in each.protected)
        return items == [
            example.source[start:end]
            for start, end in spans
            if any(first <= start < last for first, last in example.source_spans)
        ]


def _distinct(examples: Iterable[Example], limit: int) -> list[Example]:
    found: dict[tuple[str, str], Example] = {}
    for example in examples:
        found.setdefault((example.source, example.target), example)
        if len(found) == limit:
            break
    return list(found.values())
