"""What a corpus teaches of its languages. All sample text is model-written."""

import logging
import shutil
from pathlib import Path

import pytest
from text.memories import SENTENCES, rows, trained

import gapsmt

ANIMALS = {"cats": "猫", "dogs": "狗", "fish": "鱼"}
CHINESE = [
    (english.format(animal), chinese.format(han))
    for animal, han in ANIMALS.items()
    for english, chinese in rows("""
        I like {}. => 我喜欢{}。
        I have 3 {}. => 我有3只{}。
        He said "{}". => 他说“{}”。
        I give %s {}. => 我给%s{}。
    """)
]
KOREAN = [
    (f"I waited {number} {unit}.", f"나는 {number}{counter} 기다렸다.")
    for number in (2, 4, 6)
    for unit, counter in (("minutes", "분"), ("hours", "시간"))
]
DOORS = """
    open => ouvrir
    the door => la porte
    the window => la fenêtre
    open the door => ouvrir la porte
"""

# Each has the languages, a memory, and lines to translate.
KINDS = {
    "markup in the memory teaches words": (
        "en fr",
        """
        _Open => _Ouvrir
        <b>Close</b> => <b>Fermer</b>
        - **Sa&ve** => - **Enre&gistrer**
        Pri_nt => im_primer
        Help => Aide(_H)
        """,
        """
        Open => Ouvrir
        C_lose => _Fermer
        Save => Enregistrer
        Print => Imprimer
        Help => Aide
        """,
    ),
    "an argument is kept, or translated as the memory has it": (
        "en fr",
        "copy <folder> => copier <répertoire>\nmove <folder> => déplacer <répertoire>",
        "copy <folder> => copier <répertoire>\nmove <file> => déplacer <file>",
    ),
    "an entity is its character": (
        "en fr",
        "dog &amp; cat => chien et chat\ndog => chien\ncat => chat\ncat &amp; dog => chat et chien",
        "cat & dog => chat et chien\ndog&nbsp;cat => chien&nbsp;chat",
    ),
    "error codes do not set the spacing of sentences": (
        "en fr",
        DOORS + "gives #NUM! => donne #NUM!\n" * 3 + "Open! => Ouvrir !\n" * 2,
        "open the window! => ouvrir la fenêtre !\ngives #REF! => donne #REF!",
    ),
    "a colon is spaced as the source has it": (
        "en de",
        "width:the width => Breite:die Breite\n" * 3 + "Error: %s => Fehler: %s",
        "Error: %s => Fehler: %s\nwidth:the width => Breite:die Breite",
    ),
    "a percent sign makes no placeholder": (
        "en fr",
        "50% of it => 50 % du tout\n" + "use %zz => utiliser %zz\n" * 3,
        "20% of it => 20 % du tout",
    ),
    "guillemets that point inwards": (
        "en de",
        'Open "%s" now => Jetzt »%s« öffnen\nThe door "%s" is red => Die Tür »%s« ist rot',
        'The door "%s" is red => Die Tür »%s« ist rot\nOpen "%s" now => Jetzt »%s« öffnen',
    ),
    "a quotation ends in the style that it began in": (
        "en fr",
        """
        The door 'red' is open => La porte « rouge » est ouverte
        The door 'blue' is open => La porte « bleue » est ouverte
        The gate 'red' was shut => Le portail 'rouge' était fermé
        The gate 'blue' was shut => Le portail 'bleu' était fermé
        """,
        """
        The door 'xyz' was shut => La porte « xyz » était fermé
        The gate 'xyz' is open => Le portail 'xyz' est ouverte
        """,
    ),
    "each project of a memory keeps its marks": (
        "en fr",
        'file "%s" => fichier « %s »\n' * 12 + 'branch "%s" => branche "%s"\n' * 10,
        'file "%d" => fichier « %d »\nbranch "%d" => branche "%d"',
    ),
    "one apostrophe serves for all lines": (
        "en fr",
        "the tree => l'arbre\n" * 12 + "the water => l’eau\n" * 10,
        "the tree => l'arbre\nthe water => l'eau",
    ),
    "names keep their capitals in a title": (
        "en fr",
        "we visit New York => nous visitons New York\n" * 2 + "new doors => nouvelles portes\n" * 3,
        "We Visit New York => Nous visitons New York",
    ),
    "a word that only starts sentences is no name": (
        "en fr",
        """
        Open the door => Ouvrir la porte
        London is big => Londres est grand
        We must => Nous devons
        We see => Nous voyons
        Open => Ouvrir
        London => Londres
        to open => ouverture
        """,
        "We must open => Nous devons ouvrir\nWe see London => Nous voyons Londres",
    ),
    "a quotation mark is no word": (
        "en fr",
        "'door' => en porte en\n' => en\ndoor => porte\ngate => portail",
        "'gate' => 'portail'",
    ),
    "a first word's accelerator stays first": (
        "en de",
        "Reload => Neu laden\nload => laden",
        "&Reload => &Neu laden",
    ),
    "a title in English": (
        "fr en",
        "la porte de la ville => the door of the town\nLa ville => The town",
        "La Porte De La Ville => The Door of the Town",
    ),
    "a symbol as a letter": (
        "es hch",
        """
        el perro come => ts+k+ +tikwa
        el gato come => mitsu +tikwa
        el perro duerme => ts+k+ kuts+
        el perro => ts+k+
        el gato => mitsu
        """,
        "el perro come => ts+k+ +tikwa\nel perro Toby => ts+k+ Toby",
    ),
    "an apostrophe as a letter": (
        "es hch",
        "agua => ha'\nesta => 'iki\nesta casa => 'iki ki\ncasa => ki",
        "agua esta => ha' 'iki",
    ),
    "Turkish capitals": (
        "en tr",
        "Two cats sleep. => İki kedi uyuyor.\nI see two cats. => Ben iki kedi görüyorum.",
        "TWO CATS SLEEP. => İKİ KEDİ UYUYOR.",
    ),
    "from Turkish capitals": (
        "tr en",
        "Bu ılık bir içki. => This is a warm drink.",
        "BU ILIK BİR İÇKİ. => THIS IS A WARM DRINK.",
    ),
    "German capitals": (
        "de en",
        "Die Straße ist groß. => The street is big.",
        "DIE STRASSE IST GROSS. => THE STREET IS BIG.",
    ),
    "Greek capitals": (
        "el el",
        "Ο δρόμος είναι καλός. => Ο κήπος είναι καλός.",
        "Ο ΔΡΟΜΟΣ ΕΙΝΑΙ ΚΑΛΟΣ. => Ο ΚΗΠΟΣ ΕΙΝΑΙ ΚΑΛΟΣ.",
    ),
    "into Chinese": (
        "en zh",
        CHINESE,
        """
        He said "cats". => 他说“猫”。
        I have 7 cats. => 我有7只猫。
        I like cats. I like dogs. => 我喜欢猫。我喜欢狗。
        I like **cats**. => 我喜欢**猫**。
        <b>I like cats.</b> <i>I like dogs!</i> => <b>我喜欢猫。</b><i>我喜欢狗！</i>
        I like _cats => 我喜欢猫(_C)
        """,
    ),
    "from Chinese": (
        "zh en",
        [pair[::-1] for pair in CHINESE],
        """
        我给%s猫。 => I give %s cats.
        我喜欢https://example.org/a我喜欢猫。 => I like https://example.org/a I like cats.
        <b>我喜欢猫。</b>我喜欢狗（3）！ => <b>I like cats.</b> I like dogs (3)!
        １．我喜欢猫，我喜欢狗。 => １．I like cats, I like dogs.
        我喜欢**猫**。我喜欢狗。 => I like **cats**. I like dogs.
        """,
    ),
    "Korean counters": (
        "en ko",
        KOREAN,
        "I waited 3 minutes. => 나는 3분 기다렸다.\nI waited 3 hours. => 나는 3시간 기다렸다.",
    ),
}


