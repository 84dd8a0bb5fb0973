"""Text as people type it, through one small model. All sample text is model-written."""

import pytest
from text.memories import rows

from gapsmt import GapsmtError
from gapsmt.translation.results import model_tokens

CASE = """
    A Man Opens The Door => Un homme ouvre la porte
    The Boy Sees the Black Cat => Le garçon voit le chat noir
    A man sees a DOG. => Un homme voit un CHIEN.
    The BLACK dog runs. => Le chien NOIR court.
    DOG => CHIEN
    THE BOY SEES A DOG 5 kg => LE GARÇON VOIT UN CHIEN 5 kg
    A man sees the Door. => Un homme voit la Porte.
    A man sees Mr. Black. => Un homme voit Mr. Black.
    A man sees a dog and the Red Door. => Un homme voit un chien et le Red Door.
    The Boy sees the Black Cat => Le Garçon voit le Chat Noir
    @bob A man runs. => @bob Un homme court.
    A man sees "The dog runs" => Un homme voit « Le chien court »
    A dog: A man runs. => Un chien : Un homme court.
"""
MARKERS = r"""
    - A man runs. => - Un homme court.
    • A man runs. => • Un homme court.
    > > ## A man runs. => > > ## Un homme court.
    12) A man runs. => 12) Un homme court.
    1.2. A man runs. => 1.2. Un homme court.
    ① A man runs. => ① Un homme court.
    [a] 1.b. б) A man runs. => [a] 1.b. б) Un homme court.
    % » − A man runs. => % » − Un homme court.
    \item A man runs.¹ => \item Un homme court.¹
    A man runs.* => Un homme court.*
    (iv) A man runs. => (iv) Un homme court.
    * [x] A man runs. => * [x] Un homme court.
    -A man runs. -A dog sleeps. => -Un homme court. -Un chien dort.
    <i>- A man runs.</i> <i>- A dog runs.</i> => <i>- Un homme court.</i> <i>- Un chien court.</i>
    ♪ A man runs ♪ => ♪ Un homme court ♪
    {\an8}<i>- A man runs.</i>\N- A dog runs. => {\an8}<i>- Un homme court.</i>\N- Un chien court.
    | A man | A dog | => | Un homme | Un chien |
    |---|:---:|
    (A man runs.) => (Un homme court.)
    "A man runs. A dog sleeps." => « Un homme court. Un chien dort. »
    A man runs.\n => Un homme court.\n
    The boy\nsees a dog.\n\n => Le garçon\nvoit un chien.\n\n
    A dog\tThe boy => Un chien\tLe garçon
    A man 😀 sees the black cat 🐱 :) => Un homme 😀 voit le chat noir 🐱 :)
"""
SPANS = """
    The **black dog** runs. => Le **chien noir** court.
    The *black* dog runs. => Le chien *noir* court.
    The __black__ ~~dog~~ runs. => Le ~~chien~~ __noir__ court.
    ***The black** dog* runs. => ***Le chien noir*** court.
    ![The black dog](dog.png) => ![Le chien noir](dog.png)
    A man sees [the door](http://a.org/b_c_(d)). => Un homme voit [la porte](http://a.org/b_c_(d)).
    <b>A man sees a dog.</b> => <b>Un homme voit un chien.</b>
    <g id="1">A man runs</g>. => <g id="1">Un homme court</g>.
    The <g id="1">red</g> <g id="2">cat</g> => Le <g id="2">chat</g> <g id="1">rouge</g>
    <p>A man runs.</p><p>The boy sleeps.</p> => <p>Un homme court.</p><p>Le garçon dort.</p>
    <a>A dog</a><a>The boy</a> => <a>Un chien</a><a>Le garçon</a>
    A <b>man runs. A dog</b> sleeps. => Un <b>homme court. Un chien</b> dort.
    A man sl<i>eeps</i>. => Un homme <i>dort</i>.
    A man sees H<i>2</i>O. => Un homme voit H<i>2</i>O.
    The black dog[1] runs.<x id="1"/> => Le chien noir[1] court.<x id="1"/>
    The {i}black{/i} dog runs™. => Le chien {i}noir{/i} court™.
    The <color=red>black</color> dog => Le chien <color=red>noir</color>
    The &lt;b&gt;black&lt;/b&gt; dog => Le chien &lt;b&gt;noir&lt;/b&gt;
    \\textbf{The \\emph{black} dog} runs. => \\textbf{Le chien \\emph{noir}} court.
    The ==black== ~dog~ '''runs'''. => Le ~chien~ ==noir== '''court'''.
    A man sees ``the door''. => Un homme voit ``la porte''.
    The ||black dog|| runs. => Le ||chien noir|| court.
    [X0X]The black dog runs.[X22X] => [X0X]Le chien noir court.[X22X]
    The %sblack dog%s runs. => Le %schien noir%s court.
    [b]A man[/b] runs. => [b]Un homme[/b] court.
    **A dog:** A man runs. => **Un chien :** Un homme court.
    \u200fThe \u2066black\u2069 dog runs.\u200e => \u200fLe chien \u2066noir\u2069 court.\u200e
    A man&nbsp;runs. => Un homme&nbsp;court.
    A man &amp; a dog => Un homme &amp; un chien
"""
MESSAGES = """
    The _black dog => Le chien _noir
    The black d&og => Le &chien noir
    A man sl_eeps => Un homme _dort
    A man opens the doo_r => Un homme ouvre la po_rte
    A man sees black_dog => Un homme voit black_dog
    {door, plural, one {# door} other {# doors}} => {door, plural, one {# porte} other {# portes}}
    {n, select, red {{dog} runs} other {A dog}} => {n, select, red {{dog} court} other {Un chien}}
"""
KEPT = r"""
    %dog% :cat $(dog) $1 [X12X] %<PRIuMAX> %'d %Y @{dog} %(dog)s {{dog}} ${dog} $DOG$ \ref{dog}
    .txt .5 ./run.sh *.txt dog.png dog() --door --door=red -v [--door=<x>] [y,n,?] <dog> #NUM!
    <x/> __init__ <https://dog.org> $x^2$ \(dog) {i}
    -Ddog=red /DOG Dog::runs dog->door \\dog\door && $10
"""


