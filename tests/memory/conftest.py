import pytest
from cli.running import write_pairs

import gapsmt

MEMORY = [
    ("open", "ouvrir"),
    ("close", "fermer"),
    ("the door", "la porte"),
    ("the window", "la fenêtre"),
    ("cannot open", "impossible d’ouvrir"),
    ("cannot close", "impossible de fermer"),
    ("open the door", "ouvrir la porte"),
    ("close the window", "fermer la fenêtre"),
    ("cannot close the window", "impossible de fermer la fenêtre"),
    ("cannot close the door", "fermeture de l’accès impossible"),
    ("", "sans source"),
    ("no target", " "),
    ("Quit", "Sortir"),
    ("Quit", "Quitter"),
    ("Quit", "Quitter"),
    ("Quit", "Partir"),
    ("Copy 3 files to 12 folders.", "Dans 12 dossiers, copier 3\xa0fichiers\xa0!"),
    ("Copy 7 files to 12 folders.", "Les 7 nains vont dans 12 dossiers."),
    ("Move 2 files.", "Déplacer deux fichiers."),
    ("Send 1,000 words", "Envoyer 1.000 mots"),
    ("Rename %s to %s", "%s devient %s"),
    ("Visit https://a.example/x now", "Allez donc sur https://a.example/x"),
    ("One. Two, and <b>three</b> & more.", "Un, deux et <b>trois</b> & plus."),
    ("the long one " * 15, "le très long " * 25),
]


@pytest.fixture(scope="session")
def memory_model(tmp_path_factory):
    """An untuned default model of a few messages. Read only."""
    folder = tmp_path_factory.mktemp("memory")
    _, target, _, source = write_pairs(folder, [pair[::-1] for pair in MEMORY])
    languages = {"source_lang": "en", "target_lang": "fr"}
    return gapsmt.train(folder / "model", source=source, target=target, tune=False, **languages)
