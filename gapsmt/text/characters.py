"""The codec for raw text by characters. docs/guide/spelling.md has the rules."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any, Self

import numpy as np

from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.languages import base_language
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import Numbering, Vocabulary
from gapsmt.support.worker import NO_WORKER, Worker
from gapsmt.text.codec import Pairs, Translations
from gapsmt.text.prepared import Lexicon, PreparedLine, Sentence, TargetToken, TermToken
from gapsmt.text.raw import RawCodec, spell_lone_numbers, term_tokens_of, unsplit
from gapsmt.text.restoring.characters import CharacterWriter
from gapsmt.text.tokenising.characters import Alphabet, alphabets_of
from gapsmt.text.tokenising.splitting import split
from gapsmt.text.tokenising.tokenizer import Tokenizer
from gapsmt.text.tokenising.tokens import NUMBER, SPACE, Rules

_SAMPLE_PAIRS = 5000
_FEW_SPACES = 0.01  # for each line
_PLAIN = Alphabet(Tokenizer(Rules(characters=True)))


class CharacterCodec(RawCodec):
    """Raw text as characters, each with its combining marks. Case and spaces are translated too.

    With a `margin`, each sentence stands between boundary marks. A mark is SPACE, so a word looks
    the same wherever it is in a line. `prepare` leaves them out, and `with_margins` adds them.
    """

    mode = "characters"
    _writer: CharacterWriter

    def __init__(
        self,
        source_lang: str | None = None,
        target_lang: str | None = None,
        alphabets: Sequence[Alphabet] = (_PLAIN, _PLAIN),
        *,
        margin: int = 0,
        by_word: bool = False,
    ) -> None:
        super().__init__(source_lang, target_lang)
        self._source, self._target = alphabets
        rules = self._target.tokenizer.rules
        self.version, self.margin = rules.version, margin
        self._by_word = by_word
        """Whether each word of a line is a sentence, since the model knows only single words."""
        self._writer = CharacterWriter(rules, self._target.is_spaced, bool(self._target.letters))

    @classmethod
    def learn(
        cls,
        pairs: Pairs,
        source_lang: str | None = None,
        target_lang: str | None = None,
        worker: Worker = NO_WORKER,
    ) -> tuple[Self, Corpus]:
        pairs = iter(pairs)
        sample = list(islice(pairs, _SAMPLE_PAIRS))
        first = cls(source_lang, target_lang, alphabets_of(sample))
        whole = Corpus.of(first.pair_tokens(*pair) for pair in chain(sample, pairs))
        source, sources, source_words = first._source.fitted(whole.source, whole.source_vocabulary)
        target, targets, target_words = first._target.fitted(whole.target, whole.target_vocabulary)
        corpus = Corpus(sources, targets, source_words, target_words)
        return cls(source_lang, target_lang, (source, target)), corpus

    def with_boundary_marks(self, corpus: Corpus) -> tuple[Self, Corpus]:
        """A codec with a margin, and this codec's corpus as that one would read it."""
        sources, source_words = _between_marks(corpus.source, corpus.source_vocabulary)
        targets, target_words = _between_marks(corpus.target, corpus.target_vocabulary)
        spaces = np.count_nonzero(corpus.source.words == source_words.id(SPACE))
        by_word = bool(spaces < _FEW_SPACES * len(corpus)) and not self._source.is_spaced
        languages, alphabets = (self.source_lang, self.target_lang), (self._source, self._target)
        codec = type(self)(*languages, alphabets, margin=1, by_word=by_word)
        return codec, Corpus(sources, targets, source_words, target_words)

    def source_tokens(self, line: str) -> list[str]:
        return self._marked(self._source.symbols(line))

    def target_tokens(self, line: str) -> list[str]:
        return self._marked(self._target.symbols(line))

    def pair_tokens(self, source: str, target: str) -> tuple[list[str], list[str]]:
        here, there = self._source.symbols(source), self._target.symbols(target)
        if NUMBER in here or NUMBER in there:
            left, right = self._source.read(source), self._target.read(target)
            here = spell_lone_numbers(left, here, right, list)
            there = spell_lone_numbers(right, there, left, list)
        return self._marked(here), self._marked(there)

    def literal_tokens(self, text: str) -> list[str]:
        return [token.word for token in self._source.read(text).tokens]

    def term_tokens(self, text: str) -> list[TermToken]:
        return term_tokens_of(self._target.cut(text), text)

    def spelling(self, token: str) -> str:
        return " " if token == SPACE else token

    def typed_tokens(self, words: list[str], is_ended: bool) -> list[str]:
        has_space = is_ended and bool(words) and not self._target.is_spaced
        return [SPACE] * self.margin + words + [SPACE] * has_space

    def prepare(self, line: str) -> PreparedLine:
        tokens, markup, breaks = self._source.read(line)
        symbols, language = [token.symbol for token in tokens], base_language(self.source_lang)
        if self._target.is_spaced:  # phones have no case to carry over
            symbols = list(map(self._source.in_known_case, symbols))
        cuts = [*breaks, *self._source.word_edges(tokens)] if self._by_word else breaks
        sentences = split(tokens, symbols, language, cuts, at_stops=not self._source.is_spaced)
        return PreparedLine(line, sentences, markup, frozenset(tokens[at].start for at in breaks))

    def prepare_target(self, line: str, source: str) -> PreparedLine:
        read = self._target.read(line)
        return unsplit(line, read, [token.symbol for token in read.tokens])

    def with_margins(self, line: PreparedLine) -> PreparedLine:
        if not self.margin:
            return line
        return line._replace(sentences=list(map(_with_marks, line.sentences)))

    def restore_plain(self, line: PreparedLine, words: Sequence[str]) -> str | None:
        return self._writer.plain_text(line, words)

    def _marked(self, tokens: list[str]) -> list[str]:
        return [SPACE, *tokens, SPACE] if self.margin and tokens else tokens

    def _written(
        self, line: PreparedLine, translations: Translations, lexicon: Lexicon | None
    ) -> Iterator[tuple[tuple[int, int], str, Iterable[TargetToken]]]:
        """The writer and the placing of markup see no marks: they take no room in the line."""
        if not (line.sentences and line.sentences[0].kinds[0] == SPACE):
            yield from super()._written(line, translations, lexicon)
            return
        inner = [each.part(1, len(each.tokens) - 1) for each in line.sentences]
        moved = list(map(_without_marks, translations, inner))
        for place, text, tokens in super()._written(line._replace(sentences=inner), moved, lexicon):
            back = (
                t._replace(source_positions=[p + 1 for p in t.source_positions]) for t in tokens
            )
            yield place, text, back

    def _save_learnt(self, folder: Path) -> dict[str, Any]:
        sides = self._source, self._target
        return {
            "digits": self._source.tokenizer.rules.digits,
            "spaced": [side.is_spaced for side in sides],
            "alphabets": [sorted(side.letters) for side in sides],
            "boundary_marks": bool(self.margin),
            "by_word": self._by_word,
        }

    @classmethod
    def load(cls, folder: Path, settings: dict[str, Any], words: Vocabulary) -> Self:
        """A model of format 1 has only a version and languages."""
        rules = Rules(settings["version"], characters=True)
        rules = rules._replace(digits=settings.get("digits", rules.digits))
        Tokenizer(rules).cut("a")  # a damaged rule fails now, and not on the first line
        sides = settings.get("spaced", [False] * 2), settings.get("alphabets", [[]] * 2)
        alphabets = [
            Alphabet(Tokenizer(rules), bool(is_spaced), frozenset(letters))
            for is_spaced, letters in zip(*sides, strict=True)
        ]
        source_lang, target_lang = settings["languages"]
        has_marks, by_word = (bool(settings.get(key)) for key in ("boundary_marks", "by_word"))
        return cls(source_lang, target_lang, alphabets, margin=int(has_marks), by_word=by_word)


