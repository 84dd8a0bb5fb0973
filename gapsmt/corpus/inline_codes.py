"""The patterns of inline codes: tags, placeholders and entities.

The tokeniser is built on them, so a change to what they match needs a new tokeniser version.
"""

# Repeats that could fail after a long scan are bounded, to keep matching linear in the line.
TAG = (
    r"</?[A-Za-z0-9][A-Za-z0-9_:.-]{0,60}(?:\s[^<>=]{0,100}=[^<>]{0,2000})?\s?/?>"
    r"|\x1b\[[0-9;]{0,30}m"  # a terminal's colour code
    r"|<\?[^<>]{1,500}\?>|<%[^<>]{1,500}%>|<!--[^<>]{0,500}-->"
)
BRACES = r"\{\{[^{}]{1,100}\}\}|\{%[^{}]{1,100}%\}|[$%#]?\{[^{}\s]{0,60}(?:, [a-z]{1,12}){0,2}\}"
PRINTF = r"%[-+0#]?[0-9*]{0,3}(?:\.[0-9*]{1,3})?(?:hh?|ll?|[Ljzt])?[diuoxXfFeEgGcspr@]"
PLACEHOLDER = (
    rf"{BRACES}|%[A-Z_]{{2,40}}%|(?<![0-9])(?:%(?:[0-9]{{1,2}}\$|\([A-Za-z0-9_]{{1,60}}\)){PRINTF[1:]}"
    rf"|{PRINTF}|%L?[0-9]{{1,2}}|%%)|(?<![A-Za-z])\$[A-Za-z_][A-Za-z0-9_]+|\\[nrt]"
)
ENTITY = r"&(?:[A-Za-z][A-Za-z0-9]{1,30}|#[0-9]{1,7}|#[xX][0-9A-Fa-f]{1,6});"
