// How a source segment grows, a word or a gap at a time. Training and look-up both follow this.
#pragma once

#include "gapsmt/bank/extraction.hpp"

namespace gapsmt::bank {

// Of the first words and gaps of a source segment.
struct Shape {
  int words = 0, gaps = 0;
  bool ends_in_gap = false;

  int length() const { return words + gaps; }

  bool may_take(WordId next, const Limits& limits) const {
    if (words >= limits.max_words) return false;
    if (next != kGap) return next > kSentenceEnd;
    return words > 0 && gaps < limits.max_gaps && (!ends_in_gap || limits.gap_width == 1);
  }
  Shape with(WordId next) const {
    return {words + (next != kGap), gaps + (next == kGap), next == kGap};
  }
};

// A place where such a prefix stands.
struct Occurrence {
  Segment segment;
  std::uint32_t span;  // counts trailing gaps too

  Position end() const { return segment.start + span; }
  Occurrence with_word() const { return {{segment.start, segment.mask | 1u << span}, span + 1}; }

  // Calls `add` with each way for a gap to follow. `word_at(position)` reads the text.
  template <typename WordAt, typename Add>
  void with_gap(int gap_width, WordAt word_at, Add add) const {
    for (Occurrence longer = *this; gap_width-- > 0 && word_at(longer.end()) != kSentenceEnd;) {
      ++longer.span;
      add(longer);
    }
  }
};

}  // namespace gapsmt::bank
