// Storage that is handed out piece by piece, never moves, and is taken back all at once.
#pragma once

#include <algorithm>
#include <vector>

#include "gapsmt/support/kernel.hpp"

namespace gapsmt {

template <typename T>
class Arena {
 public:
  // Room for `count` values, holding whatever was there before.
  Span<T> take(std::size_t count) {
    if (count > free_.size()) next_block(count);
    const Span<T> taken(free_.begin(), count);
    free_ = {free_.begin() + count, free_.size() - count};
    return taken;
  }

  T* add(const T& value) { return &(take(1)[0] = value); }

  // Keeps the memory for the next round.
  void reset() {
    used_blocks_ = 0;
    free_ = {};
  }

  std::size_t bytes_in_use() const { return used_blocks_ * kBlockBytes; }

 private:
  static constexpr std::size_t kBlockBytes = 1 << 16;

  void next_block(std::size_t count) {
    if (used_blocks_ == blocks_.size()) blocks_.emplace_back();
    std::vector<T>& block = blocks_[used_blocks_++];
    block.resize(std::max({block.size(), count, kBlockBytes / sizeof(T)}));
    free_ = {block.data(), block.size()};
  }

  std::vector<std::vector<T>> blocks_;
  std::size_t used_blocks_ = 0;
  Span<T> free_;
};

}  // namespace gapsmt
