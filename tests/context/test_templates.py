"""Templates and word choice, from `train` to `explain`, on a model-written corpus."""

import random

import pytest

import gapsmt

NOUNS = 400


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    """The words a1 n2 are "N2 de A1", where "de" has no link. The last A and N never have it."""
    rng, folder, rows = random.Random(0), tmp_path_factory.mktemp("nouns"), []
    for _ in range(3000):
        a, n = rng.randrange(NOUNS), rng.randrange(NOUNS)
        rows.append((f"the a{a} n{n} .", f"le N{n} de A{a} .", "0-0 1-3 2-1 3-4"))
    for a, n in (NOUNS, 0), (0, NOUNS):
        rows.append((f"the a{a} n{n} .", f"le N{n} A{a} .", "0-0 1-2 2-1 3-3"))
    for name, lines in zip(
        ("source", "target", "alignments"), zip(*rows, strict=True), strict=True
    ):
        (folder / name).write_text("\n".join(lines) + "\n")
    return {name: folder / name for name in ("source", "target", "alignments")}


def test_a_template_serves_words_never_seen_together(corpus, tmp_path):
    line, settings = f"the a{NOUNS} n{NOUNS} .", {"tokenized": True, "tune": False, "jobs": 1}
    stored = gapsmt.train(tmp_path / "model", **corpus, **settings)._stored
    # The corpus has each of the two words without "de", which the default weights believe more.
    model = gapsmt.Model(stored.reweighted({**stored.manifest.weights, "templates": 3.0}))
    assert model.translate([line]) == [f"le N{NOUNS} de A{NOUNS} ."]
    text = gapsmt.explain(model, line).to_text(width=120, color=False)
    assert "A B → B de A" in text
    assert "bi-segments made by templates" in text
    assert "A B → B A" in gapsmt.explain(model, f"the a1 n{NOUNS} .").to_text(width=120)

    gapsmt.train(tmp_path / "model", **corpus, **settings, templates=False)
    without = gapsmt.rebuild(tmp_path / "model", jobs=1)
    ((best,),) = without.decode([line])
    assert "word_choice" in best.features
    assert "templates" not in best.features
