"""The bank of a model folder, opened to be read by people and other programs."""

from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Protocol, Self

from gapsmt.bank.bank import Bank
from gapsmt.bank.formats import load_bank
from gapsmt.bank.listing import Listing, listings, look_up
from gapsmt.bank.spelling import TextFormat
from gapsmt.corpus.vocabulary import GAP, UNKNOWN
from gapsmt.files.blocks import StrPath
from gapsmt.files.output import write_text
from gapsmt.store.manifest import Manifest
from gapsmt.store.parts import verify
from gapsmt.store.stored import TextPart
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import step
from gapsmt.support.storage import damaged


class Format(Protocol):
    heading: str

    def rows(self, listing: Listing) -> str: ...


@dataclass(frozen=True, eq=False)
class BankView:
    folder: Path
    bank: Bank
    text: TextPart

    @classmethod
    def open(cls, path: StrPath) -> Self:
        """Every byte is checked first, as befits a reader of all of them."""
        folder = Path(path)
        manifest = Manifest.read(folder)
        for part in manifest.bank, manifest.text:
            verify(folder / part, whole=True)
        bank = load_bank(folder / manifest.bank, manifest.bank_layout)
        return cls(folder, bank, TextPart.load(folder / manifest.text))

    @property
    def features(self) -> list[str]:
        return list(self.bank.layout.features)

    @property
    def text_format(self) -> TextFormat:
        return TextFormat(self.text.source, self.text.target, self.features)

    def look_up(self, phrase: str, gap: str) -> str:
        """The rows of a source phrase, in which the word `gap` stands for a gap."""
        source = self._ids(phrase, gap)
        if not source or GAP in (source[0], source[-1]):
            raise GapsmtError(
                f"A segment starts and ends with a word. If {gap} is one here, give another --gap."
            )
        try:
            rows = self.text_format.rows(look_up(self.bank, source))
        except (IndexError, ValueError):
            raise damaged(self.folder, "has a damaged bank") from None
        if not rows:
            raise GapsmtError(f"The bank has no bi-segment for {phrase!r}. Try a shorter phrase.")
        return self.text_format.heading + rows

    def export(self, form: Format, path: StrPath) -> int:
        """Write the bank, and return the number of rows below the heading."""
        written = 0
        with write_text(path) as file, step("Writing the bank", len(self.bank)) as advance:
            file.write(form.heading)
            for listing in listings(self.bank):
                file.write(rows := form.rows(listing))
                written += rows.count("\n")
                advance(len(listing))
        return written

    def _ids(self, phrase: str, gap: str) -> list[int]:
        codec, ids = self.text.codec, list[int]()
        for is_gap, words in groupby(phrase.split(), gap.__eq__):
            if is_gap:
                ids += [GAP for _ in words]
            else:
                tokens, margin = codec.source_tokens(" ".join(words)), codec.margin
                ids += map(self._id, tokens[margin : len(tokens) - margin])
        return ids

    def _id(self, token: str) -> int:
        if (word := self.text.source.id(token)) == UNKNOWN:
            raise GapsmtError(f"The bank does not have the word {token!r}. Try another spelling.")
        return word
