"""Compiling the large patterns, when they are first needed and no further than the text needs.

`re` walks through each code point of each range. For those of Chinese and Korean that takes longer
than translating a page does.
"""

import re
from functools import cache

_FIRST_OF_CJK = "\u3000"
_RANGE_OF_CJK = re.compile(r"(\\u[3-9a-f][0-9a-f]{3})-\\u[0-9a-f]{4}")


def compiled_for(text: str, pattern: str) -> re.Pattern[str]:
    """One that finds in this text what the pattern does."""
    return _compiled(pattern, not text.isascii() and max(text) >= _FIRST_OF_CJK)


@cache
def _compiled(pattern: str, with_cjk: bool) -> re.Pattern[str]:
    return re.compile(pattern if with_cjk else _RANGE_OF_CJK.sub(r"\1", pattern))
