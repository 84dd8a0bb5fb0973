"""The first half of training: a model folder that holds a bank and nothing to translate with."""

from pathlib import Path

from gapsmt.align.external_links import LinkFiles
from gapsmt.corpus.reader import CorpusReader
from gapsmt.store.manifest import FILE, Manifest
from gapsmt.store.transaction import changing, check_destination
from gapsmt.support.errors import GapsmtError
from gapsmt.text.codec import Mode
from gapsmt.training.data import read_data
from gapsmt.training.recipes import Recipe
from gapsmt.training.stages import Stages


def build_bank_only(
    folder: Path,
    reader: CorpusReader,
    mode: Mode,
    recipe: Recipe,
    *,
    alignments: LinkFiles | None = None,
    jobs: int | None = None,
) -> None:
    """Align the corpus and store its bank, in parts that a later `train` finds and uses again."""
    check_destination(folder)
    _refuse_whole_model(folder)
    data = read_data(reader, mode, alignments=alignments)
    with changing(folder) as transaction:
        _refuse_whole_model(folder)  # one may have been finished while the corpus was read
        stages = Stages(transaction, data, recipe.for_corpus(len(data.corpus)), None, jobs)
        transaction.commit(stages.build(stages.align(), bank_only=True))


def _refuse_whole_model(folder: Path) -> None:
    if (folder / FILE).exists() and Manifest.read(folder).weights:
        raise GapsmtError(
            f"{folder} holds a whole model, which a bank alone would replace, so it is left alone. "
            "Give --model another folder; `gapsmt bank table` reads the bank that this one has."
        )
