"""Whether a message and its translation take the same arguments, as `msgfmt --check` asks."""

import re
from collections.abc import Sequence
from itertools import count

_PRINTF = re.compile(
    r"%(?:(?P<key>[0-9]+)\$|\((?P<name>[^()]*)\))?[-+ #0'I]*(?P<width>[0-9.*$]*)"
    r"(?P<type>(?:hh|ll|[hlLqjzZt])?(?:<\w+>|.|$))",
    re.DOTALL,
)
_BRACES = re.compile(r"\{\{|\}\}|\{[^{}\s]*\}|[{}]")
_NUMBERED = re.compile(r"%L?(?:[0-9]+|n)")
_APOSTROPHE = re.compile("(?<!')'(?!')")
_OTHER_STYLES = {
    **dict.fromkeys(("python-brace", "perl-brace", "csharp", "java", "c++", "rust"), _BRACES),
    **dict.fromkeys(("qt", "qt-plural", "kde", "kde-kuit", "ycp", "smalltalk"), _NUMBERED),
    **dict.fromkeys(("lisp", "scheme"), re.compile(r"~[^A-Za-z%~]*.")),
    "sh": re.compile(r"\$\{?\w*"),
}


def as_literal(flags: Sequence[str], source: str, translation: str) -> str:
    """Java's MessageFormat takes an apostrophe for the start of a quotation, unless doubled."""
    if "java-format" not in flags or _APOSTROPHE.search(source):
        return translation
    return _APOSTROPHE.sub("''", translation)


def same_directives(flags: Sequence[str], source: str, translation: str) -> bool:
    return directives(flags, source) == directives(flags, translation)


def directives(flags: Sequence[str], text: str) -> set[tuple[str, str]]:
    """Each argument that a text takes, with its type, in the styles that PO flags name."""
    found: set[tuple[str, str]] = set()
    for flag in flags:
        style = flag.removesuffix("-format").removeprefix("possible-")
        if style in _OTHER_STYLES:
            marks = _OTHER_STYLES[style].findall(text)
            found |= {(mark, str(marks.count("{}"))) for mark in marks}
        elif flag.endswith("-format") and not style.startswith(("no-", "impossible-")):
            numbers = map(str, count(1))
            found |= {
                (x["key"] or x["name"] or next(numbers), "*" * x["width"].count("*") + x["type"])
                for x in _PRINTF.finditer(text)
                if x[0] != "%%"
            }
    return found
