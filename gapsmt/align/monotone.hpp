// Monotone many-to-many alignment: a pair is cut into units, each a few tokens of one side with one
// token of the other. align/monotone.py describes the model, and holds its parameters.
#pragma once

#include "gapsmt/align/links.hpp"

namespace gapsmt::align {

// A unit's key is a hash of its tokens, with their number in the bits of this mask.
constexpr std::uint64_t kUnitSizeMask = 15;

// How many tokens a path may stray from the diagonal, beyond the difference of the two lengths.
constexpr int kBand = 6;

struct UnitModel {
  Span<const std::uint64_t> keys;
  Span<const float> scores;
  float penalty;  // the score of an unlinked token; in an unknown unit, of each token but one
  int longest;    // the most tokens on one side of a unit
};

struct UnitCounts {
  std::vector<std::uint64_t> keys;
  std::vector<double> counts;
};

// How often each unit is expected to occur, where a path weighs the exponential of its score.
UnitCounts expect_units(const UnitModel& model, Ragged<const WordId> sources,
                        Ragged<const WordId> targets);

// The links of each pair's best path: each token of a unit with all those of its other side.
Links find_monotone_links(const UnitModel& model, Ragged<const WordId> sources,
                          Ragged<const WordId> targets);

}  // namespace gapsmt::align
