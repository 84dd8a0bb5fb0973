"""From a sentence of tokens to the ids that the search takes, and from its ids back to words."""

from collections.abc import Sequence

from gapsmt.corpus.vocabulary import GAP, UNKNOWN, Vocabulary
from gapsmt.decoder.batch import Forced, Request
from gapsmt.store.stored import TextPart
from gapsmt.support.storage import damaged
from gapsmt.text.prepared import Sentence
from gapsmt.translation.imposed_terms import Imposed


class OpenVocabulary:
    """The target vocabulary, continued with ids for the unknown words of one batch."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary, self._size = vocabulary, len(vocabulary)
        self._ids: dict[str, int] = {}
        self._words: list[str] = []

    def ids(self, words: Sequence[str]) -> list[int]:
        known = zip(words, map(self._vocabulary.id, words), strict=True)
        return [self._added(word) if word_id == UNKNOWN else word_id for word, word_id in known]

    def words(self, ids: Sequence[int]) -> list[str]:
        size, known = self._size, self._vocabulary.word
        try:
            return [known(each) if each < size else self._words[each - size] for each in ids]
        except (IndexError, UnicodeDecodeError):
            raise damaged("The model", "has a damaged word") from None

    def _added(self, word: str) -> int:
        if word not in self._ids:
            self._ids[word] = self._size + len(self._words)
            self._words.append(word)
        return self._ids[word]


def request_of(
    sentence: Sentence, text: TextPart, target: OpenVocabulary, terms: Sequence[Imposed] = ()
) -> Request:
    forced = [
        Forced(positions, [GAP if word is None else target.ids([word])[0] for word in words])
        for term in terms
        for positions, words in term.parts()
    ]
    words = list(map(text.source.id, sentence.tokens))
    return Request(words, target.ids(sentence.tokens), forced, sentence.walls)
