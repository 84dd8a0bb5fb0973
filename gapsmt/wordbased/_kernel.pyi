from gapsmt.lm.model import LanguageModel
from gapsmt.support.arrays import Int32s
from gapsmt.wordbased.problem import Problem, Pruning

def search(
    problem: Problem, language_model: LanguageModel, pruning: Pruning, /
) -> tuple[Int32s, float]:
    """The best moves and their score.

    A move is a row: an index into `problem.words` or -1 for the empty word, the first source
    position that it accounts for, and how many.
    """
