// Counting the bi-segments of a whole corpus, one source segment at a time.
//
// The walk starts from the occurrences of a word and splits them by the word or gap that follows.
// All instances of a source segment thus meet in one place: nothing is counted in a global table,
// and a segment that is too rare is never extended.
#pragma once

#include "gapsmt/bank/tally.hpp"

namespace gapsmt::bank {

struct SegmentCounts {
  std::uint32_t instances;    // of all bi-segments with this segment, before filtering
  std::uint32_t occurrences;  // places where it stands, as part of a bi-segment or not
};

// What shards.py keeps of the bi-segments that start with some source words.
struct Counts {
  // A node of the tree of stored sources, listed before its children.
  struct Node {
    std::uint32_t depth;  // 0 for a first word
    WordId word;
    std::uint32_t entry_count;
    SegmentCounts source;
  };
  struct StoredEntry {
    Segment target;  // that of the typical instance
    std::uint32_t step_row, source_row;
  };

  std::vector<Node> nodes;
  std::vector<StoredEntry> entries;
  std::vector<StepCounts<std::uint32_t>> step_rows;  // distinct, like the next
  std::vector<SourceScores> source_rows;
  std::vector<Segment> other_targets;  // of the bi-segments that are not stored

  // These two are of all the bi-segments.
  std::vector<std::int64_t> step_totals = std::vector<std::int64_t>(2 * kOrientations);
  std::vector<std::array<std::int64_t, kMaxSpan>> by_gaps{kMaxSpan};  // source, then target
};

// `firsts` are all occurrences of some source words.
Counts count_bisegments(Tokens source, Tokens target, const Settings& settings,
                        const Lexicon& lexicon, Span<const Position> firsts);

struct TargetCounts {
  std::vector<SegmentCounts> stored;
  // Each of the other targets that stands more than once, by its `hash_target`.
  std::vector<std::uint64_t> hashes;
  std::vector<SegmentCounts> others;
};

// The counts of these target segments, of which the first `stored` belong to stored entries.
// `firsts` holds all occurrences of their first words.
TargetCounts count_targets(Tokens source, Tokens target, const Settings& settings,
                           Span<const Segment> segments, std::size_t stored,
                           Span<const Position> firsts);

}  // namespace gapsmt::bank
