"""The text of a segment of TMX or XLIFF, whose inline elements are much the same."""

import re
from collections.abc import Mapping
from xml.etree.ElementTree import Element

from gapsmt.corpus.inline_codes import ENTITY, PLACEHOLDER, TAG

CODE_TAGS = frozenset({"bpt", "ept", "ph", "it", "ut", "x", "bx", "ex", "sc", "ec"})
_PROTECTED = re.compile(rf"{TAG}|{PLACEHOLDER}|{ENTITY}")


def text_of(element: Element | None) -> str:
    """With tracked changes accepted, and inline codes as tags that the tokeniser protects."""
    if element is None:
        return ""
    return (element.text or "") + "".join(_inline(child) + (child.tail or "") for child in element)


def has_text(element: Element | None) -> bool:
    """Whether there is more than inline codes. Trados leaves those in an untranslated target."""
    if element is None or element.tag in CODE_TAGS or is_deletion(element.attrib):
        return False
    texts = element.text, *(child.tail for child in element)
    return any(text and text.strip() for text in texts) or any(map(has_text, element))


def is_deletion(attributes: Mapping[str, str]) -> bool:
    """Whether an element holds text that a tracked change deletes, in Trados or memoQ."""
    kind = attributes.get("mtype") or attributes.get("type", "")
    return kind.endswith(("-deleted", ":deleted")) or any(
        name.endswith("tctype") and value == "del" for name, value in attributes.items()
    )


def _inline(element: Element) -> str:
    if is_deletion(element.attrib):
        return ""
    if element.tag in CODE_TAGS:
        code = "".join(element.itertext()) or element.get("equiv-text") or element.get("equiv", "")
        return code if code and not _PROTECTED.sub("", code).strip() else f"<{element.tag}/>"
    if element.tag in ("g", "pc"):
        return f"<{element.tag}>{text_of(element)}</{element.tag}>"
    return " " if element.tag == "cp" else text_of(element)  # cp is a control character
