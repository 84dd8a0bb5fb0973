"""Writing pairs as a translation memory in TMX 1.4."""

import re
from collections.abc import Iterable
from xml.sax.saxutils import escape, quoteattr

from gapsmt import __version__
from gapsmt.corpus.raw_pairs import TextPair
from gapsmt.files.blocks import StrPath
from gapsmt.files.output import write_text
from gapsmt.support.progress import log

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_tmx(path: StrPath, pairs: Iterable[TextPair], languages: tuple[str, str]) -> int:
    """Write the pairs that have two sides, and return their number. Markup is written as text."""
    codes, written, changed = list(map(quoteattr, languages)), 0, 0
    with write_text(path) as file:
        file.write(
            '<?xml version="1.0" encoding="UTF-8"?>\n<tmx version="1.4">\n'
            f'<header creationtool="gapsmt" creationtoolversion="{__version__}" segtype="sentence"'
            f' o-tmf="gapsmt" adminlang="en" srclang={codes[0]} datatype="plaintext"/>\n<body>\n'
        )
        for pair in pairs:
            if all(map(str.strip, pair)):
                segments = (escape(text, {"\r": "&#13;"}) for text in pair)
                variants = map("  <tuv xml:lang={}><seg>{}</seg></tuv>\n".format, codes, segments)
                unit, count = _NOT_IN_XML.subn("\ufffd", "".join(variants))
                file.write(f"<tu>\n{unit}</tu>\n")
                written, changed = written + 1, changed + (count > 0)
        file.write("</body>\n</tmx>\n")
    if changed:
        log.warning(
            "XML cannot hold control characters: they became U+FFFD. Pairs changed: %d.", changed
        )
    return written
