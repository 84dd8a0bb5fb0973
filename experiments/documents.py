"""Put sample files through `Document`, and check the results with independent readers.

    python experiments/documents.py FOLDER [--model DIR] [--spec spec.txt] [--keep FOLDER]

Each file is written back with its own segments as their translations, and must be the same. Then it
is translated: by the model, or else by turning every segment's words round and adding text that
looks like markup. It must open with the same structure, and the words must be in it as text. The
readers are translate-toolkit, python-docx, lxml, markdown-it-py, pysubs2, webvtt-py and `json`.
"""

import argparse
import io
import json
import logging
import re
import zipfile
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from gapsmt import Document, GapsmtError, Model
from gapsmt.documents.formats import SUFFIXES

MARKUP = "é<i>&amp;\"'*x*[y](z)`\\|_"
CATALOGUES = ("PO", "XLIFF")


def po(data: bytes) -> Any:
    units = import_module("translate.storage.pypo").pofile.parsestring(data).units
    return [(str(u.source), u.getcontext(), u.getlocations()) for u in units if not u.isheader()]


def xliff(data: bytes) -> Any:
    etree = import_module("lxml.etree")
    root = etree.fromstring(data, etree.XMLParser(resolve_entities=False))
    name = ("xliff2", "Xliff2File") if root.get("srcLang") else ("xliff", "xlifffile")
    store = getattr(import_module(f"translate.storage.{name[0]}"), name[1]).parsestring(data)
    etree.strip_elements(root, "{*}target", with_tail=False)
    return [(u.getid(), str(u.source)) for u in store.units], [str(x.tag) for x in root.iter()]


def html(data: bytes | str) -> Any:
    """The blocks in order; the inline elements, which may move; and all that is code."""
    root = import_module("lxml.html").document_fromstring(data or "<p>")
    elements = [each for each in root.iter() if isinstance(each.tag, str)]
    blocks = re.compile("p|div|li|[uod]l|t[dhr]|table|h[1-6]|blockquote|pre|form")
    kept = ("href", "src", "id", "class", "style")
    return (
        [each.tag for each in elements if blocks.fullmatch(each.tag)],
        Counter((each.tag, *map(each.get, kept)) for each in elements),
        Counter(each.text for each in elements if each.tag in ("script", "style", "code")),
    )


def markdown(data: bytes) -> Any:
    parser = import_module("markdown_it").MarkdownIt("commonmark")
    if re.search(rb"\|[ :]*-", data):  # else it would take a heading with a | in it for a table
        parser.enable("table")
    return html(f"<body>{parser.render(data.decode('utf-8-sig', 'replace'))}")


def docx(data: bytes) -> Any:
    body = import_module("docx").Document(io.BytesIO(data)).element.body
    redone = re.compile(r".*}(r|t|proofErr|lastRenderedPageBreak|softHyphen|noBreakHyphen)")
    import_module("lxml.etree").strip_elements(body, "{*}rPr")
    tags = Counter(str(each.tag) for each in body.iter() if not redone.fullmatch(str(each.tag)))
    return tags, zipfile.ZipFile(io.BytesIO(data)).namelist()


def srt(data: bytes) -> Any:
    cues = import_module("pysubs2").SSAFile.from_string(data.decode("utf-8-sig", "replace"), "srt")
    return [(cue.start, cue.end, sorted(re.findall(r"\{\\.*?\}", cue.text))) for cue in cues]


def webvtt(data: bytes) -> Any:
    cues = import_module("webvtt").from_string(data.decode("utf-8-sig"))
    return [(x.identifier, x.start, x.end, sorted(re.findall("<.*?>", x.raw_text))) for x in cues]


def keys(value: Any) -> Any:
    if isinstance(value, dict):
        return [(key, keys(each)) for key, each in value.items()]
    return list(map(keys, value)) if isinstance(value, list) else isinstance(value, str) or value


READERS: dict[str, Callable[[bytes], Any]] = {
    "PO": po,
    "XLIFF": xliff,
    "HTML": html,
    "Markdown": markdown,
    "DOCX": docx,
    "SRT": srt,
    "WebVTT": webvtt,
    "JSON": lambda data: keys(json.loads(data)),
    "plain text": lambda data: data.count(b"\n"),
}


def turned_round(segment: str) -> str:
    """Every stretch of words backwards. Tags stay where they are."""
    parts = re.split(r'(<g id="\d+">|</g>|<x id="\d+"/>|\s+)', segment)
    words = [part for part in parts[::2] if part]
    parts[::2] = [words.pop() if part else "" for part in parts[::2]]
    return f"{''.join(parts)} {MARKUP}"


def samples(folder: Path, spec: Path | None) -> Iterator[tuple[str, bytes]]:
    for path in sorted(folder.rglob("*")):
        if path.suffix.lower() in SUFFIXES:
            yield path.name, path.read_bytes()
    text = spec.read_text(encoding="utf-8") if spec else ""
    for number, example in enumerate(re.findall(r"(?ms)^`{32} example\n(.*?)^\.$", text), 1):
        yield f"commonmark-{number}.md", example.replace("→", "\t").encode()


def outcomes(name: str, data: bytes, model: Model | None, keep: Path | None) -> Iterator[str]:
    try:
        document = Document(data, name, target_lang="fr")
    except GapsmtError as error:
        print(error)
        yield "refused"
        return
    yield "with text" if document.segments else "with no text"
    echoed = document.write(document.segments)
    if document.format in CATALOGUES:  # a copy of the source fills an empty target
        is_same = document.write([None] * len(document.segments)) == data
    else:
        is_same = echoed == data
    yield "unchanged" if is_same else "FAILED: changed"
    new = document.translate(model).translations if model else map(turned_round, document.segments)
    translated, read = document.write(list(new)), READERS[document.format]
    if keep:
        (keep / name).write_bytes(translated)
    try:
        expected = read(data)
    except Exception:
        yield "beyond the reader"
        return
    try:
        is_same = read(translated) == expected == read(echoed)
    except Exception:
        is_same = False
    yield "same structure" if is_same else "FAILED: other structure"
    again = Document(translated, name).segments
    if document.format in CATALOGUES and not model and again:
        yield "FAILED: not filled"
    elif document.format not in (*CATALOGUES, "SRT") and not model:
        found = sum(segment.count(MARKUP) for segment in again)
        yield from ["FAILED: text lost"] * (found != len(document.segments))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--model", type=Model.load)
    parser.add_argument("--spec", type=Path, help="the CommonMark spec, for its examples")
    parser.add_argument("--keep", type=Path, help="a folder for the translated files")
    options = parser.parse_args()
    logging.disable()
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for name, data in samples(options.folder, options.spec):
        for outcome in ("tried", *outcomes(name, data, options.model, options.keep)):
            counts[Path(name).suffix.lower()][outcome] += 1
            if outcome.startswith("FAILED"):
                print(f"{name}: {outcome}")
    for suffix, count in sorted(counts.items()):
        print(suffix, ", ".join(f"{number} {outcome}" for outcome, number in count.items()))


if __name__ == "__main__":
    main()
