"""The codec for raw text by words, and what it shares with the one by characters.

Both lift the structure off a line, cut what is left into sentences, and put the structure back
into their translations. docs/guide/text.md has the rules.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any, Self

from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.languages import base_language
from gapsmt.corpus.raw_pairs import RawPairs
from gapsmt.corpus.vocabulary import UNKNOWN, Vocabulary
from gapsmt.support.worker import NO_WORKER, Worker
from gapsmt.text.codec import Pairs, TextCodec, Translations
from gapsmt.text.prepared import Lexicon, PreparedLine, Role, Sentence, TargetToken, TermToken
from gapsmt.text.restoring.capitals import Capitals
from gapsmt.text.restoring.placing import Placer, extent
from gapsmt.text.restoring.plain import PlainWriter
from gapsmt.text.restoring.style import Style
from gapsmt.text.restoring.style_learning import learn_style
from gapsmt.text.restoring.writing import WordWriter, Writer
from gapsmt.text.tokenising.casing import Casing
from gapsmt.text.tokenising.learning import learn_words
from gapsmt.text.tokenising.plain import plain_sentence
from gapsmt.text.tokenising.sides import Side, SourceSide
from gapsmt.text.tokenising.splitting import (
    enclosing_marks,
    join_unknown,
    joined,
    sentence_of,
    split,
)
from gapsmt.text.tokenising.tokenizer import Tokenized, Tokenizer, accelerators_beside
from gapsmt.text.tokenising.tokens import (
    CLASSES,
    NUMBER,
    TAG,
    VERSION,
    Rules,
    Token,
    digits,
    ends_in_elision,
)

_ENDS_IN_CHINESE = re.compile("[。！？][”’」』）]*$")


class RawCodec(TextCodec):
    version = VERSION
    is_raw = True
    class_tokens = CLASSES
    _writer: Writer

    def source_tokens(self, line: str) -> list[str]:
        sentences = self.prepare(line).sentences
        return list(self.joined(sentences)[0].tokens) if sentences else []

    def joined(self, sentences: Sequence[Sentence]) -> tuple[Sentence, list[tuple[int, int]]]:
        return joined(sentences, characters=self.mode == "characters")

    def spelt(
        self, line: PreparedLine, translations: Translations, lexicon: Lexicon | None = None
    ) -> tuple[str, list[Iterable[TargetToken]]]:
        """What stands between the sentences is copied, but Chinese has no space there."""
        parts, spelt, done = list[str](), [], 0
        for (start, end), text, tokens in self._written(line, translations, lexicon):
            if start:
                parts.append(_between_sentences(line, done, start, parts[-1] if parts else ""))
            parts.append(text)
            spelt.append(tokens)
            done = end
        return "".join(parts) + line.text[done:], spelt

    def _written(
        self, line: PreparedLine, translations: Translations, lexicon: Lexicon | None
    ) -> Iterator[tuple[tuple[int, int], str, Iterable[TargetToken]]]:
        """For each sentence: the part of the line that it replaces, its text, and its tokens."""
        drafts = self._writer.drafts(line, translations, lexicon)
        for index, draft in enumerate(drafts):
            place, spans = extent(line, index), line.sentences[index].spans
            if draft is None:
                typed = [TargetToken(line.text[a:b], [at]) for at, (a, b) in enumerate(spans)]
                yield place, line.text[slice(*place)], typed
                continue
            pieces, spaces = draft
            gaps = (
                Placer(line, index, pieces).gaps(spaces, lexicon) if line.markup else ["", *spaces]
            )
            text = "".join(
                [gap + (piece.text or "") for gap, piece in zip(gaps, pieces, strict=False)]
            )
            tokens = (
                TargetToken((p.text or "").strip() or " ", p.covers, verbatim=p.is_term)
                for p in pieces
            )
            yield place, text + (gaps[-1] if line.markup else ""), tokens


class WordCodec(RawCodec):
    """Raw text as truecased words and punctuation."""

    mode = "words"

    def __init__(
        self, languages: Sequence[str | None], source: SourceSide, target: Side, style: Style
    ) -> None:
        super().__init__(*languages)
        self.version = source.tokenizer.rules.version
        self._source, self._target, self._style = source, target, style
        capitals = Capitals(source, target, style.capitalises_clauses)
        self._writer, self._plain = WordWriter(capitals, style), PlainWriter(capitals, style)

    @classmethod
    def learn(
        cls,
        pairs: Pairs,
        source_lang: str | None = None,
        target_lang: str | None = None,
        worker: Worker = NO_WORKER,
    ) -> tuple[Self, Corpus]:
        languages = source_lang, target_lang
        raw = RawPairs.of(pairs)
        corpus, source, target, sample = learn_words(
            raw, list(map(base_language, languages)), worker
        )
        style = learn_style(*sample, target.tokenizer.language)
        return cls(languages, source, target, style), corpus

    def target_tokens(self, line: str) -> list[str]:
        return self._target.truecased(self._target.tokenizer.read(line))[0]

    def pair_tokens(self, source: str, target: str) -> tuple[list[str], list[str]]:
        left = self._source.tokenizer.read(source, accelerators_beside(target))
        right = self._target.tokenizer.read(target, accelerators_beside(source))
        return (
            spell_lone_numbers(left, self._source.truecased(left)[0], right, lambda word: [word]),
            spell_lone_numbers(right, self._target.truecased(right)[0], left, lambda word: [word]),
        )

    def literal_tokens(self, text: str) -> list[str]:
        tokens = self._source.tokenizer.read(text, self._source.is_accelerator).tokens
        return [token.word for token in join_unknown(tokens, self._source.casing.knows)]

    def term_tokens(self, text: str) -> list[TermToken]:
        # After an apostrophe, a word shows whether it is an elision's or a closing quote.
        cut = self._target.tokenizer.cut
        return term_tokens_of(cut(text + "a")[:-1] if ends_in_elision(text) else cut(text), text)

    def prepare(self, line: str) -> PreparedLine:
        source = self._source
        if sentence := plain_sentence(line, source):
            return PreparedLine(line, [sentence], (), frozenset())
        tokens, markup, breaks = source.tokenizer.read(line, source.is_accelerator)
        starts = {tokens[at].start for at in breaks}
        if self.version > 1:
            starts.update(tokens[at].start for at in enclosing_marks(tokens))
        tokens = join_unknown(tokens, source.casing.knows)
        breaks = [at for at, token in enumerate(tokens) if token.start in starts] if starts else ()
        symbols, capitals = source.with_names(Tokenized(tokens, markup, breaks))
        sentences = split(tokens, symbols, source.tokenizer.language, breaks, capitals)
        return PreparedLine(line, sentences, markup, frozenset(starts))

    def prepare_target(self, line: str, source: str) -> PreparedLine:
        read = self._target.tokenizer.read(line, accelerators_beside(source))
        return unsplit(line, read, self._target.truecased(read)[0])

    def restore_plain(self, line: PreparedLine, words: Sequence[str]) -> str | None:
        return self._plain.text(line, words)

    def _save_learnt(self, folder: Path) -> dict[str, Any]:
        sides = self._source, self._target
        self._source.casing.save(folder / "source")
        self._target.casing.save(folder / "target")
        return asdict(self._style) | {
            "capitalises": [side.capitalises for side in sides],
            "attested": [side.casing.attested for side in sides],
            "names": sorted(self._source.names),
            "letters": [side.tokenizer.rules.letters for side in sides],
            "rules_of": [side.tokenizer.language for side in sides],
        }

    @classmethod
    def load(cls, folder: Path, settings: dict[str, Any], words: Vocabulary) -> Self:
        version, languages = settings["version"], settings["languages"]
        style, unlifted = Style.of_settings(settings), ""
        if version == 1:
            has_tags, has_accelerators = words.id(TAG) != UNKNOWN, style.spaces.get("& word") == ""
            unlifted = "<" * has_tags + "&" * has_accelerators
            settings = {
                "letters": ["", ""],
                "names": [],
                "rules_of": map(base_language, languages),
            } | settings
        columns = ("source", "target"), settings["letters"], settings["rules_of"]
        source, target = (
            (
                Tokenizer(
                    Rules(version, letters="".join(letters), unlifted=unlifted),
                    base_language(code),
                    name == "source",
                ),
                Casing.load(folder / name, code, attested),
                bool(capitalises),
            )
            for name, letters, code, capitalises, attested in zip(
                *columns, settings["capitalises"], settings.get("attested", [None] * 2), strict=True
            )
        )
        return cls(
            languages,
            SourceSide(*source, words, frozenset(settings["names"])),
            Side(*target),
            style,
        )


def _between_sentences(line: PreparedLine, start: int, end: int, translation: str) -> str:
    """For this stretch of the line, which follows a sentence with this translation."""
    source, markup = line.text[max(start - 3, 0) : start], line.markup_in(start, end)
    was_wide, is_wide = (bool(_ENDS_IN_CHINESE.search(text[-3:])) for text in (source, translation))
    is_bare = line.without_markup(start, end) in " " and not any(each.is_space for each in markup)
    if was_wide == is_wide or not is_bare:
        return line.text[start:end]
    texts = [line.text[each.start : each.end] for each in markup]
    texts.insert(sum(each.role is not Role.OPENING for each in markup), "" if is_wide else " ")
    return "".join(texts)


def unsplit(line: str, read: Tokenized, symbols: Sequence[str]) -> PreparedLine:
    sentences = [sentence_of(read.tokens, symbols, "")] if symbols else []
    return PreparedLine(line, sentences, read.markup)


def term_tokens_of(tokens: Iterable[Token], text: str) -> list[TermToken]:
    return [TermToken(token.symbol, text[token.start : token.end]) for token in tokens]


def spell_lone_numbers(
    line: Tokenized,
    symbols: Sequence[str],
    other_side: Tokenized,
    spell: Callable[[str], Iterable[str]],
) -> list[str]:
    """A number that the other side lacks is ordinary text, not a class token."""
    shared = {digits(token.word) for token in other_side.tokens if token.kind == NUMBER}
    spelt: list[str] = []
    for token, symbol in zip(line.tokens, symbols, strict=True):
        is_lone = token.kind == NUMBER and digits(token.word) not in shared
        spelt += spell(token.word) if is_lone else [symbol]
    return spelt
