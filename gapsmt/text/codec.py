"""How a model turns lines into tokens and back. docs/guide/text.md describes the modes."""

import json
import re
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, ClassVar, Literal, Self

from gapsmt.corpus.corpus import Corpus, numbered
from gapsmt.corpus.raw_pairs import RawPairs
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import Vocabulary
from gapsmt.support.worker import NO_WORKER, Worker
from gapsmt.text.prepared import Lexicon, PreparedLine, Sentence, TargetToken, TermToken

Mode = Literal["tokenized", "words", "characters", "moses"]
Pairs = Iterable[tuple[str, str]]
Translations = Sequence[Sequence[TargetToken]]

SETTINGS_FILE = "codec.json"


class TextCodec:
    """Tokenised text: split on white space, change nothing. Subclasses take raw text."""

    mode: ClassVar[Mode] = "tokenized"
    version: int = 1
    """Of the tokeniser: on the class the newest, on a loaded codec its model's."""
    is_raw: ClassVar[bool] = False
    class_tokens: ClassVar[frozenset[str]] = frozenset()
    """Tokens that stand for protected text. A bi-segment should have the same on both sides."""
    margin: int = 0
    """The boundary marks that the model has on each side of a sentence."""

    def __init__(self, source_lang: str | None = None, target_lang: str | None = None) -> None:
        self.source_lang, self.target_lang = source_lang, target_lang

    @classmethod
    def learn(
        cls,
        pairs: Pairs,
        source_lang: str | None = None,
        target_lang: str | None = None,
        worker: Worker = NO_WORKER,
    ) -> tuple[Self, Corpus]:
        """Read the pairs once. Pair `i` of the corpus is `pair_tokens` of pair `i`."""
        codec, raw = cls(source_lang, target_lang), RawPairs.of(pairs)
        read_source = worker.start(partial(codec._read_side, raw, 0))
        target, target_words = codec._read_side(raw, 1)
        source, source_words = read_source()
        return codec, Corpus(source, target, source_words, target_words)

    def _read_side(self, pairs: RawPairs, side: int) -> tuple[Sentences, Vocabulary]:
        tokens_of = self.target_tokens if side else self.source_tokens
        return numbered(tokens_of(pair[side]) for pair in pairs)

    def source_tokens(self, line: str) -> list[str]:
        """The tokens that `prepare` gives, but as one sentence."""
        return line.split()

    def target_tokens(self, line: str) -> list[str]:
        """The tokens of a reference, or of text for a language model."""
        return line.split()

    def pair_tokens(self, source: str, target: str) -> tuple[list[str], list[str]]:
        """The tokens of a pair to align or to train on."""
        return source.split(), target.split()

    def literal_tokens(self, text: str) -> list[str]:
        """The tokens of a glossary term, in the form of `Sentence.literals`."""
        return text.split()

    def term_tokens(self, text: str) -> list[TermToken]:
        """The tokens of a glossary's target, as they would be inside a sentence."""
        return list(map(TermToken, self.target_tokens(text), text.split()))

    def spelling(self, token: str) -> str:
        """A target token as rough text: enough to compare a translation with its reference."""
        return token + " "

    def typed_tokens(self, words: list[str], is_ended: bool) -> list[str]:
        """What the search takes for the start of a translation, which a space may have ended."""
        return words

    def only_splits(self, line: str) -> bool:
        """Whether `prepare` and `restore` come down to `str.split` and `str.join` for this line."""
        return not self.is_raw

    def prepare(self, line: str) -> PreparedLine:
        tokens = line.split()
        spans = [match.span() for match in re.finditer(r"\S+", line)]
        return PreparedLine(line, [Sentence(tokens, tokens, spans)] if tokens else [])

    def with_margins(self, line: PreparedLine) -> PreparedLine:
        """The prepared line as the search takes it. `restore` takes it with or without them."""
        return line

    def prepare_target(self, line: str, source: str) -> PreparedLine:
        """A translation of `source`, or the start of one, read as a single sentence."""
        tokens = self.target_tokens(line)
        spans = [match.span() for match in re.finditer(r"\S+", line)]
        return PreparedLine(line, [Sentence(tokens, tokens, spans)] if tokens else [])

    def joined(self, sentences: Sequence[Sentence]) -> tuple[Sentence, list[tuple[int, int]]]:
        """The sentences of a line as one, and where each of them starts and ends in it."""
        (sentence,) = sentences  # only raw text is split
        return sentence, [(0, len(sentence.tokens))]

    def restore(
        self, line: PreparedLine, translations: Translations, lexicon: Lexicon | None = None
    ) -> str:
        """The final line, from one translation for each of its sentences.

        The lexicon tells which words of a bi-segment get the markup and the capitals of which.
        """
        return self.spelt(line, translations, lexicon)[0]

    def restore_plain(self, line: PreparedLine, words: Sequence[str]) -> str | None:
        """What `restore` would give for any derivation of these words, if that is quick to tell."""
        return None

    def spelt(
        self, line: PreparedLine, translations: Translations, lexicon: Lexicon | None = None
    ) -> tuple[str, Sequence[Iterable[TargetToken]]]:
        """The final line, and the tokens of each translation as they stand in it."""
        tokens = [
            [
                TargetToken(line.text[slice(*sentence.spans[at[0]])], at)
                if copied and not verbatim
                else TargetToken(word, at, copied, verbatim)
                for word, at, copied, verbatim in translation
            ]
            for sentence, translation in zip(line.sentences, translations, strict=True)
        ]
        return " ".join(token.word for each in tokens for token in each), tokens

    def save(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        settings = {
            "mode": self.mode,
            "version": self.version,
            "languages": [self.source_lang, self.target_lang],
            **self._save_learnt(folder),
        }
        text = json.dumps(settings, indent=1, sort_keys=True) + "\n"
        (folder / SETTINGS_FILE).write_bytes(text.encode("ascii"))

    def _save_learnt(self, folder: Path) -> dict[str, Any]:
        """Write any arrays, and return any further settings."""
        return {}

    @classmethod
    def load(cls, folder: Path, settings: dict[str, Any], words: Vocabulary) -> Self:
        """`words` is the source vocabulary of the codec's model."""
        return cls(*settings["languages"])
