from gapsmt.context.classifier import Classifier, Int8s
from gapsmt.support.arrays import Float32s, Int32s, Int64s, UInt32s

def learn(
    table: Float32s,
    patterns: UInt32s,
    classes: Int32s,
    words: Int32s,
    starts: Int64s,
    outcomes: Int8s,
    order: Int64s,
    rate: float,
) -> None:
    """Learn from the sentences in `order`. A row has the weights, then their squared gradients."""

def predict(classifier: Classifier, sentence: Int32s) -> Float32s: ...
