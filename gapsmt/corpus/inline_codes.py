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

# Version 2 of the tokeniser also knows the rest.
MORE_PLACEHOLDERS = (
    r"%<[A-Za-z0-9]{1,20}>|%#@\w{1,60}@|%'[0-9.]{0,4}l{0,2}[dfiu]|%%?\([\w:=,.*-]{1,60}\)(?![\w.#+-])"
    r"|(?<![0-9%])%[A-Za-z_][\w.]{2,40}%(?![\w%(<.]\w|[A-Za-z%])"  # Windows, and many templates
    r"|(?<![0-9])%[-_^]?[A-Zabklmnqvwy](?![a-z])"  # strftime
    r"|\[X[0-9]{1,6}X\]|\[\[[\w.]{1,60}\]\]|@\{[^{}\s]{1,60}\}|@[A-Z_]{2,40}@|\$\w{2,40}\$"
    r"|\$t?\([\w.:-]{1,60}\)|(?<!\w)\$(?:[1-9](?!\w|[.,][0-9])|[@*]|[a-z](?!\w))"
    r"|(?<![^\s(\[\"'“‘«])(?::[a-z_][\w+-]{0,40}:|:[A-Za-z_]\w{1,40})"  # :smile: and :name
    r"|\{[0-9]{1,2},[^{}\s]{1,40}\}|\\[a-z]{2,20}\{[^{}\s]{0,100}\}|\\\([\w.]{1,60}\)"
)
