// The source side of a hypothesis: what is covered, and where the next step is measured from.
#pragma once

#include <algorithm>
#include <cstdlib>

#include "gapsmt/decoder/step/model.hpp"

namespace gapsmt::decoder {

constexpr int kWindow = 64;

// All words before `first` are covered and `first` is not. The distortion limit keeps every other
// covered word within a window of it, so a sentence may have any length.
struct Coverage {
  int first = 0;
  std::uint64_t beyond = 0;  // bit i: the word at first + i

  // The covered words from `position` on, which must lie in the window.
  std::uint64_t from(int position) const { return beyond >> (position - first); }

  // The first uncovered word from `position` on.
  int open_from(int position) const {
    position = std::max(position, first);
    return position - first < kWindow ? position + lowest_bit(~from(position)) : position;
  }
  bool covers_all(int begin, int end) const { return open_from(begin) >= end; }

  Coverage with(int start, std::uint32_t mask) const {
    const std::uint64_t covered = beyond | std::uint64_t{mask} << (start - first);
    if (!~covered) return {first + kWindow, 0};
    const int done = lowest_bit(~covered);
    return {first + done, covered >> done};
  }
};

// A source segment at its place in the sentence.
struct Placement {
  int start, end;
  int head_end;  // of its first run of words
  std::uint32_t mask;

  Segment segment() const { return {static_cast<bank::Position>(start), mask}; }
};

// A step is charged for the distance from the cursor to its first word. The cursor then stands
// after the segment's first run of words, so filling the gaps in order is free, and it slides over
// covered words as far as `resume`, the end of the gapped segments that it is inside. With no gaps
// this is Pharaoh's distortion.
struct SourceState {
  Coverage coverage;
  int cursor = 0;
  int resume = 0;
  int last_start = -1;  // of the last segment, while there is something before it to swap with

  int jump_to(int start) const { return std::abs(start - cursor); }
  int jump_back() const { return jump_to(coverage.first); }

  Orientation orientation_to(const Placement& next) const {
    if (next.start == cursor) return bank::kMonotone;
    if (next.start > cursor) {
      return coverage.covers_all(cursor, next.start) ? bank::kBlockMonotone : bank::kRight;
    }
    if (next.end == last_start) return bank::kSwap;
    return next.end < last_start && coverage.covers_all(next.end, last_start) ? bank::kBlockSwap
                                                                              : bank::kLeft;
  }

  // The next step is likely to take the first uncovered word. It is a swap only if it takes the
  // whole hole there, which is unlikely unless that is short.
  Orientation likely_exit() const {
    constexpr int kShortHole = 2;
    if (cursor == coverage.first) return bank::kMonotone;
    if (cursor < coverage.first) return bank::kBlockMonotone;
    const int end = coverage.first + lowest_bit(coverage.beyond | 1u << (kShortHole + 1));
    if (end > coverage.first + kShortHole) return bank::kLeft;
    return orientation_to({coverage.first, end, end, 1});
  }

  SourceState after(const Placement& next) const {
    if (!next.mask) return *this;  // an insertion, in a typed prefix
    const Coverage covered = coverage.with(next.start, next.mask);
    const int reach = std::max(resume, next.end);
    const int slid = std::min(covered.open_from(next.head_end), reach);
    return {covered, slid, slid < reach ? reach : 0, next.start > covered.first ? next.start : -1};
  }

  // The covered words ahead that the cursor will not slide past, and so must jump over.
  int words_to_skip() const {
    const int slid = std::max(resume - coverage.first, 0);
    return slid < kWindow ? count_bits(coverage.beyond >> slid) : 0;
  }
};

}  // namespace gapsmt::decoder
