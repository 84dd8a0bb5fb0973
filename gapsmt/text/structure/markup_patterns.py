"""What counts as the structure of a line, in Markdown, HTML, subtitles, messages and chat.

What is lifted off a line decides its tokens, so a change here needs a new tokeniser version.
"""

from gapsmt.corpus.inline_codes import ENTITY, TAG
from gapsmt.text.tokenising import patterns
from gapsmt.text.tokenising.tokens import VERSION

# Every line with markup has one of these two, and few others do. They are far quicker to try.
ODD_START = r"\s*(?:\W|\d|\w{1,4}[.)])"
ODD_CHARACTER = (
    r"[^A-Za-z0-9 .,!?'’‘\"“”«»„()%/€£°…\xa0\u202f\xc0-\u061b\u061d-\u1fff\u3001-\ud7ff"
    r"\uff01-\uff1f](?<![^\W_][-:;](?![-()DP]))(?<![ \xa0\u202f][:;](?= |$))"
)

_NUMBERING = r"(?:\d{1,3}(?:\.\d{1,3}){0,5}(?:\.?[a-z])?|[a-z]|[A-H]|[ivx]{2,4}|[IVX]{1,4})"
# Any symbol may be a bullet, but for those that start or go on with a sentence.
_BULLET = r"[^\w\s\"'`“‘„‚«‹「『（()\[\]{}<¿¡$€£¥&\\.,?]"
MARKER = (
    r"\s*(?:"
    r"(?:\[[^\[\]]\]|\[\^?\d{1,4}\]:?|\[\^\w{1,30}\]:|\*?\[(?:zero|one|two|few|many|other)\]"
    r"|\[?\d{1,2}(?::\d\d){1,2}(?:[.,]\d{1,3})?\]|\[![A-Z]{3,12}\]"
    rf"|\(?(?:{_NUMBERING}|[^\W\d_])\)|(?![i-z]\.|[a-z]\. \w\.){_NUMBERING}\.\)?|[iv]\."
    r"|\d{1,3} ?[-–—]|\d{1,2}(?:\.\d{1,2}){1,5}(?= +[A-ZÀ-ÞА-Я])"
    rf"|{_BULLET}{{1,8}}|\.{{3}}|\\item"
    r")(?=\s+\S)"
    r"|>+(?=[^\W\d])|[–—―•・\u2460-\u24ff]|\d{1,3}[、）]|（[\d一二三四五六七八九十]{1,3}）"
    r"|(?:\.{3}|…)(?=\w)|\d{1,3}[.)．](?=[A-Z][a-z ]|[\u3041-\ud7a3])"
    r"|-(?=[A-Z][a-z']|[^\W\d_a-zA-Z]|[A-Z] [^-]{1,200}[.!?]\s*(?:$|[-<\\]))"  # not an option
    r")"
)
"""What may stand before the first word: a bullet, a number, a task box, a dash of dialogue."""

ORDINAL = r"\s*\d{1,2}\. (?:[^\W\d_A-ZÀ-ÞĀ-Ž]|(?:Jan|Feb|Mär|Apr|Mai|Ju[nl]|Aug|Sep|Okt|Nov|Dez))"
"""In a language that writes "3. Mai", this is no list's number."""

_CODE_SPAN = (
    r"(?::[a-z:]{2,20}:)?(?<!`)(?P<ticks>`{1,3})(?!`)(?:(?!'[\s,.])[^`]){1,500}(?P=ticks)(?!`)"
    r"|<(?P<literal>code|kbd|samp|tt|script|style)(?:\s[^<>]{0,500})?>.{0,2000}?</(?P=literal)>"
    r"|<(?P<excluded>\w{1,20})\s[^<>]{0,500}?(?:translate=[\"']?no\b|notranslate)[^<>]{0,500}>"
    r".{0,2000}?</(?P=excluded)>"
    r"|<(?:https?://[^\s<>]{1,2000}|[\w.+-]{1,64}@[\w.-]{1,200})>"
    r"|(?<![\w$])\$(?=[^$]{0,200}[\\^=])[^\s$({][^$]{0,200}(?<![\s(])\$(?![\w({])"  # TeX
)
_OTHER_TAGS = (
    r"<[a-z]{1,10}(?:\s+[a-z-]{1,20})+\s*/>"
    r"|&lt;/?(?:[abiup]|em|strong|span|div|li|br)\b(?:(?!&[lg]t;).){0,500}&gt;"
    # Those of forums and games, such as [b], {i} and <color=red>, are known by their end tags.
    r"|[<\[{](?P<name>[a-z]{1,12})(?:=[^<>\[\]{}]{1,500})?[>\]}](?=.{0,2000}?[<\[{]/(?P=name)\W)"
    r"|[\[{]/[a-z]{1,12}[\]}]"
)
_ICU_CASE = r"\s*=?\w{1,40}\s*\{"
_SYMBOL = rf"{patterns.EMOJI}|[\u2022\u2190-\u21ff\u2500-\u25ff\u2b00-\u2b4f]"

