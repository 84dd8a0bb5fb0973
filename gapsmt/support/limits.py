"""Every limit on input. They lie well above real use; docs/reference/limits.md explains them."""

from typing import NamedTuple

from gapsmt.support.errors import GapsmtError


class Limit(NamedTuple):
    name: str
    most: int
    unit: str
    fix: str

    def check(self, amount: int, where: object) -> None:
        """Refuse an amount above the limit. `where` is the file, line or option at fault."""
        if amount > self.most:
            raise self.error(where)

    def error(self, where: object) -> GapsmtError:
        return GapsmtError(
            f"{where}: over the limit on {self.name} ({self.most:,} {self.unit}). {self.fix}"
        )


LINE_LENGTH = Limit(
    "line length", 1_000_000, "characters", "Put each sentence or paragraph on a line of its own."
)
NBEST_SIZE = Limit("n-best size", 100_000, "translations", "Ask for fewer.")
BEAM = Limit("beam size", 100_000, "hypotheses", "Ask for a narrower beam.")
JOBS = Limit("jobs", 1_024, "workers", "Ask for no more than the machine has cores.")
RESTARTS = Limit("restarts", 100_000, "random starts", "Ask for fewer.")
PREFIX_LENGTH = Limit("prefix length", 5_000, "tokens", "Complete one paragraph at a time.")
TRAINING_SENTENCE = Limit(
    "training sentence length", 1_000, "tokens", "Split the text with `gapsmt align-sentences`."
)
SENTENCE_BAND = Limit(
    "sentence alignment",
    50_000_000,
    "candidate pairs",
    "Check that they translate each other, or align them chapter by chapter.",
)
XML_NESTING = Limit("XML nesting", 200, "levels", "Export the file again.")
DOCUMENT_SIZE = Limit("document size", 100_000_000, "bytes", "Split the file.")
DOCUMENT_NESTING = Limit(
    "nesting in a document", 150, "levels", "Check that its tags and brackets are closed."
)
ENTITY_EXPANSION = Limit(
    "XML entity expansion", 1_000, "characters an entity", "Write the text out without entities."
)
DECOMPRESSED_SIZE = Limit(
    "decompressed size",
    200,
    "times the compressed size",
    "If the file is sound, unpack it first, or save it as plain text.",
)
ALWAYS_DECOMPRESSED = 128 << 20
"""A file may unpack to this many bytes whatever its compression ratio."""


def check_decompressed_size(size: int, compressed_size: int, where: object) -> None:
    if size > max(ALWAYS_DECOMPRESSED, DECOMPRESSED_SIZE.most * compressed_size):
        raise DECOMPRESSED_SIZE.error(where)
