"""Raw French to English, from training to final text: python raw_text.py DATA MODEL.

DATA holds multi30k/raw/ and news/. The model is trained in the folder MODEL unless one is there.
"""

import re
import sys
from collections import Counter
from pathlib import Path

from corpora import raw_multi30k_model
from sacrebleu.metrics.bleu import BLEU

import gapsmt
from gapsmt.files.lines import read_lines

# These patterns are not the tokeniser's, so that they can catch what it misses.
STRAY_SPACE = re.compile(r"""\s[,.;:!?)\]](?!\w)|[(\[]\s|\s\s|\s['’](?:s|t|re)\b|^"\s|\s"\.?$""")
URL = re.compile(r"(?:\w+://|www\.)\S*\w|\b[\w-]+\.(?:com|org|net|fr|ca|ru|cz|de|es)\b")
NUMBER = re.compile(r"\d+(?:[.,]\d+|\s\d{3}(?!\d))*")


def lost(pattern: re.Pattern[str], source: str, output: str) -> list[str]:
    """What the source has more often than the output."""
    wanted = Counter(pattern.findall(source))
    return [
        item
        for item, count in wanted.items()
        for _ in range(count - len(re.findall(rf"(?<!\d){re.escape(item)}(?!\d)", output)))
    ]


def report_strays(name: str, lines: list[str]) -> None:
    strays = [line for line in lines if STRAY_SPACE.search(line.strip())]
    print(f"  lines with a stray space, {name}: {len(strays)}")
    for line in strays[:3]:
        print(f"    {line!r}")


def captions(model: gapsmt.Model, raw: Path) -> None:
    output = model.translate(read_lines(raw / "test.fr"))
    references = list(read_lines(raw / "test.en"))
    cased, blind = (
        BLEU(lowercase=x).corpus_score(output, [references]).score for x in (False, True)
    )
    print(
        f"Multi30k: sacreBLEU {cased:.2f} cased, {blind:.2f} case-blind, {blind - cased:.2f} apart"
    )
    report_strays("output", output)
    report_strays("reference", references)


def news(model: gapsmt.Model, path: Path) -> None:
    source = list(read_lines(path))
    output = model.translate(source)
    lines_out = len("".join(f"{line}\n" for line in output).splitlines())
    print(f"News: {len(source)} lines in, {lines_out} out")
    for name, pattern in (("URLs", URL), ("numbers", NUMBER)):
        total = sum(len(pattern.findall(line)) for line in source)
        missing = [
            item for pair in zip(source, output, strict=True) for item in lost(pattern, *pair)
        ]
        print(f"  {name} kept: {total - len(missing)} of {total}", *missing[:10])
    report_strays("output", output)


def main(data: str, folder: str) -> None:
    raw = Path(data, "multi30k/raw")
    model = raw_multi30k_model(raw, Path(folder), "fr", "en")
    captions(model, raw)
    news(model, Path(data, "news/newstest2013.fr"))


if __name__ == "__main__":
    main(*sys.argv[1:])
