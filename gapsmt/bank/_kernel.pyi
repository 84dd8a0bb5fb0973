from typing import TypeAlias

from gapsmt.support.arrays import Float32s, Int32s, Int64s, UInt32s

_Side: TypeAlias = tuple[UInt32s, int, int, int]  # tokens, max_words, max_gaps, gap_width

def count_bisegments(
    source: _Side,
    target: _Side,
    max_cepts: int,
    min_count: int,
    min_gapped_count: int,
    max_targets: int,
    firsts: UInt32s,
    /,
) -> tuple[UInt32s, UInt32s, UInt32s]: ...
def count_targets(
    source: _Side, target: _Side, max_cepts: int, segments: UInt32s, firsts: UInt32s, /
) -> UInt32s: ...
def sum_words(tokens: UInt32s, segments: UInt32s, /) -> Float32s: ...
def compositional(
    starts: Int64s,
    words: Int32s,
    probabilities: Float32s,
    given_tokens: UInt32s,
    given_segments: UInt32s,
    tokens: UInt32s,
    segments: UInt32s,
    /,
) -> Float32s: ...
