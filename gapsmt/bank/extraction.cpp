#include "gapsmt/bank/extraction.hpp"

#include <algorithm>
#include <limits>

namespace gapsmt::bank {
namespace {

// Whether each run of words and each run of gaps holds a linked word.
bool runs_are_linked(Tokens tokens, Segment segment) {
  bool linked = false;
  for (Position position = segment.start, end = segment.end(); position < end; ++position) {
    linked |= tokens[position].is_linked();
    if (segment.holds(position) == segment.holds(position + 1)) continue;
    if (!linked) return false;
    linked = false;
  }
  return true;
}

// The word of a cept that is nearest to `position` on its left, or else the cept's first word.
Position member_left_of(Tokens tokens, Position first, Position position) {
  Position member = first;
  while (tokens[member].next > member && tokens[member].next < position) {
    member = tokens[member].next;
  }
  return member;
}

// The orientation of a step between two source words, taken when the target has reached `frontier`.
Orientation orientation_of_step(Tokens source, Segment own, Position from, Position to,
                                Position frontier) {
  const bool rightward = from < to;
  bool adjacent = true;
  for (Position between = std::min(from, to) + 1; between < std::max(from, to); ++between) {
    if (!source[between].is_linked() || own.holds(between)) continue;
    if (source[between].partner >= frontier) return rightward ? kRight : kLeft;
    adjacent = false;
  }
  if (adjacent) return rightward ? kMonotone : kSwap;
  return rightward ? kBlockMonotone : kBlockSwap;
}

Position boundary_from(Tokens tokens, Position position, int step) {
  while (!tokens[position].is_boundary()) position += step;
  return position;
}

}  // namespace

bool Limits::allows(std::uint32_t mask) const {
  const int words = count_bits(mask);
  if (words > max_words) return false;
  if (gap_width == 1) return bit_width(mask) - words <= max_gaps;
  int gaps = 0;
  for (std::uint64_t rest = mask; (rest >>= lowest_bit(~rest)) != 0; rest >>= lowest_bit(rest)) {
    if (++gaps > max_gaps || lowest_bit(rest) > gap_width) return false;
  }
  return true;
}

const std::vector<Segment>& Extractor::counterparts(Tokens given, Tokens other, Segment segment) {
  given_ = given;
  other_ = other;
  found_.clear();
  if (!holds_whole_cepts(segment)) return found_;
  if (segment.has_gap() && !runs_are_linked(given_, segment)) return found_;
  Segment core = linked_counterpart(segment);
  if (core.mask == 0) return found_;
  if (core.has_gap()) close_unlinked_gaps(core);
  grow_edges(core);
  const auto refused = [&](Segment found) { return !limits_.allows(found.mask); };
  found_.erase(std::remove_if(found_.begin(), found_.end(), refused), found_.end());
  return found_;
}

bool Extractor::holds_whole_cepts(Segment segment) const {
  int cepts = 0;
  bool whole = true;
  segment.for_each_position([&](Position position) {
    const Token& token = given_[position];
    if (!token.is_linked()) return;
    whole &= segment.holds(token.next);
    cepts += token.next <= position;
  });
  return whole && cepts > 0 && cepts <= max_cepts_;
}

// The other language's words in the segment's cepts; empty if they lie too far apart.
Segment Extractor::linked_counterpart(Segment segment) const {
  Position start = std::numeric_limits<Position>::max();
  segment.for_each_position([&](Position position) {
    if (given_[position].is_linked()) {
      start = std::min(start, given_[position].partner);
    }
  });
  std::uint64_t mask = 0;
  segment.for_each_position([&](Position position) {
    const Position first = given_[position].partner;
    if (first == 0) return;
    Position member = first;
    do {
      mask |= std::uint64_t{1} << std::min<Position>(member - start, kMaxSpan);
      member = other_[member].next;
    } while (member != first);
  });
  return {start, bit_width(mask) <= limits_.max_span() ? static_cast<std::uint32_t>(mask) : 0};
}

void Extractor::close_unlinked_gaps(Segment& segment) const {
  std::uint32_t run = 0;
  bool linked = false;
  for (int offset = 0, span = segment.span(); offset < span; ++offset) {
    if (segment.mask >> offset & 1) {
      if (!linked) segment.mask |= run;
      run = 0;
      linked = false;
    } else {
      run |= 1u << offset;
      linked |= other_[segment.start + offset].is_linked();
    }
  }
}

// Lists `core` with every choice of the unlinked words next to its runs.
void Extractor::grow_edges(Segment core) {
  found_.push_back(core);
  const Segment run_starts{core.start, core.mask & ~(core.mask << 1)};
  const Segment run_ends{core.start, core.mask & ~(core.mask >> 1)};
  run_starts.for_each_position([&](Position edge) { grow_edge(edge, -1); });
  run_ends.for_each_position([&](Position edge) { grow_edge(edge, 1); });
}

void Extractor::grow_edge(Position edge, int step) {
  if (!other_[edge + step].is_unlinked_word()) return;
  for (std::size_t index = 0, count = found_.size(); index < count; ++index) {
    Segment grown = found_[index];
    for (Position position = edge + step; other_[position].is_unlinked_word(); position += step) {
      const bool outside = position < grown.start || position >= grown.end();
      if (grown.word_count() >= limits_.max_words) break;
      if (outside && grown.span() >= limits_.max_span()) break;
      if (position < grown.start) grown = {position, grown.mask << 1};
      grown.mask |= 1u << (position - grown.start);
      found_.push_back(grown);
    }
  }
}

Orientations orientations_of(Tokens source, Segment source_segment, Tokens target,
                             Segment target_segment) {
  const Position here = source_segment.start;
  const auto source_of = [&](Position neighbour, int step) {
    return target[neighbour].is_boundary()
               ? boundary_from(source, here, step)
               : member_left_of(source, target[neighbour].partner, here);
  };
  Position before = target_segment.start - 1, after = target_segment.start + 1;
  while (target[before].is_unlinked_word()) --before;
  while (target[after].is_unlinked_word() || target_segment.holds(after)) ++after;
  return {orientation_of_step(source, source_segment, source_of(before, -1), here, before + 1),
          orientation_of_step(source, source_segment, here, source_of(after, 1), after)};
}

}  // namespace gapsmt::bank