# The first that matches at a place wins. `skip` steps over text in which nothing is markup.
_PARTS = {
    "code": _CODE_SPAN,
    "choice": r"\{\s*\w{1,60}\s*,\s*(?:plural|select|selectordinal)\s*,(?:\s*offset:\s*\d+)?"
    + _ICU_CASE,
    "point": r"<su[pb]>[^<>\s]{1,6}</su[pb]>|<!--.{0,2000}?-->|\{\\[a-z0-9][^{}]{0,200}\}"
    r"|(?<=\S)\[\^?\d{1,4}\](?!\()|\[\^\w{1,30}\]"
    r"|(?:(?<=[.,;:!?”\"])|(?<=[^\W\d]{5}))[¹²³⁰⁴-⁹]+|(?<=\S)[®™†‡](?!\ufe0f)"
    r"|(?<![^\x00-\x7f])[\u200c\u200d](?![^\x00-\x7f])",
    "invisible": f"[{patterns.INVISIBLE}]",
    "block": r"<![A-Za-z][^<>]{0,500}>|<\?xml[^<>]{0,500}>|<!\[CDATA\[|\]\]>"
    r"|\t|\\t(?![a-z]{2,20}\{)|(?<=[.!?…]) +[-–—](?= |[A-Z])"
    r"|(?<= )(?:[#=*>~+-]{2,}|[#>*\\])\s*$",
    "spaces": " {3,}",
    "tag": rf"(?!<[?%])(?:{TAG})|{_OTHER_TAGS}",
    "command": r"\\(?:emph|text(?:bf|it|sc)|underline|(?:sub){0,2}section|chapter|caption)\*?\{",
    "argument": r"<[^\W\d](?:[\w.'’/|:-]| (?=\w)){0,40}>",
    "wrap": rf"(?:\\r)?\\[nN](?![a-z]{{2,20}}\{{)|\\r|{_SYMBOL}"
    r"|(?<!\S)(?:[:;]-?[()DP]|<3|(?::[a-z][\w+-]{1,40}:){1,9})(?![^\s<\\])",
    "variable": r"\{ [-$]?[\w.-]{1,60} \}|\{#[^{}]{1,100}#\}",
    "skip": r"\\[^\w\s]|&&|&c\.|<[?%][^<>]{1,500}>"
    r"|\b__(?:init|main|name|file|all|class|dict|doc)__\b"
    rf"|(?<![A-Za-z0-9])(?!_)(?:{patterns.address(VERSION)})|{patterns.placeholder(VERSION)}",
    "entity": ENTITY,
    "shortcut": r" ?[(（][_&][A-Za-z0-9][)）]",
    "link_end": r"\]\((?:[^()\s]|\([^()\s]{0,200}\)){0,2000}(?: \"[^\"]{0,500}\")?\)"
    r"|(?<=\w)\]\[[\w ]{0,60}\]",
    "bracket": r"!?\[|\]",
    "delimiter": r"\*+|_+|~~?|==|'{2,5}|``|&",
    "brace": rf"\}}(?:{_ICU_CASE}|\s*\}})?",
    "count": "#",
    "bar": r"\|",
}
ANY_PART = "|".join(f"(?P<{name}>{pattern})" for name, pattern in _PARTS.items())

# Trying every part at every place is slow, so this rules out most letters and spaces. Only an
# address starts with a letter, and it has one of three marks near its start.
_MAY_START = (
    rf"(?!{patterns.PLAIN_LETTER}(?:(?<=[A-Za-z0-9].)|(?![^\s.:@]{{0,64}}+[.:@]\S))"
    r"| [^ (（–—-])"
)
MARKUP = f"{_MAY_START}(?:{ANY_PART})"

BLOCK_ELEMENTS = (
    "p|div|li|ul|ol|d[dlt]|t[dhr]|table|t(?:body|head|foot)|h[1-6r]|blockquote|section|article"
    "|header|footer|nav|main|body|html|head|title|(?:fig)?caption|figure|option|summary|pre"
)
INLINE_ELEMENTS = (
    r"[a-z]\d*|\d+|em|strong|span|font|small|big|mark|ins|del|abbr|su[bp]|pc|mrk|[be](?:pt|x)|[se]c"
)
"""These may start or end inside a word."""
NEVER_ARGUMENTS = (
    r"[biup]|(?-i:[a-z]{1,2}\d+)|h\d|em|strong|span|div|li|ul|ol|t[dhr]|[bh]r|wbr|img|center"
)
"""Even with no end tag, these are not words like the <file> of a usage message."""
