// Segments as places in a text, and the orientation of one bi-segment to the next.
#pragma once

#include <cstdint>

#include "gapsmt/support/kernel.hpp"

namespace gapsmt::bank {

using Position = std::uint32_t;

constexpr int kMaxSpan = 32;

// The words at `start + i` for each bit i of `mask`. The clear bits below the highest are gaps.
struct Segment {
  Position start;
  std::uint32_t mask;

  int span() const { return bit_width(mask); }
  Position end() const { return start + span(); }
  int word_count() const { return count_bits(mask); }
  int gap_count() const { return span() - word_count(); }
  bool has_gap() const { return (mask & (mask + 1)) != 0; }
  bool holds(Position position) const {
    const Position offset = position - start;
    return offset < kMaxSpan && (mask >> offset & 1);
  }
  template <typename Visit>
  void for_each_position(Visit visit) const {
    for (std::uint32_t rest = mask; rest; rest &= rest - 1) visit(start + lowest_bit(rest));
  }
};

// Where a bi-segment lies in the source, seen from the one laid down before it. In the two "block"
// cases, only words that are already translated lie between the two.
enum Orientation : std::uint8_t { kMonotone, kSwap, kBlockMonotone, kBlockSwap, kRight, kLeft };
constexpr int kOrientations = 6;
constexpr std::uint32_t kAllSteps = (1u << 2 * kOrientations) - 1;  // backward and forward

}  // namespace gapsmt::bank
