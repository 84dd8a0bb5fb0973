"""The translations of single words, read off the bank."""

from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache

from gapsmt.bank.bank import Bank
from gapsmt.corpus.vocabulary import FIRST_WORD, UNKNOWN, Vocabulary
from gapsmt.text.prepared import Lexicon

_CACHED_WORDS = 1 << 12


def lexicon_of(bank: Bank, source: Vocabulary, target: Vocabulary) -> Lexicon:
    @lru_cache(_CACHED_WORDS)
    def translations(word: str) -> Mapping[str, float]:
        """Each bi-segment of this one word shares its count among its target's words."""
        from gapsmt.bank.listing import look_up  # plain text does without it

        if (word_id := source.id(word)) == UNKNOWN:
            return {}
        listing = look_up(bank, [word_id])
        counts = [max(count, 1) for count in listing.counts.tolist()]
        shares: defaultdict[str, float] = defaultdict(float)
        for row, count in zip(listing.targets.tolist(), counts, strict=True):
            words = [each for each in row if FIRST_WORD <= each < len(target)]
            for each in words:
                shares[target.word(each)] += count / len(words) / sum(counts)
        return shares

    return translations
