// Sums of values by pair of words, in a hash table with linear probing.
#pragma once

#include <utility>
#include <vector>

#include "gapsmt/support/kernel.hpp"

namespace gapsmt::align {

class PairCounts {
 public:
  struct Slot {
    WordId source = -1;
    WordId target = -1;
    float value = 0;

    bool empty() const { return source < 0; }
  };

  void add(WordId source, WordId target, float value) {
    reserve(size_ + 1);
    Slot& slot = find(source, target);
    size_ += slot.empty();
    slot = {source, target, slot.value + value};
  }

  // Their waits for memory overlap.
  void add_all(Span<const Slot> pairs) {
    reserve(size_ + pairs.size());
    for (const Slot& pair : pairs) prefetch(&slots_[home(pair.source, pair.target)]);
    for (const Slot& pair : pairs) add(pair.source, pair.target, pair.value);
  }

  // Call this before adding the pairs of another table: they come in the order of their hashes,
  // and would pile up at the start of a table that is too small for them all.
  void reserve(std::size_t pairs) {
    if (2 * pairs > slots_.size()) rehash(4 * pairs);
  }

  std::size_t size() const { return size_; }
  const std::vector<Slot>& slots() const { return slots_; }

 private:
  std::size_t home(WordId source, WordId target) const {
    return (hash_combine(hash_combine(0, source), target) >> 32) * slots_.size() >> 32;
  }

  Slot& find(WordId source, WordId target) {
    for (std::size_t index = home(source, target);; ++index) {
      if (index == slots_.size()) index = 0;
      Slot& slot = slots_[index];
      if (slot.empty() || (slot.source == source && slot.target == target)) return slot;
    }
  }

  void rehash(std::size_t size) {
    const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(size));
    for (const Slot& slot : old) {
      if (!slot.empty()) find(slot.source, slot.target) = slot;
    }
  }

  std::vector<Slot> slots_;
  std::size_t size_ = 0;
};

}  // namespace gapsmt::align