@pytest.mark.parametrize(("line", "expected"), rows(CASE + MARKERS[1:] + SPANS[1:] + MESSAGES[1:]))
def test_structure_and_case_come_back(en_fr, line, expected):
    assert en_fr.translate([line]) == [expected]


@pytest.mark.parametrize(
    "item", [*KEPT.split(), "`the dog`", "<code>the dog</code>", "{ -dog }", "<!DOCTYPE html>"]
)
def test_code_is_kept_as_typed(en_fr, item):
    assert en_fr.translate([f"A man sees {item}", item]) == [f"Un homme voit {item}", item]


def test_indentation_and_tabs_stay(en_fr):
    assert en_fr.translate(["\t  A dog\t\tThe boy    A man "]) == [
        "\t  Un chien\t\tLe garçon    Un homme "
    ]


def test_spaces_do_not_cut_running_text(en_fr):
    ((best,),) = en_fr.decode(["The black   dog runs."], exact_matches=False)
    assert best.text.split() == ["Le", "chien", "noir", "court."]


def test_a_text_keeps_its_line_breaks(en_fr):
    text = "A man runs.\r\n\n  \nA dog\u2028The boy\n"
    assert en_fr.translate_text(text) == "Un homme court.\r\n\n  \nUn chien\u2028Le garçon\n"
    assert en_fr.translate(["A man runs.\n"]) == ["Un homme court."]
    assert en_fr.translate(["A dog\r\n\nThe boy\n", "", "A man"]) == [
        "Un chien\r\n\nLe garçon",
        "",
        "Un homme",
    ]
    with pytest.raises(GapsmtError, match="Give a str"):
        en_fr.translate_text(["A dog"])


@pytest.mark.parametrize(
    ("line", "expected"),
    rows("""
        - The **black dog** runs. => - Le **molosse** court.
        The <b>black</b> dog runs. => Le <b>molosse</b> court.
        The Black Dog Runs => Le molosse court
        The black _dog => Le _molosse
        | black | dog | => | noir | chien |
        A <i>red cat</i> => Un <i>red cat</i>
    """),
)
def test_a_glossary_sees_through_structure(en_fr, line, expected):
    glossary = {"black dog": "molosse", "red cat": None, "<b>": None}
    assert en_fr.translate([line], glossary=glossary) == [expected]


def test_positions_count_words_and_not_markup(en_fr):
    ((best,),) = en_fr.decode(["1. The <b>black</b> d_og runs."], posteriors=True)
    assert best.source_tokens == ("The", "black", "d_og", "runs", ".")
    assert best.target_tokens == ("Le", "_chien", "noir", "court", ".")
    assert sorted(at for each in best.segments for at in each.target_positions) == [0, 1, 2, 3, 4]


def test_the_count_of_a_plural_message_is_a_number_to_the_search(en_fr):
    ((best,),) = en_fr.decode(["{n, plural, other {# doors}}"])
    assert best.source_tokens == ("#", "doors")
    assert model_tokens(best) == ("<number>", "portes")
