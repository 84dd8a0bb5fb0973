"""Sentence pairs from the files that users have. docs/guide/corpora.md lists the formats."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice

from gapsmt.corpus.formats.detection import read_corpus
from gapsmt.corpus.formats.reading import LanguagesError, Pair, Reading
from gapsmt.corpus.languages import (
    base_language,
    language_in_name,
    normal_code,
    other_varieties,
    variety_of,
)
from gapsmt.corpus.plausibility import Plausibility
from gapsmt.files.blocks import StrPath, check_one_stdin, name_of
from gapsmt.files.lines import read_line_pairs
from gapsmt.files.patterns import files_of, matches_of
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import log

_SUFFIXES = ".po .tmx .xlf .xliff .sdlxliff .mqxliff .mxliff .tsv .csv .xlsx"  # read in a folder
_MOST_OPEN_FILES = 100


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

    Any name may be a pattern, and one of `files` a folder. Languages that are not given come from
    the names of the two-file corpora, else from the first file that states them. `columns` are two
    headings, or two numbers from 1.
    """
    check_one_stdin(*chain.from_iterable(file_pairs), *files)
    source_lang, target_lang = (
        normal_code(code) if code else None for code in (source_lang, target_lang)
    )
    reading = Reading(source_lang, target_lang, encoding, _checked(columns))
    watch = Plausibility(reading).watch
    corpora = []
    for source, target in chain.from_iterable(_matching_pairs(*pair) for pair in file_pairs):
        name = f"{name_of(source)} and {name_of(target)}"
        _take_languages_from_names(name_of(source), name_of(target), reading)
        corpora.append(watch(_two_files(source, target, encoding), name))
    paths = [path for each in files for path in files_of(each, _SUFFIXES.split())]
    corpora += [watch(pairs, name) for name, pairs in _opened(paths, reading)]
    _take_msgids_for_english(reading)
    return CorpusReader(_all_pairs(corpora, reading), reading)


def _matching_pairs(source: StrPath, target: StrPath) -> Iterator[tuple[StrPath, StrPath]]:
    sources, targets = matches_of(source), matches_of(target)
    if len(sources) != len(targets):
        raise GapsmtError(
            f"{source} names {len(sources)} file(s), but {target} names {len(targets)}. "
            "Give one target file for each source file."
        )
    return zip(sources, targets, strict=True)


def _opened(paths: Sequence[StrPath], reading: Reading) -> list[tuple[str, Iterator[Pair]]]:
    """The name and the pairs of each file. Of several, the languages asked for choose some."""
    opened: list[tuple[str, Iterator[Pair]]] = []
    may_choose, left_out = len(paths) > 1 and bool(reading.asked), []
    for path in paths:
        pairs = _one_file(path, reading)
        try:
            if may_choose or not (reading.source_lang and reading.target_lang):
                pairs = _started(pairs, whole=len(paths) > _MOST_OPEN_FILES)
            opened.append((name_of(path), pairs))
        except LanguagesError:
            left_out.append(name_of(path))
            is_settled_by_user = len(reading.asked) == 2 or reading.target_lang in reading.asked
            if not (may_choose and is_settled_by_user) or len(left_out) == len(paths):
                raise
    left_out += _unwanted_files(reading) if may_choose else ()
    for name in left_out:
        reading.declared.pop(name, None)
        reading.skip(name, "a whole file in another language or variety")
    return [(name, pairs) for name, pairs in opened if name not in left_out]


def _unwanted_files(reading: Reading) -> Iterator[str]:
    """Those in another variety than was asked for, and en_GB.po among other catalogues."""
    unwanted = other_varieties(reading.asked, set().union(*reading.declared.values()))
    sides = reading.msgid_sides
    for name, codes in reading.declared.items():
        bases = {*map(base_language, codes)}
        is_english = bases == {"en"} and name in sides and len({*sides.values()}) > 1
        if is_english or bases != {*map(base_language, codes - unwanted)}:
            yield name


def _started(pairs: Iterator[Pair], *, whole: bool) -> Iterator[Pair]:
    """Read the first pair, which makes a file declare its languages; or all, which closes it."""
    return chain(list(islice(pairs, None if whole else 1)), pairs)


def _take_msgids_for_english(reading: Reading) -> None:
    """That is gettext's convention. It yields to anything that a flag or another file says."""
    known = base_language(reading.source_lang), base_language(reading.target_lang)
    if reading.msgid_sides and "en" not in known:
        reading.settle(*(("en", None) if 0 in reading.msgid_sides.values() else (None, "en")))


def _all_pairs(corpora: Sequence[Iterator[Pair]], reading: Reading) -> Iterator[Pair]:
    """Ends with a warning for each side that came in several varieties."""
    yield from chain.from_iterable(corpora)
    codes: set[str] = set().union(*reading.declared.values())
    codes -= other_varieties(reading.asked, codes)
    sides = {"source": reading.source_lang, "target": reading.target_lang}
    if len({*map(base_language, sides.values())}) == 1:  # from one variety to another
        return
    for side, language in sides.items():
        kin = sorted(code for code in codes if base_language(code) == base_language(language))
        if len({*map(variety_of, kin)} - {None}) > 1:
            log.warning(
                "The corpus has several varieties of its %s language: %s. To keep to one, "
                "name it, as in --%s-lang %s.",
                *(side, ", ".join(kin), side, kin[-1]),
            )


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
