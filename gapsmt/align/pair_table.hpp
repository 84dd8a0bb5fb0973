// Hash tables from a pair of words to a number: one to add to, and one to read quickly.
#pragma once

#include <cstring>
#include <vector>

#include "gapsmt/kernel.hpp"

namespace gapsmt::align {

struct Slot {
  WordId source = -1;
  WordId target = -1;
  float value = 0;

  bool empty() const { return source < 0; }
  bool holds(WordId source_word, WordId target_word) const {
    return ((source ^ source_word) | (target ^ target_word)) == 0;
  }
};

// The two slots of a table of `size` slots where a pair may be.
struct Homes {
  std::size_t first;
  std::size_t second;

  Homes(WordId source, WordId target, std::size_t size) {
    const std::uint64_t hash = hash_combine(hash_combine(0, source), target) * 0xbf58476d1ce4e5b9;
    first = (hash >> 32) * size >> 32;
    second = (hash & 0xffffffff) * size >> 32;
  }
};

// Sums of values by pair, with linear probing.
class PairCounts {
 public:
  void add(WordId source, WordId target, float value) {
    if (2 * size_ >= slots_.size()) reserve(size_ + 1);
    Slot& slot = find(source, target);
    size_ += slot.empty();
    slot = {source, target, slot.value + value};
  }

  // Call this before adding the pairs of another table: they come in the order of their hashes,
  // and would pile up at the start of a table that is too small for them all.
  void reserve(std::size_t pairs);

  std::size_t size() const { return size_; }
  const std::vector<Slot>& slots() const { return slots_; }

 private:
  Slot& find(WordId source, WordId target) {
    std::size_t index = Homes(source, target, slots_.size()).first;
    while (!slots_[index].empty() && !slots_[index].holds(source, target)) {
      if (++index == slots_.size()) index = 0;
    }
    return slots_[index];
  }

  std::vector<Slot> slots_;
  std::size_t size_ = 0;
};

// A cuckoo table (Pagh and Rodler 2004). Of a pair given twice, one value is kept.
std::vector<Slot> make_table(Span<const WordId> sources, Span<const WordId> targets,
                             Span<const float> values);

// The value of a pair in such a table, or 0. Hits and misses alternate at random, so this takes no
// branch: that is worth more than a read saved.
inline float look_up(Span<const Slot> table, WordId source, WordId target) {
  const auto bits_if_held = [&](const Slot& slot) {
    std::uint32_t bits;
    std::memcpy(&bits, &slot.value, sizeof bits);
    return bits & (0u - slot.holds(source, target));
  };
  const Homes homes(source, target, table.size());
  const std::uint32_t bits = bits_if_held(table[homes.first]) | bits_if_held(table[homes.second]);
  float value;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

}  // namespace gapsmt::align
