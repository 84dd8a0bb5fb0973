"""A document of any length in each format, dense with markup, from some lines of text."""

import io
import json
from collections.abc import Callable, Sequence
from html import escape
from importlib import import_module

Lines = Sequence[str]


def marked(line: str, bold: str, link: str) -> str:
    """With two of its words put into these templates."""
    words = [*escape(line, quote=False).split(), "too", "too", "too"][: max(len(line.split()), 4)]
    words[1], words[3] = bold.format(words[1]), link.format(words[3])
    return " ".join(words)


def tagged(line: str) -> str:
    return marked(line, "<b>{}</b>", "<i>{}</i>")


def html(lines: Lines) -> str:
    link = '<a href="#top" class="link">{}</a>'
    cells = (f"<td>{n}</td><td>{marked(x, '<b>{}</b>', link)}</td>" for n, x in enumerate(lines))
    rows = "".join(f'<tr class="row">{each}</tr>\n' for each in cells)
    return f'<html lang="en"><meta charset="utf-8"><body><table>\n{rows}</table></body></html>\n'


def markdown(lines: Lines) -> str:
    return "".join(f"- {marked(line, '**{}**', '[{}](#top)')}\n" for line in lines)


def xliff(lines: Lines) -> str:
    sources = (marked(line, '<g id="1">{}</g>', '<g id="2">{}</g>') for line in lines)
    unit = '<trans-unit id="{}"><source>{}</source></trans-unit>\n'
    units = "".join(unit.format(*each) for each in enumerate(sources))
    return f'<xliff version="1.2"><file source-language="en"><body>{units}</body></file></xliff>'


def cues(lines: Lines, comma: str) -> str:
    times = [f"{n // 3600:02}:{n // 60 % 60:02}:{n % 60:02}{comma}" for n in range(len(lines))]
    rows = enumerate(zip(times, lines, strict=True), 1)
    return "".join(f"{n}\n{time}000 --> {time}900\n{tagged(x)}\n\n" for n, (time, x) in rows)


def docx(lines: Lines) -> bytes:
    document = import_module("docx").Document()
    for line in lines:
        paragraph = document.add_paragraph()
        for number, run in enumerate(line.partition(line.split()[1])):
            paragraph.add_run(run).bold = number == 1
    document.save(data := io.BytesIO())
    return data.getvalue()


WRITERS: dict[str, Callable[[Lines], str | bytes]] = {
    "txt": "\n".join,
    "html": html,
    "md": markdown,
    "po": lambda lines: "".join(f'msgid {json.dumps(x)}\nmsgstr ""\n\n' for x in lines),
    "xlf": xliff,
    "srt": lambda lines: cues(lines, ","),
    "vtt": lambda lines: "WEBVTT\n\n" + cues(lines, "."),
    "docx": docx,
    "json": lambda lines: json.dumps(dict(enumerate(lines)), indent=1),
}


def document(suffix: str, lines: Lines) -> bytes:
    content = WRITERS[suffix](lines)
    return content if isinstance(content, bytes) else content.encode()
