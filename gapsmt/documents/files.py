"""Translating files on disk."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from gapsmt.corpus.languages import unpacked_name
from gapsmt.documents.document import Document
from gapsmt.documents.formats import SUFFIXES
from gapsmt.documents.translating import DocumentTranslation
from gapsmt.files.blocks import StrPath, check_one_stdin, name_of, read_blocks
from gapsmt.files.output import write_bytes
from gapsmt.files.patterns import files_of
from gapsmt.support.arguments import check_counts
from gapsmt.support.errors import GapsmtError
from gapsmt.support.limits import DOCUMENT_SIZE
from gapsmt.support.progress import log
from gapsmt.translation.model import Model, Terms, check_model, glossary_of

_WORDS_SHOWN = 5


def translate_file(
    model: Model,
    files: StrPath | Iterable[StrPath],
    output: StrPath,
    *,
    glossary: Terms | None = None,
    encoding: str | None = None,
    overwrite: bool = False,
    jobs: int | None = None,
) -> dict[Path, DocumentTranslation]:
    """Translate a file, or several, into the same format. Gives the result for each file written.

    `output` is a folder if `files` is a folder or a pattern, or has several names. It may be an
    input only with `overwrite`. A file that cannot be read is reported once the others are done.
    """
    check_model(model)
    check_counts(1, jobs=jobs)
    names = [files] if isinstance(files, str | os.PathLike) else list(files)
    check_one_stdin(glossary, *names)
    places = _places(names, output)
    if not overwrite:
        _check_not_inputs(places)
    terms = glossary_of(model, glossary, encoding)
    results, errors = {}, []
    for path, place in places.items():
        try:
            document = _load(path, model, encoding)
        except GapsmtError as error:
            errors.append(str(error))
            continue
        results[Path(place)] = result = document.translate(model, glossary=terms, jobs=jobs)
        data = document.write(result.translations)
        if place != output:
            _make_folder(Path(place).parent)
        with write_bytes(place) as stream:
            stream.write(data)
        log.info("%s: %s", name_of(path) if place == "-" else place, _summary([result]))
    if len(results) > 1:
        log.info("In all, %d files: %s", len(results), _summary(list(results.values())))
    if errors:
        raise GapsmtError(" ".join(errors))
    return results


def _places(names: Sequence[StrPath], output: StrPath) -> dict[StrPath, StrPath]:
    """Where each file goes. In a folder, files keep their paths below a folder that was named."""
    if not names:
        raise GapsmtError("There is nothing to translate. Name a file.")
    found = {path: name for name in names for path in files_of(name, SUFFIXES)}
    folder = Path(output)
    is_folder = os.fspath(output).endswith(("/", os.sep)) or folder.is_dir()
    if list(found) == [names[0]] and not is_folder:
        return {names[0]: output}
    if output == "-" or folder.is_file() or "-" in found:
        raise GapsmtError(
            f"Cannot write to {output}. Several files need a folder, and standard input a file."
        )
    inside, paths = folder.resolve(), {}
    for path, name in found.items():
        if not Path(name).is_dir():
            paths[path] = Path(Path(path).name)
        elif (
            Path(name).resolve().is_relative_to(inside)
            or inside not in Path(path).resolve().parents
        ):
            paths[path] = Path(path).relative_to(name)  # but not an earlier run's output
    if len(set(paths.values())) < len(paths):  # tell files of one name apart by their folders
        whole = {path: Path(os.path.abspath(path)) for path in paths}  # noqa: PTH100
        top = os.path.commonpath([path.parent for path in whole.values()])
        paths = {path: whole[path].relative_to(top) for path in paths}
    return {path: folder / relative for path, relative in paths.items()}


def _check_not_inputs(places: dict[StrPath, StrPath]) -> None:
    inputs = {*map(_identity, places)} - {None}
    for place in places.values():
        if _identity(place) in inputs:
            raise GapsmtError(
                f"{place} is also a file to translate. Choose another --output, or add --overwrite."
            )


def _identity(path: StrPath) -> tuple[int, int] | None:
    """The same for every name of a file."""
    if path == "-" or not Path(path).is_file():
        return None
    status = Path(path).stat()
    return status.st_dev, status.st_ino


def _load(path: StrPath, model: Model, encoding: str | None) -> Document:
    name, data = name_of(path), bytearray()
    for block in read_blocks(path):
        data += block
        DOCUMENT_SIZE.check(len(data), name)
    return Document(
        bytes(data),
        str(unpacked_name(name)),
        source_lang=model.source_lang,
        target_lang=model.target_lang,
        encoding=encoding,
    )


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise GapsmtError(f"Cannot make {folder}: {error.strerror}. Choose another path.") from None


def _summary(results: Sequence[DocumentTranslation]) -> str:
    words = list(dict.fromkeys(word for result in results for word in result.unknown_words))
    shown = ", ".join(words[:_WORDS_SHOWN] + ["..."] * (len(words) > _WORDS_SHOWN))
    left = sum(result.left for result in results)
    counts = [
        _counted(sum(result.exact_matches for result in results), "exact match", "es"),
        _counted(sum(result.translated for result in results), "translation", "s"),
        _counted(len(words), "unknown word", "s") + f" ({shown})" * bool(words),
    ]
    return ", ".join(counts) + f"; {left:,} left empty, as placeholders changed" * bool(left) + "."


def _counted(number: int, noun: str, ending: str) -> str:
    return f"{number:,} {noun}{ending * (number != 1)}"
