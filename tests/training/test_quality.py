"""A floor under the quality of the default model, on real text as it was typed."""

from itertools import islice

from cli.running import succeed, write_pairs

import gapsmt
from gapsmt.files.lines import read_line_pairs

FLOOR = 34.0
"""A point under what it scores, to leave room for the noise of tuning on 150 pairs."""


def test_bleu_on_a_slice_of_raw_multi30k(shared, tmp_path):
    def pairs(name, count):
        files = (shared / "data/multi30k/raw" / name.format(side) for side in ("fr", "en"))
        return list(islice(read_line_pairs(*files), count))

    model = tmp_path / "model"
    succeed(
        "train", *write_pairs(tmp_path, pairs("train.{}.gz", 1500)), "--model", model, "--jobs", 1
    )
    sources, references = zip(*pairs("tune.{}", 500), strict=True)
    translations = gapsmt.Model.load(model).translate(sources, jobs=1)
    assert gapsmt.score(translations, references, metrics=["bleu"])["bleu"].value > FLOOR
