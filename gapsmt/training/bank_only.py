"""The first half of training: a model folder that holds a bank and nothing to translate with."""

from pathlib import Path

from gapsmt.align.external_links import LinkFiles
from gapsmt.corpus.reader import CorpusReader
from gapsmt.store.manifest import FILE, Manifest
from gapsmt.store.transaction import changing, check_destination
from gapsmt.support.errors import GapsmtError
from gapsmt.text.codec import Mode
from gapsmt.training.data import read_data
from gapsmt.training.recipes import recipe_of
from gapsmt.training.stages import Stages


def build_bank_only(
    folder: Path,
    reader: CorpusReader,
    mode: Mode,
    *,
    preset: str | None = None,
    max_gaps: int | None = None,
    gap_width: int | None = None,
    alignments: LinkFiles | None = None,
    jobs: int | None = None,
) -> None:
    """Align the corpus and store its bank, in parts that a later `train` finds and uses again."""
    recipe_of(preset, max_gaps, gap_width)  # refuses bad ones before any work is done
    check_destination(folder)
    _refuse_whole_model(folder)
    data = read_data(reader, mode, preset=preset, alignments=alignments)
    recipe = recipe_of(preset, max_gaps, gap_width, kind=data.kind)
    with changing(folder) as transaction:
        _refuse_whole_model(folder)  # one may have been finished while the corpus was read
        stages = Stages(transaction, data, recipe.for_corpus(data.corpus), None, jobs)
        transaction.commit(stages.build(stages.align(), bank_only=True))


def _refuse_whole_model(folder: Path) -> None:
    if (folder / FILE).exists() and Manifest.read(folder).weights:
        raise GapsmtError(
            f"{folder} holds a whole model, which a bank alone would replace, so it is left alone. "
            "Give --model another folder; `gapsmt bank table` reads the bank that this one has."
        )
