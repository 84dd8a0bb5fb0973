"""Lets MkDocs read the pages as GitHub does."""

import re

_ROW = re.compile(r"^\|.*", re.MULTILINE)
_CODE = re.compile(r"`[^`]*`")


def on_page_markdown(markdown: str, **_context: object) -> str:
    """In a table's code, GitHub needs a backslash before a bar. MkDocs would show it."""
    return _ROW.sub(
        lambda row: _CODE.sub(lambda code: code[0].replace("\\|", "|"), row[0]), markdown
    )