@pytest.mark.parametrize("kind", KINDS)
def test_what_a_memory_teaches(tmp_path, kind):
    languages, memory, table = KINDS[kind]
    model = trained(tmp_path, rows(memory) if isinstance(memory, str) else memory, languages)
    lines, expected = zip(*rows(table), strict=True)
    assert model.translate(lines, exact_matches=False) == list(expected)


def test_characters_translate_brackets_and_carry_tags(tmp_path):
    pairs = [("h(er)r", "herr"), ("h*er*r", "herr"), ("her vns", "her uns")] * 20
    model = trained(tmp_path, pairs, characters=True)
    lines = ["h(er)r", "h*er*r", "- her <b>vns</b>", "her<br>vns", "her    vns"]
    assert model.translate(lines, exact_matches=False) == [
        "herr",
        "herr",
        "- her <b>uns</b>",
        "her<br>uns",
        "her uns",
    ]


@pytest.mark.parametrize(
    ("pairs", "advice"),
    [
        ([("แมวชอบกินปลาทุกวัน", "cats like fish")], "Train with --characters"),
        (CHINESE, "each character is a token"),
        (SENTENCES, ""),
    ],
)
def test_train_says_what_to_do_with_no_spaces(tmp_path, caplog, pairs, advice):
    with caplog.at_level(logging.INFO, "gapsmt"):
        trained(tmp_path, pairs)
    assert advice in caplog.text
    assert ("no spaces" in caplog.text) == bool(advice)


def test_a_model_of_the_first_tokeniser_keeps_its_tokens_and_gains_the_rest(tmp_path):
    shutil.unpack_archive(Path(__file__).parents[1] / "store/released/0.1.0-default.zip", tmp_path)
    model = gapsmt.Model.load(tmp_path)
    table = r"""
        - Il lit le **livre**.\n => - He reads the **book**.\n
        Il Lit Le Livre. => He Reads the Book.
        <b>Il lit le _livre.</b> => <b>He reads the _book.</b>
    """
    lines, expected = zip(*rows(table), strict=True)
    assert model.translate(lines, exact_matches=False) == list(expected)
    assert model.decode(["Il lit --livre"])[0][0].source_tokens == ("Il", "lit", "--", "livre")
