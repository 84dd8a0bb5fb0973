"""word-based.json: the parts that make up a word-based model, and its weights."""

import json
import math
from dataclasses import asdict, astuple, dataclass
from pathlib import Path
from typing import Any, Self

from gapsmt.files.model_folders import FORMAT_KEY, PART_NAME
from gapsmt.store.manifest import WORD_BASED_FILE
from gapsmt.support.errors import GapsmtError
from gapsmt.support.storage import damaged
from gapsmt.wordbased.problem import Weights

FORMAT = 2


@dataclass(frozen=True, kw_only=True)
class WordManifest:
    text: str
    channel: str
    language_model: str
    weights: Weights

    @property
    def parts(self) -> list[str]:
        return [self.text, self.channel, self.language_model]

    def to_json(self) -> str:
        return json.dumps({FORMAT_KEY: FORMAT, **asdict(self)}, indent=2) + "\n"

    @classmethod
    def read(cls, folder: Path) -> Self:
        path = folder / WORD_BASED_FILE
        try:
            fields: dict[str, Any] = dict(json.loads(path.read_bytes()))
            if (version := fields.pop(FORMAT_KEY)) > FORMAT:
                raise GapsmtError(
                    f"{folder} is a word-based model of format {version}, and this gapsmt reads "
                    f"formats up to {FORMAT}. Upgrade gapsmt."
                )
            manifest = cls(weights=Weights(**fields.pop("weights")), **fields)
            are_finite = all(map(math.isfinite, astuple(manifest.weights)))
            if are_finite and all(map(PART_NAME.fullmatch, manifest.parts)):
                return manifest
        except (FileNotFoundError, NotADirectoryError):
            raise GapsmtError(
                f"There is no word-based model in {folder}. "
                "Give --model the folder that `gapsmt word-based train` made."
            ) from None
        except OSError as error:
            raise GapsmtError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
        except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
            pass
        raise damaged(path, "is cut off or damaged")
