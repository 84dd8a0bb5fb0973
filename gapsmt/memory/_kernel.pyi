from collections.abc import Sequence

from gapsmt.corpus.sentences import Sentences
from gapsmt.memory.indexed import IndexedCorpus
from gapsmt.memory.indexed_text import IndexedText
from gapsmt.support.arrays import Float64s, Int32s, Int64s, UInt32s

def suffix_array(text: IndexedText, first: int) -> UInt32s: ...
def sort_by_word(text: IndexedText) -> UInt32s: ...
def find_words(text: IndexedText, words: Int32s) -> UInt32s: ...
def read_linked(text: IndexedText, sentence: int) -> tuple[list[int], list[int]]: ...
def ties(corpus: IndexedCorpus, source: Sequence[int], words: Sequence[int]) -> list[int]: ...

class Matches:
    def __init__(
        self,
        corpora: tuple[IndexedCorpus, ...],
        sentences: Sentences,
        count: int,
        least_similarity: float,
        most_places: int,
        concordance: IndexedCorpus,
    ) -> None: ...
    def __getitem__(self, sentence: int, /) -> list[tuple[float, int, int]]:
        """Rows of (similarity, corpus, pair), best first."""
    def counts(self) -> Int64s: ...
    def features(self, translations: Sentences, sentences: Int64s) -> Float64s:
        """Rows of (distance, words, bigrams), given the sentence that each translation is of."""
