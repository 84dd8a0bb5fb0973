"""The codecs for raw text: by words, and by characters."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any, Self

from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.languages import base_language
from gapsmt.text.casing import Casing, is_shouting
from gapsmt.text.codec import Pairs, TextCodec, Translations
from gapsmt.text.joining import capitalise, join, settle_quotes, spelling
from gapsmt.text.learning import learn_words
from gapsmt.text.prepared import PreparedLine, Sentence, TargetToken, TermToken
from gapsmt.text.splitting import join_unknown, joined, split
from gapsmt.text.style import Style
from gapsmt.text.tokens import (
    CLASSES,
    MARK,
    NUMBER,
    SENTENCE_ENDS,
    SPACE,
    TAG,
    VERSION,
    Token,
    digits,
    ends_in_elision,
    tokenize,
)
from gapsmt.text.tracing import Piece, trace


class WordCodec(TextCodec):
    """Raw text as truecased words and punctuation."""

    mode = "words"
    version = VERSION
    is_raw = True
    class_tokens = CLASSES

    def __init__(
        self,
        languages: Sequence[str | None],
        casings: Sequence[Casing],
        capitalises: Sequence[bool],
        style: Style,
    ) -> None:
        super().__init__(*languages)
        self._source_casing, self._target_casing = casings
        self._source_capitalises, self._target_capitalises = capitalises
        self._style = style

    @classmethod
    def learn(
        cls, pairs: Pairs, source_lang: str | None = None, target_lang: str | None = None
    ) -> tuple[Self, Corpus]:
        corpus, casings, capitalises, sample = learn_words(pairs)
        style = Style.learn(sample, base_language(target_lang))
        return cls((source_lang, target_lang), casings, capitalises, style), corpus

    def source_tokens(self, line: str) -> list[str]:
        return [token for sentence in self.prepare(line).sentences for token in sentence.tokens]

    def target_tokens(self, line: str) -> list[str]:
        return self._target_casing.apply(tokenize(line))

    def pair_tokens(self, source: str, target: str) -> tuple[list[str], list[str]]:
        left, right = tokenize(source), tokenize(target)
        return (
            _spell_lone_numbers(left, self._source_casing.apply(left), right, lambda word: [word]),
            _spell_lone_numbers(right, self._target_casing.apply(right), left, lambda word: [word]),
        )

    def literal_tokens(self, text: str) -> list[str]:
        return [token.word for token in join_unknown(tokenize(text), self._source_casing.knows)]

    def term_tokens(self, text: str) -> list[TermToken]:
        # After an apostrophe, a word shows whether it is an elision's or a closing quote.
        tokens = tokenize(text + "a")[:-1] if ends_in_elision(text) else tokenize(text)
        return [TermToken(token.symbol, text[token.start : token.end]) for token in tokens]

    def prepare(self, line: str) -> PreparedLine:
        tokens = join_unknown(tokenize(line), self._source_casing.knows)
        symbols = self._source_casing.apply(tokens)
        return PreparedLine(line, split(tokens, symbols, base_language(self.source_lang)))

    def joined(self, sentences: Sequence[Sentence]) -> tuple[Sentence, list[tuple[int, int]]]:
        return joined(sentences, characters=False)

    def restore(self, line: PreparedLine, translations: Translations) -> str:
        pairs = zip(self._pieces(line, translations), line.sentences, strict=True)
        texts = [join(pieces, line.text, sentence, self._style) for pieces, sentence in pairs]
        return _join_sentences(line, texts)

    def spelt(self, line: PreparedLine, translations: Translations) -> list[list[TargetToken]]:
        return [
            [piece.token(spelling(piece, self._style)) for piece in pieces]
            for pieces in self._pieces(line, translations)
        ]

    def _pieces(self, line: PreparedLine, translations: Translations) -> Iterator[list[Piece]]:
        shouting = self._source_capitalises and is_shouting(tokenize(line.text))
        starts_sentence = True
        for sentence, translation in zip(line.sentences, translations, strict=True):
            pieces = trace(line.text, sentence, translation)
            capitalise(pieces, sentence, first=starts_sentence and self._wants_capital(sentence))
            for piece in pieces if shouting else ():
                piece.word = piece.word.upper()
            settle_quotes(pieces)
            yield pieces
            starts_sentence = not SENTENCE_ENDS.isdisjoint(sentence.tokens[-4:])

    def _wants_capital(self, sentence: Sentence) -> bool:
        """Follow the source where its first word says something, else the habit of the target."""
        for word, kind in zip(sentence.literals, sentence.kinds, strict=True):
            if kind in CLASSES - {TAG}:
                break
            if kind not in (MARK, TAG):
                if word[0].islower() and self._source_capitalises:
                    return False
                return self._target_capitalises or (
                    word[0].istitle() and not self._source_capitalises
                )
        return self._target_capitalises

    def _save_learnt(self, folder: Path) -> dict[str, Any]:
        self._source_casing.save(folder / "source")
        self._target_casing.save(folder / "target")
        capitalises = [self._source_capitalises, self._target_capitalises]
        return {"capitalises": capitalises, **asdict(self._style)}

    @classmethod
    def load(cls, folder: Path, settings: dict[str, Any]) -> Self:
        style = Style(settings["spaces"], settings["glyphs"])
        if not all(isinstance(x, str) for x in (*style.spaces.values(), *style.glyphs.values())):
            raise TypeError("spaces and glyphs are strings")
        casings = Casing.load(folder / "source"), Casing.load(folder / "target")
        return cls(settings["languages"], casings, settings["capitalises"], style)


class CharacterCodec(TextCodec):
    """Raw text as characters, each with its combining marks. Case and spaces are translated too."""

    mode = "characters"
    version = VERSION
    is_raw = True
    class_tokens = CLASSES

    def source_tokens(self, line: str) -> list[str]:
        return [token.symbol for token in tokenize(line, characters=True)]

    def target_tokens(self, line: str) -> list[str]:
        return self.source_tokens(line)

    def pair_tokens(self, source: str, target: str) -> tuple[list[str], list[str]]:
        left, right = tokenize(source, characters=True), tokenize(target, characters=True)
        return (
            _spell_lone_numbers(left, [token.symbol for token in left], right, list),
            _spell_lone_numbers(right, [token.symbol for token in right], left, list),
        )

    def literal_tokens(self, text: str) -> list[str]:
        return [token.word for token in tokenize(text, characters=True)]

    def term_tokens(self, text: str) -> list[TermToken]:
        tokens = tokenize(text, characters=True)
        return [TermToken(token.symbol, text[token.start : token.end]) for token in tokens]

    def prepare(self, line: str) -> PreparedLine:
        tokens = tokenize(line, characters=True)
        symbols = [token.symbol for token in tokens]
        return PreparedLine(line, split(tokens, symbols, base_language(self.source_lang)))

    def joined(self, sentences: Sequence[Sentence]) -> tuple[Sentence, list[tuple[int, int]]]:
        return joined(sentences, characters=True)

    def restore(self, line: PreparedLine, translations: Translations) -> str:
        spelt = self.spelt(line, translations)
        return _join_sentences(line, ["".join(t.word for t in each).strip(" ") for each in spelt])

    def spelt(self, line: PreparedLine, translations: Translations) -> list[list[TargetToken]]:
        return [
            [
                piece.token(piece.text or (" " if piece.word == SPACE else piece.word))
                for piece in trace(line.text, sentence, translation)
            ]
            for sentence, translation in zip(line.sentences, translations, strict=True)
        ]


def _spell_lone_numbers(
    tokens: Sequence[Token],
    symbols: Sequence[str],
    other_side: Sequence[Token],
    spell: Callable[[str], Iterable[str]],
) -> list[str]:
    """A number that the other side lacks is ordinary text, not a class token."""
    shared = {digits(token.word) for token in other_side if token.kind == NUMBER}
    spelt: list[str] = []
    for token, symbol in zip(tokens, symbols, strict=True):
        is_lone = token.kind == NUMBER and digits(token.word) not in shared
        spelt += spell(token.word) if is_lone else [symbol]
    return spelt


def _join_sentences(line: PreparedLine, texts: Sequence[str]) -> str:
    """Keep the white space around the sentences. Chinese has none there, but English needs it."""
    parts: list[str] = []
    end = 0
    for sentence, text in zip(line.sentences, texts, strict=True):
        space = line.text[end : sentence.spans[0][0]]
        if parts and not space and line.text[end - 1] in "。！？" and parts[-1][-1:].isascii():
            space = " "
        parts += [space, text]
        end = sentence.spans[-1][1]
    return "".join(parts) + line.text[end:]
