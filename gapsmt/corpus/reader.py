"""Sentence pairs from the files that users have. docs/guide/corpora.md lists the formats."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice

from gapsmt.corpus.formats.detection import read_corpus
from gapsmt.corpus.formats.reading import Pair, Reading
from gapsmt.corpus.languages import language_in_name, normal_code
from gapsmt.corpus.plausibility import Plausibility
from gapsmt.files.blocks import StrPath, check_one_stdin, name_of
from gapsmt.files.lines import read_line_pairs
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import log


class CorpusReader:
    """The pairs of several corpora, to be read once: two-file corpora first, each in its order."""

    def __init__(self, pairs: Iterator[Pair], reading: Reading) -> None:
        self._pairs = pairs
        self.source_lang, self.target_lang = reading.source_lang, reading.target_lang
        self.skipped = reading.skipped
        """How many rows or units were left out so far, by file and reason."""

    def __iter__(self) -> Iterator[Pair]:
        return self._pairs

    def log_skipped(self) -> None:
        for (file, reason), count in self.skipped.items():
            log.info("%s: skipped %s (%s).", file, f"{count:,}", reason)


def read_corpora(
    file_pairs: Sequence[tuple[StrPath, StrPath]] = (),
    files: Sequence[StrPath] = (),
    *,
    source_lang: str | None = None,
    target_lang: str | None = None,
    encoding: str | None = None,
    columns: Sequence[int | str] | None = None,
) -> CorpusReader:
    """Open corpora of two files, which give every line pair, and corpora of one file.

    Languages that are not given come from the names of the two-file corpora, else from the first
    file that states them. `columns` are two headings, or two numbers from 1.
    """
    check_one_stdin(*chain.from_iterable(file_pairs), *files)
    source_lang, target_lang = (
        normal_code(code) if code else None for code in (source_lang, target_lang)
    )
    reading = Reading(source_lang, target_lang, encoding, _checked(columns))
    watch = Plausibility(reading).watch
    corpora = []
    for source, target in file_pairs:
        name = f"{name_of(source)} and {name_of(target)}"
        _take_languages_from_names(name_of(source), name_of(target), reading)
        corpora.append(watch(_two_files(source, target, encoding), name))
    for path in files:
        pairs = watch(_one_file(path, reading), name_of(path))
        if not (reading.source_lang and reading.target_lang):
            pairs = chain(list(islice(pairs, 1)), pairs)  # reading one settles the languages
        corpora.append(pairs)
    return CorpusReader(chain.from_iterable(corpora), reading)


def _checked(columns: Sequence[int | str] | None) -> list[str] | None:
    if columns is None:
        return None
    names = [str(column).strip() for column in columns]
    if isinstance(columns, str) or len(names) != 2 or names[0] == names[1] or not all(names):
        raise GapsmtError("--columns takes two different columns, such as 2,3 or French,English.")
    return names


def _take_languages_from_names(source: str, target: str, reading: Reading) -> None:
    codes = language_in_name(source), language_in_name(target)
    if None in codes or codes[0] == codes[1]:
        return
    if reading.is_reversed(*codes):
        log.warning("%s and %s: by their names, source and target look swapped.", source, target)
    elif reading.agreement(*codes) >= 0:
        reading.settle(*codes)


def _two_files(source: StrPath, target: StrPath, encoding: str | None) -> Iterator[Pair]:
    file = name_of(source)
    for line, sides in enumerate(read_line_pairs(source, target, encoding=encoding), 1):
        yield Pair(*sides, file, line)


def _one_file(path: StrPath, reading: Reading) -> Iterator[Pair]:
    pairs = read_corpus(path, reading)
    if first := next(pairs, None):
        yield first
        yield from pairs
    else:
        log.warning("%s has no sentence pairs to use.", name_of(path))
