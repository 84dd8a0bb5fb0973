"""N-best lists as lines of output; docs/reference/formats.md describes them."""

import json
import math
from collections.abc import Callable
from dataclasses import asdict
from itertools import groupby

from gapsmt.translation.results import Translation

_MOSES_ESCAPES = str.maketrans({"&": "&amp;", "|": "&#124;"})
# JSON allows these in a string, but some readers would break the line there.
_LINE_BREAKS = {code: f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)}


def text_row(_line: int, translation: Translation) -> str:
    return translation.text


def moses_row(line: int, translation: Translation) -> str:
    """Features named `TM0[0]`, `TM0[1]` and so on stand together, as Moses writes them."""
    groups = groupby(translation.features.items(), lambda feature: feature[0].partition("[")[0])
    features = " ".join(
        f"{name}= " + " ".join(f"{value:g}" for _, value in group) for name, group in groups
    )
    text = translation.text.translate(_MOSES_ESCAPES)
    return f"{line} ||| {text} ||| {features} ||| {translation.score:.4f}"


def jsonl_row(line: int, translation: Translation) -> str:
    row = {
        "line": line,
        "translation": translation.text,
        "score": translation.score if math.isfinite(translation.score) else None,
        "features": translation.features,
        "segments": [
            {"source_positions": each.source_positions, "target_positions": each.target_positions}
            for each in translation.segments
        ],
        "source_tokens": translation.source_tokens,
        "target_tokens": translation.target_tokens,
        "from_memory": translation.from_memory,
        "unknown": translation.unknown,
        "guesses": list(map(asdict, translation.guesses)),
    }
    if translation.posteriors is not None:
        row["posteriors"] = translation.posteriors
    return json_line(row)


def json_line(row: object) -> str:
    return json.dumps(row, ensure_ascii=False).translate(_LINE_BREAKS)


FORMATS: dict[str, Callable[[int, Translation], str]] = {
    "text": text_row,
    "moses": moses_row,
    "jsonl": jsonl_row,
}
