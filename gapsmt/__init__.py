"""Statistical machine translation with phrases that may have gaps.

The names here and in `gapsmt.framework` are the public API, which later releases keep. The other
subpackages are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from gapsmt.align.sentences.aligning import Bead as Bead
    from gapsmt.align.sentences.aligning import align_sentences as align_sentences
    from gapsmt.explanation.explaining import Explanation as Explanation
    from gapsmt.explanation.explaining import explain as explain
    from gapsmt.lm.text import LineProbability as LineProbability
    from gapsmt.lm.text import TextProbability as TextProbability
    from gapsmt.lm.text import estimate_lm as estimate_lm
    from gapsmt.lm.text import score_with_lm as score_with_lm
    from gapsmt.metrics.results import Comparison as Comparison
    from gapsmt.metrics.results import Score as Score
    from gapsmt.metrics.scoring import score as score
    from gapsmt.moses.importing import import_moses as import_moses
    from gapsmt.refinement.refining import refine as refine
    from gapsmt.support.errors import GapsmtError as GapsmtError
    from gapsmt.training.aligning import WordAlignment as WordAlignment
    from gapsmt.training.aligning import align_words as align_words
    from gapsmt.training.pipeline import train as train
    from gapsmt.training.pipeline import tune as tune
    from gapsmt.translation.model import Model as Model
    from gapsmt.translation.results import Segment as Segment
    from gapsmt.translation.results import Translation as Translation
else:
    # Imported on first use, so that translating does not wait for what only training needs.
    _EXPORTS = {
        "support.errors": ["GapsmtError"],
        "explanation.explaining": ["Explanation", "explain"],
        "lm.text": ["LineProbability", "TextProbability", "estimate_lm", "score_with_lm"],
        "metrics.results": ["Comparison", "Score"],
        "metrics.scoring": ["score"],
        "translation.model": ["Model"],
        "translation.results": ["Segment", "Translation"],
        "moses.importing": ["import_moses"],
        "refinement.refining": ["refine"],
        "align.sentences.aligning": ["Bead", "align_sentences"],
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
