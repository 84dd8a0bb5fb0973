from .align.sentences.aligning import Bead as Bead
from .align.sentences.aligning import align_sentences as align_sentences
from .explanation.explaining import Explanation as Explanation
from .explanation.explaining import explain as explain
from .learning.pairs import LearntPair as LearntPair
from .lm.text import LineProbability as LineProbability
from .lm.text import TextProbability as TextProbability
from .lm.text import estimate_lm as estimate_lm
from .lm.text import score_with_lm as score_with_lm
from .metrics.results import Comparison as Comparison
from .metrics.results import Score as Score
from .metrics.scoring import score as score
from .moses.importing import import_moses as import_moses
from .refinement.refining import refine as refine
from .support.errors import GapsmtError as GapsmtError
from .training.aligning import WordAlignment as WordAlignment
from .training.aligning import align_words as align_words
from .training.pipeline import train as train
from .training.pipeline import tune as tune
from .training.rebuilding import rebuild as rebuild
from .translation.model import Model as Model
from .translation.results import Segment as Segment
from .translation.results import Translation as Translation

__version__: str
from .documents.document import Document as Document
from .documents.files import translate_file as translate_file
from .documents.translating import DocumentTranslation as DocumentTranslation
