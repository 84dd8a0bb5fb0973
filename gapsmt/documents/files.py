"""Translating files on disk."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from gapsmt.corpus.languages import unpacked_name
from gapsmt.documents.document import Document
from gapsmt.documents.formats import SUFFIXES
from gapsmt.documents.translating import DocumentTranslation
from gapsmt.files.blocks import StrPath, check_one_stdin, name_of, read_blocks
from gapsmt.files.model_folders import check_not_in_model
from gapsmt.files.output import write_bytes
from gapsmt.files.patterns import files_of, is_pattern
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
    for place in places.values():
        check_not_in_model(place)  # before any folder is made for it
    if not overwrite:
        _check_not_inputs(places.values(), places, ", or add --overwrite")
    if isinstance(glossary, str | os.PathLike):
        _check_not_inputs(places.values(), [glossary], "")
    terms = glossary_of(model, glossary, encoding)
    results, errors = {}, []
    for path, place in places.items():
        try:
            document = _load(path, model, encoding)
        except GapsmtError as error:
            errors.append(str(error))
            continue
        if place != output:
            _make_folder(Path(place).parent)
        with write_bytes(place) as stream:  # first, so that a wrong path costs no time
            results[Path(place)] = result = document.translate(model, glossary=terms, jobs=jobs)
            stream.write(document.write(result.translations))
        log.info("%s: %s", name_of(path) if place == "-" else place, _summary([result]))
    if len(results) > 1:
        log.info("In all, %d files: %s", len(results), _summary(list(results.values())))
    if errors:
        raise GapsmtError(" ".join(errors))
    return results


def _places(names: Sequence[StrPath], output: StrPath) -> dict[StrPath, StrPath]:
    """Where each file goes. In a folder, files keep their paths below a folder or pattern."""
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
    paths, seen = {}, set()
    for path, name in found.items():
        whole = Path(os.path.abspath(path))  # noqa: PTH100
        top = _top_of(name)
        is_earlier_output = folder.resolve() in whole.resolve().parents and (
            path != name and not top.resolve().is_relative_to(folder.resolve())
        )
        if whole not in seen and not is_earlier_output:
            paths[path] = whole, whole.relative_to(top)
            seen.add(whole)
    if not paths:
        raise GapsmtError(f"All the files to translate are in {output}. Choose another --output.")
    if len({relative for _, relative in paths.values()}) == len(paths):
        return {path: folder / relative for path, (_, relative) in paths.items()}
    common = os.path.commonpath([whole.parent for whole in seen])  # folders tell namesakes apart
    return {path: folder / whole.relative_to(common) for path, (whole, _) in paths.items()}


def _top_of(name: StrPath) -> Path:
    """The folder that is named, the one that holds the file, or the one above a pattern."""
    top = Path(os.path.abspath(os.path.expanduser(name) if is_pattern(name) else name))  # noqa: PTH100, PTH111
    return next(each for each in (top, *top.parents) if each.is_dir())


def _check_not_inputs(outputs: Iterable[StrPath], inputs: Iterable[StrPath], or_else: str) -> None:
    taken = {*map(_identity, inputs)} - {None}
    for place in outputs:
        if _identity(place) in taken:
            raise GapsmtError(f"{place} is also an input. Choose another --output{or_else}.")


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
