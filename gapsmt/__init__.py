"""Statistical machine translation with phrases that may have gaps.

The names here and in `gapsmt.framework` are the public API, which later releases keep. The other
subpackages are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from gapsmt.errors import GapsmtError as GapsmtError
    from gapsmt.explanation.explaining import Explanation as Explanation
    from gapsmt.explanation.explaining import explain as explain
    from gapsmt.lm.text import LineProbability as LineProbability
    from gapsmt.lm.text import TextProbability as TextProbability
    from gapsmt.lm.text import estimate_lm as estimate_lm
    from gapsmt.lm.text import score_with_lm as score_with_lm
    from gapsmt.metrics.results import Comparison as Comparison
    from gapsmt.metrics.results import Score as Score
    from gapsmt.metrics.scoring import score as score
    from gapsmt.model.model import Model as Model
    from gapsmt.model.results import Segment as Segment
    from gapsmt.model.results import Translation as Translation
    from gapsmt.moses.importing import import_moses as import_moses
    from gapsmt.refinement.refining import refine as refine
    from gapsmt.sentence_alignment.aligning import Bead as Bead
    from gapsmt.sentence_alignment.aligning import align_sentences as align_sentences
    from gapsmt.training.aligning import WordAlignment as WordAlignment
    from gapsmt.training.aligning import align_words as align_words
    from gapsmt.training.pipeline import train as train
    from gapsmt.training.pipeline import tune as tune
else:
    # Imported on first use, so that translating does not wait for what only training needs.
    _EXPORTS = {
        "errors": ["GapsmtError"],
        "explanation.explaining": ["Explanation", "explain"],
        "lm.text": ["LineProbability", "TextProbability", "estimate_lm", "score_with_lm"],
        "metrics.results": ["Comparison", "Score"],
        "metrics.scoring": ["score"],
        "model.model": ["Model"],
        "model.results": ["Segment", "Translation"],
        "moses.importing": ["import_moses"],
        "refinement.refining": ["refine"],
        "sentence_alignment.aligning": ["Bead", "align_sentences"],
        "training.aligning": ["WordAlignment", "align_words"],
        "training.pipeline": ["train", "tune"],
    }
    _HOMES = {name: module for module, names in _EXPORTS.items() for name in names}
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'gapsmt' has no attribute {name!r}")
        return getattr(import_module(f"gapsmt.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
