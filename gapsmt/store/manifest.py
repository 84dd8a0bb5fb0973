"""manifest.json: the parts that make up a model, its settings and its weights."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Self

from gapsmt.bank.bank import BankLayout
from gapsmt.bank.settings import MAX_SPAN
from gapsmt.decoder.system import COUNTERS, MAX_DISTORTION, NETWORK_FEATURES, CountedFeatures
from gapsmt.files.model_folders import FORMAT_KEY, MANIFEST, PART_NAME, WORD_BASED_MANIFEST
from gapsmt.support.errors import GapsmtError
from gapsmt.support.limits import BEAM
from gapsmt.support.storage import damaged

FILE, WORD_BASED_FILE = MANIFEST, WORD_BASED_MANIFEST
FORMAT = 2


@dataclass(frozen=True, kw_only=True)
class Manifest:
    text: str
    """This and the next three name the subfolders that hold the parts."""
    aligner: str | None
    bank: str
    streams: Mapping[str, str]
    bank_layout: BankLayout
    counted_features: CountedFeatures
    distortion_limit: int
    max_options: int
    weights: Mapping[str, float]
    """Empty in a folder that holds only a bank."""
    memory: str | None = None
    """The part that holds the corpus as it was typed. Format 1 and imported models have none."""
    network: str | None = None
    """The part that holds the network of `train --neural`."""
    guesser: str | None = None
    """The part that guesses at unknown words. Without it they are copied."""
    context: str | None = None
    """The part that holds the context model: word choice, and templates."""
    repetitive: bool = False
    """Whether the search looks for fuzzy matches in the corpus, as it does in the learnt pairs."""
    beam: int | None = None
    """The model's default beam, if that is not the decoder's."""
    untuneable: Sequence[str] = ()
    """The features whose weights tuning keeps."""
    training: Mapping[str, Any] = field(default_factory=dict)
    """How the model was trained and tuned. Translation depends on neither."""
    tuning: Mapping[str, Any] = field(default_factory=dict)

    @property
    def parts(self) -> list[str]:
        optional = filter(
            None, (self.aligner, self.memory, self.network, self.guesser, self.context)
        )
        return [self.text, *optional, self.bank, *self.streams.values()]

    @property
    def is_monotone(self) -> bool:
        """Whether it is a model of characters that keep their order, with a `MonotoneAligner`."""
        return self.training.get("kind") == "monotone"

    def to_json(self) -> str:
        return json.dumps({FORMAT_KEY: FORMAT, **asdict(self)}, indent=2) + "\n"

    @classmethod
    def read(cls, folder: Path) -> Self:
        path = folder / FILE
        try:
            return cls.from_json(path.read_bytes(), path)
        except (FileNotFoundError, NotADirectoryError):
            raise _not_a_model(folder) from None
        except OSError as error:
            raise GapsmtError(f"Cannot read {path}: {error.strerror}. Check the path.") from None

    @classmethod
    def from_json(cls, text: str | bytes, path: Path) -> Self:
        try:
            fields = json.loads(text)
            if FORMAT_KEY not in fields:
                raise _not_a_model(path.parent)
            if (version := fields.pop(FORMAT_KEY)) > FORMAT:
                raise GapsmtError(
                    f"{path.parent} is a model of format {version}, and this gapsmt reads formats "
                    f"up to {FORMAT}. Upgrade gapsmt."
                )
            manifest = cls(**fields | {"bank_layout": BankLayout(**fields["bank_layout"])})
            fault = manifest._fault()
        except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
            raise damaged(path, "is cut off or damaged") from None
        if fault:
            raise damaged(path, f"has a wrong value in {fault!r}")
        return manifest

    def _fault(self) -> str | None:
        """The first field that no model could have."""
        layout, counted = self.bank_layout, self.counted_features.values()
        triggers = layout.orientation_features.values()
        sound = {
            "the name of a part": all(PART_NAME.fullmatch(name) for name in self.parts),
            "features": _are_finite(layout.features),
            "orientation_features": all(_is_within(each, 0, 4095) for each in triggers),
            "source_gap_width": _is_within(layout.source_gap_width, 1, MAX_SPAN),
            "counted_features": all(_are_finite(t) and t.keys() <= {*COUNTERS} for t in counted),
            "distortion_limit": _is_within(self.distortion_limit, 0, MAX_DISTORTION),
            "max_options": _is_within(self.max_options, 1, 2**32),
            "beam": self.beam is None or _is_within(self.beam, 1, BEAM.most),
            "weights": _are_finite(self.weights),
            "network": not self.network or {*NETWORK_FEATURES} <= self.counted_features.keys(),
            "untuneable": {*self.untuneable} <= self.weights.keys(),
            "training": isinstance(self.training, dict) and isinstance(self.tuning, dict),
        }
        return next((name for name, is_sound in sound.items() if not is_sound), None)


def _is_within(value: object, least: int, most: int) -> bool:
    return isinstance(value, int) and least <= value <= most


def _are_finite(values: Mapping[str, float]) -> bool:
    return all(map(math.isfinite, values.values()))


def _not_a_model(folder: Path) -> GapsmtError:
    if (folder / WORD_BASED_FILE).exists():
        return GapsmtError(f"{folder} is a word-based model. Use `gapsmt word-based translate`.")
    if not folder.exists():
        problem = "does not exist"
    elif folder.is_dir() and any(PART_NAME.match(entry.name) for entry in folder.iterdir()):
        return GapsmtError(
            f"{folder} has no {FILE}: its training did not finish. "
            "Run the same `gapsmt train` again, and it will go on from where it stopped."
        )
    else:
        problem = "is not a gapsmt model"
    return GapsmtError(f"{folder} {problem}. Give --model the folder that `gapsmt train` made.")
