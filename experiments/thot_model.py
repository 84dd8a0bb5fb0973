"""Thot, the peer in completion and learning. It must be installed: `sil-machine[thot]`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any


def trained_thot(pairs: Sequence[tuple[str, str]], folder: Path) -> Any:
    """A model of tokenised pairs, with Thot's defaults, its tuning included."""
    from machine.corpora import DictionaryTextCorpus, MemoryText, TextRow
    from machine.translation.thot import ThotSmtModel, ThotSmtModelTrainer, ThotSmtParameters

    source, target = (
        DictionaryTextCorpus(
            MemoryText("all", [TextRow("all", n, [line]) for n, line in enumerate(lines)])
        )
        for lines in zip(*pairs, strict=True)
    )
    parameters = ThotSmtParameters(
        translation_model_filename_prefix=str(folder / "tm/src_trg"),
        language_model_filename_prefix=str(folder / "lm/trg.lm"),
    )
    folder.mkdir(parents=True, exist_ok=True)
    with ThotSmtModelTrainer("hmm", source.align_rows(target), parameters) as trainer:
        trainer.train()
        trainer.save()
    return ThotSmtModel("hmm", trainer.parameters)
