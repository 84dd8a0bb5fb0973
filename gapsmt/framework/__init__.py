"""Your own search strategies and features, and the search graph. See docs/research/strategies.md.

The names here are public, and later releases keep them. The modules below are internal.
"""

from gapsmt.decoder.plain.budget import BudgetError
from gapsmt.decoder.plain.hypothesis import Hypothesis
from gapsmt.decoder.plain.space import SearchSpace
from gapsmt.decoder.plain.transformations import Transformation
from gapsmt.framework.graph import Edge, SearchGraph
from gapsmt.framework.rescoring import Rescorer, language_model_feature

__all__ = [
    "BudgetError",
    "Edge",
    "Hypothesis",
    "Rescorer",
    "SearchGraph",
    "SearchSpace",
    "Transformation",
    "language_model_feature",
]
