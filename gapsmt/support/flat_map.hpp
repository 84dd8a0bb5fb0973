// A hash table of 64-bit keys in one array, for hot loops that only ever add to it.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "gapsmt/support/kernel.hpp"

namespace gapsmt {

// No key may have all of its bits set.
template <typename Value>
class FlatMap {
 public:
  // The key's value, which `make()` gives the first time. `make` must not use this map.
  template <typename Make>
  Value find_or_add(std::uint64_t key, Make make) {
    if (2 * size_ >= slots_.size()) grow();
    Slot& slot = slot_of(key);
    if (slot.key == kEmpty) {
      slot = {key, make()};
      ++size_;
    }
    return slot.value;
  }

  // Null if the key has none.
  const Value* find(std::uint64_t key) {
    if (size_ == 0) return nullptr;
    const Slot& slot = slot_of(key);
    return slot.key == kEmpty ? nullptr : &slot.value;
  }

  std::size_t size() const { return size_; }

  void clear() {
    std::fill(slots_.begin(), slots_.end(), Slot{});
    size_ = 0;
  }

 private:
  static constexpr std::uint64_t kEmpty = ~std::uint64_t{0};

  struct Slot {
    std::uint64_t key = kEmpty;
    Value value{};
  };

  Slot& slot_of(std::uint64_t key) {
    for (std::size_t index = hash_combine(0, key ^ key >> 29);; ++index) {
      Slot& slot = slots_[index & (slots_.size() - 1)];
      if (slot.key == key || slot.key == kEmpty) return slot;
    }
  }

  void grow() {
    const std::size_t slots = std::max<std::size_t>(2 * slots_.size(), 16);
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(slots))) {
      if (slot.key != kEmpty) slot_of(slot.key) = slot;
    }
  }

  std::vector<Slot> slots_;
  std::size_t size_ = 0;
};

}  // namespace gapsmt