def _between_marks(text: Sentences, words: Vocabulary) -> tuple[Sentences, Vocabulary]:
    """An empty sentence stays empty."""
    numbering, has_words = Numbering.continuing(words), text.lengths > 0
    edges = np.concatenate([text.starts[:-1][has_words], text.starts[1:][has_words]])
    starts = text.starts + 2 * np.append(0, np.cumsum(has_words))
    return Sentences(np.insert(text.words, edges, numbering[SPACE]), starts), numbering.freeze()


def _with_marks(sentence: Sentence) -> Sentence:
    start, end = sentence.spans[0][0], sentence.spans[-1][1]
    return Sentence(
        [SPACE, *sentence.tokens, SPACE],
        [SPACE, *sentence.literals, SPACE],
        [(start, start), *sentence.spans, (end, end)],
        [SPACE, *sentence.kinds, SPACE],
        [at + 1 for at in sentence.protected],
        [at + 1 for at in sentence.walls],
    )


def _without_marks(translation: Sequence[TargetToken], inner: Sentence) -> list[TargetToken]:
    """What a mark alone was translated by goes with the character next to it."""
    size, moved = len(inner.tokens), []
    for word, covers, copied, verbatim in translation:
        own = [at - 1 for at in covers if 0 < at <= size]
        if own or not copied:
            own = own or [size - 1 if covers[0] else 0]
            moved.append(TargetToken(word, own, copied, verbatim))
    return moved
