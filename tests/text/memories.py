"""Small memories to train on. All of their text is model-written."""

import gapsmt

_SUBJECTS = {
    "A man": "Un homme",
    "A dog": "Un chien",
    "The boy": "Le garçon",
    "The black dog": "Le chien noir",
    "The red cat": "Le chat rouge",
}
_PREDICATES = {
    "runs": "court",
    "sleeps": "dort",
    "sees a dog": "voit un chien",
    "sees the black cat": "voit le chat noir",
    "opens the door": "ouvre la porte",
    "sees the boy and a man": "voit le garçon et un homme",
}
SENTENCES = [
    (f"{subject} {predicate}.", f"{sujet} {predicat}.")
    for subject, sujet in _SUBJECTS.items()
    for predicate, predicat in _PREDICATES.items()
]
_WORDS = "black:noir red:rouge dog:chien cat:chat door:porte doors:portes one:un other:autre"
ENGLISH_FRENCH = SENTENCES + [tuple(pair.split(":")) for pair in _WORDS.split()]


def trained(folder, pairs, languages="", **options):
    for side, name in enumerate(("source", "target")):
        text = "".join(f"{pair[side]}\n" for pair in pairs)
        (folder / name).write_text(text, encoding="utf-8")
    files = {"source": folder / "source", "target": folder / "target"}
    named = dict(zip(("source_lang", "target_lang"), languages.split(), strict=False))
    return gapsmt.train(folder / "model", **files, **named, tune=False, jobs=1, **options)


def rows(table):
    """Each line of a table is an input, and after ` => ` its output if that is another."""
    lines = [line.strip() for line in table.strip().splitlines()]
    return [(line.partition(" => ")[0], line.rpartition(" => ")[2]) for line in lines]
