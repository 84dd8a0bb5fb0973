// Counting the targets of one source segment over its occurrences, in training and at look-up.
#pragma once

#include <algorithm>
#include <array>
#include <tuple>

#include "gapsmt/bank/lexical.hpp"

namespace gapsmt::bank {

// Among all the targets of a bank, 64 bits are as good as the words themselves.
template <typename WordAt>
std::uint64_t hash_target(std::uint32_t mask, WordAt word_at_offset) {
  std::uint64_t hash = hash_combine(0, mask);
  Segment{0, mask}.for_each_position(
      [&](auto at) { hash = hash_combine(hash, word_at_offset(at)); });
  return hash;
}

inline std::uint64_t hash_target(Tokens tokens, Segment target) {
  return hash_target(target.mask, [&](auto at) { return tokens[target.start + at].word; });
}

// A bi-segment where it stands in the corpus.
struct Instance {
  std::uint64_t target_hash;
  float lexical;
  Segment source, target;
  Orientations orientations;

  // The best lexical weights come first.
  bool is_more_typical_than(const Instance& b) const {
    return std::tie(b.lexical, target.start, target.mask, source.start, source.mask) <
           std::tie(lexical, b.target.start, b.target.mask, b.source.start, b.source.mask);
  }
};

// How often a bi-segment had each orientation backward, then each forward.
template <typename Count>
struct StepCounts : std::array<Count, 2 * kOrientations> {
  void add(Orientations orientations, Count count) {
    (*this)[orientations.backward] += count;
    (*this)[kOrientations + orientations.forward] += count;
  }
};

// The instances of one bi-segment.
struct Group {
  const Instance* typical;
  Span<const Instance> instances;
};

class Tally {
 public:
  explicit Tally(const Settings& settings)
      : settings_(settings), extractor_(settings.target, settings.max_cepts) {}

  void clear() { instances_.clear(); }
  Span<const Instance> instances() const { return {instances_.data(), instances_.size()}; }

  // Adds the instances of one occurrence, which lies in `text`.
  void add(const Excerpt& text, Segment occurrence) {
    const Segment source = text.source.inside(occurrence);
    const Tokens here = text.source.tokens, there = text.target.tokens;
    for (const Segment target : extractor_.counterparts(here, there, source)) {
      instances_.push_back({hash_target(there, target),
                            sum_words(here, source).lexical + sum_words(there, target).lexical,
                            occurrence, text.target.outside(target),
                            orientations_of(here, source, there, target)});
    }
  }

  // The groups that are large enough, sorted by the hash of their target.
  std::vector<Group>& groups(std::size_t min_count, std::size_t min_gapped_count) {
    std::sort(instances_.begin(), instances_.end(),
              [](const Instance& a, const Instance& b) { return a.target_hash < b.target_hash; });
    groups_.clear();
    for (std::size_t first = 0, last = 0; first < instances_.size(); first = last) {
      const Instance& head = instances_[first];
      while (last < instances_.size() && instances_[last].target_hash == head.target_hash) ++last;
      const bool is_gapped = head.source.has_gap() || head.target.has_gap();
      if (last - first < (is_gapped ? min_gapped_count : min_count)) continue;
      const Span<const Instance> group(&head, last - first);
      const auto order = [](const Instance& a, const Instance& b) {
        return a.is_more_typical_than(b);
      };
      groups_.push_back({std::min_element(group.begin(), group.end(), order), group});
    }
    return groups_;
  }

  // The groups that a bank keeps, the most frequent first.
  const std::vector<Group>& kept_groups() {
    groups(settings_.min_count, settings_.min_gapped_count);
    keep_first(groups_, settings_.max_targets, [](const Group& a, const Group& b) {
      if (a.instances.size() != b.instances.size()) return a.instances.size() > b.instances.size();
      return a.typical->is_more_typical_than(*b.typical);
    });
    return groups_;
  }

  template <typename T, typename Order>
  static void keep_first(std::vector<T>& items, std::size_t most, Order order) {
    if (items.size() > most) {
      std::nth_element(items.begin(), items.begin() + most, items.end(), order);
      items.resize(most);
    }
    std::sort(items.begin(), items.end(), order);
  }

 private:
  const Settings settings_;
  Extractor extractor_;
  std::vector<Instance> instances_;
  std::vector<Group> groups_;
};

}  // namespace gapsmt::bank
