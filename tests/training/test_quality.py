"""A floor under the quality of the default model, on real text as it was typed."""

from cli.running import succeed, write_pairs

import gapsmt

FLOOR = 99


def test_bleu_on_a_slice_of_raw_multi30k(shared, tmp_path):
    def pairs(name, count):
        files = (shared / "data/multi30k/raw" / f"{name}.{side}" for side in ("fr", "en"))
        return list(
            zip(*(file.read_text("utf-8").splitlines()[:count] for file in files), strict=True)
        )

    model = tmp_path / "model"
    succeed("train", *write_pairs(tmp_path, pairs("train", 1500)), "--model", model, "--jobs", 1)
    sources, references = zip(*pairs("tune", 500), strict=True)
    translations = gapsmt.Model.load(model).translate(sources, jobs=1)
    assert gapsmt.score(translations, references, metrics=["bleu"])["bleu"].value > FLOOR
