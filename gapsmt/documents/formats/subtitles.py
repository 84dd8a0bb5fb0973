"""SubRip (SRT) and WebVTT. The lines over which a sentence is wrapped are one segment."""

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
from gapsmt.text.tokenising.splitting import sentences_in

_LINE = re.compile(r"([^\r\n]*)(?:\r{0,2}\n|\r|\Z)")
_TIMING = re.compile(r"\s*-?[0-9]+:[0-9:.,]+\s*-->")
_SPEAKER = re.compile(r"[-–—♪♫\[]|&gt;&gt;|>>|[A-Z ]{2,20}:")  # or a song, or a sound
_VOICE = re.compile(r"<v[ .]")
_MARKUP = re.compile(
    r"<rt>[^<>]*</rt>|<(?P<end>/?)(?P<name>[A-Za-z]++)[^<>]*>|<[0-9][0-9:.]+>|\{\\[^{}]*\}"
)
# SRT has no escapes, so what a player would take for markup becomes a character that looks like it.
_LOOK_ALIKES = {"<": "‹", "{": "｛", "-->": "→"}


def read_srt(part: Part) -> Iterator[Passage]:
    return _read(part, str, _as_srt, is_srt=True)


def read_webvtt(part: Part) -> Iterator[Passage]:
    return _read(part, html_unescape, partial(html.escape, quote=False), is_srt=False)


def _as_srt(text: str) -> str:
    return re.sub(r"<(?=[/A-Za-z]|$)|\{(?=\\|\w:)|-->", lambda mark: _LOOK_ALIKES[mark[0]], text)


def _read(
    part: Part, unescape: Callable[[str], str], escape: Callable[[str], str], *, is_srt: bool
) -> Iterator[Passage]:
    line_end = part.line_end

    def render(count: int, reopens: bool, draft: Draft, nodes: list[Inline]) -> str:
        lines = wrapped(re.sub("[\r\n]+", " ", spelt(draft, nodes, escape)), count)
        return line_end.join(_each_closed(lines) if reopens else lines)

    for lines in _speeches(part, is_srt):
        span = lines[0].start(), lines[-1].end(1)
        items = list(_inline(part.text, *span, unescape))
        joined = _styles_joined(items, part.text)
        write = partial(render, len(lines), len(joined) < len(items))
        yield from paragraph(span, nested(joined, part.file), write)


def _speeches(part: Part, is_srt: bool) -> list[list[re.Match[str]]]:
    """The lines of the cues, in groups. In SRT, a cue's text may go on after a blank line."""
    lines = list(_LINE.finditer(part.text))
    timings = [bool(_TIMING.match(line[1])) for line in lines]
    if not any(timings) and part.text.strip() and not part.text.startswith("WEBVTT"):
        raise GapsmtError(f"{part.file} has no timings, so it is not a subtitle file. Check it.")
    speeches: list[list[re.Match[str]]] = []
    in_cue, above = False, ""
    for line, is_timing, before_timing in zip(lines, timings, [*timings[1:], False], strict=True):
        text = line[1].strip()
        if is_timing or not text:
            in_cue, above = is_timing or (in_cue and is_srt), ""
        elif in_cue and not (before_timing and text.isdecimal()):
            if not (above and _goes_on(above, text, part.source_lang)):
                speeches.append([])
            speeches[-1].append(line)
            above = text
    return speeches


def _goes_on(line: str, following: str, language: str | None) -> bool:
    one, other = (_MARKUP.sub("", text).strip() for text in (line, following))
    if _VOICE.search(following) or _SPEAKER.match(other) or one.endswith(("]", "♪", "♫")):
        return False
    return len(sentences_in(" ".join(one.split()[-1:] + other.split()[:1]), language)) < 2


def _inline(
    text: str, start: int, end: int, unescape: Callable[[str], str]
) -> Iterator[Text | Code]:
    for tag in (*_MARKUP.finditer(text, start, end), None):
        stop = tag.start() if tag else end
        if start < stop:
            yield Text(unescape(text[start:stop]), (start, stop))
        if tag:
            name, start = tag["name"] and tag["name"].lower(), tag.end()
            opens, closes = (None, name) if tag["end"] else (name, None)
            yield Code((tag.span(),), "mark", opens, closes)


def _styles_joined(items: list[Text | Code], text: str) -> list[Text | Code]:
    """Without the tags that end a style on one line only to start it again on the next."""
    joined: list[Text | Code] = []
    latest: dict[str, str] = {}  # the last start tag of each name
    for item in items:
        if isinstance(item, Code) and item.opens:
            tag = text[slice(*item.spans[0])]
            match joined[-2:]:
                case [Code(closes=item.opens), Text(text=gap)] if (
                    gap.strip(" \t") in ("\n", "\r\n", "\r") and latest.get(item.opens) == tag
                ):
                    del joined[-2]
                    continue
            latest[item.opens] = tag
        joined.append(item)
    return joined


def _each_closed(lines: list[str]) -> Iterator[str]:
    """Close at the end of each line the styles that go on in the next, and open them there."""
    opened: dict[str, str] = {}
    for number, line in enumerate(lines, 1):
        before = "".join(opened.values())
        for tag in _MARKUP.finditer(line):
            if tag["end"]:
                opened.pop(tag["name"], None)
            elif tag["name"] and tag["name"] != "v":
                opened[tag["name"]] = tag[0]
        yield before + line + "".join(f"</{name}>" for name in reversed(opened) if lines[number:])
