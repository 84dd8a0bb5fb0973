"""The words of the demo's corpus, French first. A language model wrote them."""

from typing import NamedTuple


class Phrase(NamedTuple):
    french: str
    english: str


class Verb(NamedTuple):
    french_infinitive: str
    french_present: str
    english_infinitive: str
    english_present: str
    particle: str = ""
    """It follows the object: switch the lamp *off*."""


class Topic(NamedTuple):
    """Any of these verbs takes any of these objects."""

    verbs: list[Verb]
    objects: list[Phrase]


def _phrases(table: str) -> list[Phrase]:
    return [Phrase(*map(str.strip, row.split("="))) for row in table.split(",")]


def _verbs(table: str) -> list[Verb]:
    return [Verb(*row.split()) for row in table.split(",")]


def _topic(verbs: str, objects: str) -> Topic:
    return Topic(_verbs(verbs), _phrases(objects))


SUBJECTS = _phrases(
    """Pierre = Pierre, Marie = Marie, Paul = Paul, Julie = Julie, il = he, elle = she,
    mon frère = my brother, ma sœur = my sister, mon père = my father, ma mère = my mother,
    notre voisin = our neighbour, notre voisine = our neighbour, ton oncle = your uncle,
    ta tante = your aunt, le médecin = the doctor, le professeur = the teacher"""
)

MODALS = _verbs("vouloir veut want wants, aimer aime like likes, compter compte intend intends")

TIMES = _phrases(
    """le matin = in the morning, le soir = in the evening, le dimanche = on Sundays,
    après le dîner = after dinner, avant midi = before noon, en hiver = in winter"""
)

TOPICS = [
    _topic(
        """éteindre éteint switch switches off, allumer allume switch switches on,
        brancher branche plug plugs in, réparer répare repair repairs,
        utiliser utilise use uses, nettoyer nettoie clean cleans, vérifier vérifie check checks""",
        """la lampe = the lamp, la radio = the radio, le four = the oven, le radiateur = the heater,
        la télévision = the television, le ventilateur = the fan, la bouilloire = the kettle,
        l'ordinateur = the computer, l'imprimante = the printer, le téléphone = the phone,
        l'écran = the screen, le projecteur = the projector, la machine = the machine""",
    ),
    _topic(
        """enlever enlève take takes off, essayer essaie try tries on, laver lave wash washes,
        porter porte wear wears, choisir choisit choose chooses, vendre vend sell sells""",
        """le manteau = the coat, la veste = the jacket, le chapeau = the hat, la robe = the dress,
        la chemise = the shirt, les gants = the gloves, les bottes = the boots,
        l'écharpe = the scarf, les chaussures = the shoes, le pull = the jumper,
        la veste bleue = the blue jacket, le chapeau noir = the black hat""",
    ),
    _topic(
        """ranger range put puts away, ramasser ramasse pick picks up,
        rapporter rapporte bring brings back, lire lit read reads, ouvrir ouvre open opens,
        cacher cache hide hides, garder garde keep keeps, perdre perd lose loses""",
        """le livre = the book, la lettre = the letter, le journal = the newspaper,
        le cahier = the notebook, le dossier = the file, le magazine = the magazine,
        le dictionnaire = the dictionary, le roman = the novel, la brochure = the brochure,
        le livre bleu = the blue book, le cahier noir = the black notebook""",
    ),
    _topic(
        """jeter jette throw throws away, réchauffer réchauffe warm warms up,
        manger mange eat eats, préparer prépare prepare prepares, acheter achète buy buys,
        servir sert serve serves, partager partage share shares, goûter goûte taste tastes""",
        """la soupe = the soup, le pain = the bread, le riz = the rice, le poisson = the fish,
        la tarte = the pie, le poulet = the chicken, les légumes = the vegetables,
        la viande = the meat, le gâteau = the cake, la sauce = the sauce, les pâtes = the pasta""",
    ),
]
