"""SubRip (SRT) and WebVTT. The wrapped lines of one speaker in a cue are one segment."""

import html
import re
from collections.abc import Callable, Iterator
from functools import partial

from gapsmt.documents.formats.html import unescape as html_unescape
from gapsmt.documents.inline import Code, Inline, Text, nested
from gapsmt.documents.paragraphs import paragraph, spelt
from gapsmt.documents.passages import Draft, Part, Passage
from gapsmt.documents.wrapping import wrapped
from gapsmt.support.errors import GapsmtError

_LINE = re.compile(r"([^\r\n]*)(?:\r{0,2}\n|\r|\Z)")
_TIMING = re.compile(r"\s*-?[0-9]+:[0-9:.,]+\s*-->")
_SPEAKER = re.compile(r"(?:<[^<>]*>|\{[^{}]*\}|\s)*?(?:[-–—]|<v[ .]|&gt;&gt;|>>|[A-Z ]{2,20}:)")
_MARKUP = re.compile(
    r"(?P<wrap></(?P<again>[ibu])>[ \t]*[\r\n]+<(?P=again)>)"  # a style that is set on each line
    r"|<rt>[^<>]*</rt>|<(?P<end>/?)(?P<name>[A-Za-z]+)[^<>]*>|<[0-9][0-9:.]+>|\{\\[^{}]*\}"
)
_EACH_LINE_STYLED = re.compile(r"(?:\{[^{}]*\})*<([ibu])>[^<]*</\1>(?:[\r\n]+<\1>[^<]*</\1>)+")
# SRT has no escapes, so what a player would take for markup becomes a character that looks like it.
_LOOK_ALIKES = {"<": "‹", "{": "｛", "-->": "→"}


def read_srt(part: Part) -> Iterator[Passage]:
    return _read(part, str, _as_srt)


def read_webvtt(part: Part) -> Iterator[Passage]:
    return _read(part, html_unescape, partial(html.escape, quote=False))


def _as_srt(text: str) -> str:
    return re.sub(r"<(?=[/A-Za-z]|$)|\{(?=\\|\w:)|-->", lambda mark: _LOOK_ALIKES[mark[0]], text)


def _read(
    part: Part, unescape: Callable[[str], str], escape: Callable[[str], str]
) -> Iterator[Passage]:
    line_end = part.line_end

    def render(count: int, gap: str, draft: Draft, nodes: list[Inline]) -> str:
        return gap.join(wrapped(re.sub("[\r\n]+", " ", spelt(draft, nodes, escape)), count))

    for lines in _speeches(part):
        span = lines[0].start(), lines[-1].end(1)
        nodes = nested(_inline(part.text, *span, unescape), part.file)
        style = _EACH_LINE_STYLED.fullmatch(part.text, *span)
        gap = f"</{style[1]}>{line_end}<{style[1]}>" if style else line_end
        yield from paragraph(span, nodes, partial(render, len(lines), gap))


def _speeches(part: Part) -> list[list[re.Match[str]]]:
    """The lines of each speaker in each cue."""
    lines = list(_LINE.finditer(part.text))
    timings = [bool(_TIMING.match(line[1])) for line in lines]
    if not any(timings) and part.text.strip() and not part.text.startswith("WEBVTT"):
        raise GapsmtError(f"{part.file} has no timings, so it is not a subtitle file. Check it.")
    speeches: list[list[re.Match[str]]] = []
    in_cue = is_first = False
    for line, is_timing, before_timing in zip(lines, timings, [*timings[1:], False], strict=True):
        if is_timing:
            in_cue = is_first = True
        elif not line[1].strip() or (before_timing and line[1].strip().isdecimal()):
            in_cue = False
        elif in_cue:
            if is_first or _SPEAKER.match(line[1][:200]):
                speeches.append([])
            speeches[-1].append(line)
            is_first = False
    return speeches


def _inline(text: str, start: int, end: int, unescape: Callable[[str], str]) -> Iterator[Inline]:
    for tag in (*_MARKUP.finditer(text, start, end), None):
        stop = tag.start() if tag else end
        if start < stop:
            yield Text(unescape(text[start:stop]), (start, stop))
        if tag:
            name, start = tag["name"] and tag["name"].lower(), tag.end()
            opens, closes = (None, name) if tag["end"] else (name, None)
            yield Text(" ") if tag["wrap"] else Code((tag.span(),), "mark", opens, closes)
