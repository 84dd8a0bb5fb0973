"""Loops over a pool of n-best lists; lists.hpp has the contracts."""

from gapsmt.support.arrays import Float32s, Float64s, Int64s

BLOCK: int

def model_scores(features: Float32s, weights: Float32s, /) -> Float32s: ...
def expect(
    features: Float32s, statistics: Float32s, starts: Int64s, weights: Float32s, /
) -> tuple[Float32s, Float64s]: ...
def gradient(
    features: Float32s,
    statistics: Float32s,
    starts: Int64s,
    probabilities: Float32s,
    gains: Float32s,
    /,
) -> Float64s: ...
def envelopes(
    intercepts: Float64s, slopes: Float32s, starts: Int64s, /
) -> tuple[Int64s, Float64s]: ...
