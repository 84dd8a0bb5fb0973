"""Marking the words in which one translation differs from another."""

from difflib import SequenceMatcher

from gapsmt.explanation.document import Span
from gapsmt.translation.results import Translation

_CONTEXT = 3


def marked(translation: Translation, other: Translation, *, brief: bool = False) -> list[Span]:
    """The text. If `brief`, it keeps only the words near a change, and shows what is missing."""
    words, spans = _words(translation), []
    matcher = SequenceMatcher(None, other.target_tokens, translation.target_tokens, autojunk=False)
    for kind, _, _, start, end in matcher.get_opcodes():
        text = "".join(words[start:end])
        head, tail = _CONTEXT * (start > 0), _CONTEXT * (end < len(words))
        if kind == "equal" and brief and 0 < head + tail < end - start - _CONTEXT:
            spans.append(
                Span("".join([*words[start : start + head], "… ", *words[end - tail : end]]))
            )
        elif kind == "equal":
            spans.append(Span(text))
        elif text:
            spans += [Span(text.rstrip(), "changed"), Span(text[len(text.rstrip()) :])]
        elif brief:
            spans += [Span("∅", "changed"), Span(" ")]
    return spans


def _words(translation: Translation) -> list[str]:
    """Each token with the white space that follows it in the text."""
    text, starts, at = translation.text, [], 0
    for token in translation.target_tokens:
        if (at := text.find(token, at)) < 0:
            return [f"{each} " for each in translation.target_tokens]
        starts.append(at)
        at += len(token)
    return [text[start:end] for start, end in zip(starts, [*starts[1:], None], strict=False)]
