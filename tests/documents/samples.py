"""A small file of each format. The text is model-written."""

import io

import docx
from docx.oxml import parse_xml

from gapsmt import Document

PO = """\
# A comment.
msgid ""
msgstr ""
"Language: ru\\n"
"Content-Type: text/plain; charset=UTF-8\\n"
"Plural-Forms: nplurals=3; plural=n%10==1 && n%100!=11 ? 0 : n%10>1 && n%10<5 ? 1 : 2;\\n"

msgid "Done"
msgstr   "Fait"

#, c-format
#| msgid "Open"
msgctxt "menu"
msgid "Open %s\\n"
msgstr ""

#, fuzzy
msgid "Old"
msgstr "Vieux"

#: a.c:1
#| msgid "A"
msgid "A café"
msgid_plural "Some cafés"
msgstr[0] ""
msgstr[1] ""

#~ msgid "Gone"
#~ msgstr ""
"""
XLIFF = """\
<?xml version="1.0"?>
<xliff version='1.2'><file source-language="en"><body>
  <trans-unit id="1"><source>Done</source><target>Fait</target></trans-unit>
  <trans-unit id="2" translate="no"><source>Acme</source></trans-unit>
  <trans-unit id="3">
    <source>A <g id="b">red</g> café &amp; <ph id="p">%s</ph></source>
    <note>Short.</note>
  </trans-unit>
  <trans-unit id="4">
    <source><bpt id="1">[</bpt>Go<ept id="1">]</ept> on</source><target/>
  </trans-unit>
</body></file></xliff>
"""
HTML = """\
<!DOCTYPE html>
<html lang=en><meta charset="utf-8"><title>The café</title>
<script>if (a < b) say("<p>Hello</p>")</script>
<p class=x>A <b>red</b>
   bike &amp; <code>ls</code> <a href="/a?b=1&c" title='The link'>here</a>.
<p translate="no">Acme <span translate="yes">sells</span>
<ul><li><a href=1>Home</a> | <a href=2>About</a><li>One<br>Two <img src=i alt="A dog"></ul>
<pre>keep this</pre>
"""
MARKDOWN = """\
---
title: Keep
---
# The café {#top}

> A **red**
> bike, `ls` and [the shop][] or [a map](/m "Map").

- [x] Done ![A dog](d.png)

| Name | Use |
|------|-----|
| <kbd>Esc</kbd> | *Go* on |

```
keep this
```

<div align="center">A note</div>

[the shop]: /shop
"""
SRT = """\
1
00:00:01,000 --> 00:00:02,000
{\\an8}<i>The café is</i>
<i>very near.</i>

2
00:00:03,000 --> 00:00:04,000
- A <b>red</b> bike?
- Yes.
"""
WEBVTT = """\
WEBVTT Keep this

NOTE and this

intro
00:01.000 --> 00:02.000 align:start
<v Anne>The café &amp; the
<c.red>red</c> bike.
"""
JSON = """\
{ "title":  "The café", // a comment
  "menu": {"items": ["Open {name} ", 3, null], "url": "https://example.org/a"},
  "@title": {"description": "Keep this"} }
"""
TEXT = """\
  The café

A man who has come a long way is riding
a red bike.
Name\tUse
"""
W = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'


def word_file(*more):
    document = docx.Document()
    document.sections[0].header.paragraphs[0].text = "The café"
    paragraph = document.add_paragraph("A ")
    paragraph.add_run("re").bold = paragraph.add_run("d").bold = True
    paragraph.add_run(" bike.\tGo on")
    document.add_table(1, 1).cell(0, 0).text = "Name"
    for content in more:
        document.element.body.insert(-1, parse_xml(f"<w:p {W}>{content}</w:p>"))
    document.save(data := io.BytesIO())
    return data.getvalue()


TEXTS = {
    "a.po": PO,
    "a.xlf": XLIFF,
    "a.html": HTML,
    "a.md": MARKDOWN,
    "a.srt": SRT,
    "a.vtt": WEBVTT,
    "a.json": JSON,
    "a.txt": TEXT,
}
FILES = {name: text.encode() for name, text in TEXTS.items()} | {"a.docx": word_file()}


def written(name, text, *translations, reviewed=(), **options):
    document = Document(text.encode(), name, **options)
    return document.write(translations, reviewed=reviewed).decode()
