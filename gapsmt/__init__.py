"""Statistical machine translation with phrases that may have gaps.

The names here are the public API, which later releases keep. The subpackages are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from gapsmt.errors import GapsmtError

if TYPE_CHECKING:
    from gapsmt.explanation.explaining import Explanation, explain
    from gapsmt.metrics.results import Score
    from gapsmt.metrics.scoring import score
    from gapsmt.model.model import Model
    from gapsmt.model.results import Segment, Translation
    from gapsmt.moses.importing import import_moses
    from gapsmt.training.aligning import WordAlignment, align_words
    from gapsmt.refine.refining import refine_translations
    from gapsmt.training.pipeline import train, tune

__version__ = "0.1.0"

__all__ = [
    "Explanation",
    "GapsmtError",
    "Model",
    "Score",
    "Segment",
    "Translation",
    "WordAlignment",
    "align_words",
    "explain",
    "import_moses",
    "refine_translations",
    "score",
    "train",
    "tune",
]

# Imported on first use, so that translating does not wait for what only training needs.
_HOMES = {
    "Explanation": "explanation.explaining",
    "Model": "model.model",
    "Score": "metrics.results",
    "Segment": "model.results",
    "Translation": "model.results",
    "WordAlignment": "training.aligning",
    "align_words": "training.aligning",
    "explain": "explanation.explaining",
    "import_moses": "moses.importing",
    "refine_translations": "refine.refining",
    "score": "metrics.scoring",
    "train": "training.pipeline",
    "tune": "training.pipeline",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'gapsmt' has no attribute {name!r}")
        return getattr(import_module(f"gapsmt.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
