// Counting bi-segments, one source segment at a time.
//
// The walk starts from the occurrences of a word and splits them by the word or gap that follows.
// All instances of a source segment thus meet in one place: nothing is counted in a global table,
// and a segment that is too rare is never extended.
#pragma once

#include <array>
#include <vector>

#include "gapsmt/bank/extraction.hpp"

namespace gapsmt::bank {

// A node of the tree of source segments, listed before its children.
struct TreeNode {
  std::uint32_t depth;  // 0 for a first word
  WordId word;
  std::uint32_t entry_count;
};

struct CountedEntry {
  Segment source, target;  // the instance with the best lexical weights
  std::uint32_t count;
  std::uint32_t source_count;        // instances of all bi-segments with this source
  std::uint32_t source_occurrences;  // places where the source stands
  std::uint32_t orientation_row;
};

using OrientationCounts = std::array<std::uint32_t, 2 * kOrientations>;  // backward, then forward

struct Counts {
  std::vector<TreeNode> prefixes;
  std::vector<CountedEntry> entries;
  std::vector<OrientationCounts> orientations;  // distinct rows
};

// The bi-segments that start at `firsts`, which are all occurrences of some source words, sorted by
// word and then by position.
Counts count_bisegments(Tokens source, Tokens target, const Settings& settings,
                        Span<const Position> firsts);

struct TargetCount {
  std::uint32_t instances;
  std::uint32_t occurrences;
};

// For each target segment, the instances of all bi-segments that have it. `firsts` holds all
// occurrences of the segments' first words.
std::vector<TargetCount> count_targets(Tokens source, Tokens target, const Settings& settings,
                                       Span<const Segment> segments, Span<const Position> firsts);

}  // namespace gapsmt::bank
