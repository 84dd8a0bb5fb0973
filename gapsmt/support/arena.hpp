// Storage that is handed out piece by piece, never moves, and is taken back all at once.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <new>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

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
    used_blocks_ = used_bytes_ = 0;
    free_ = {};
  }

  std::size_t bytes_in_use() const { return used_bytes_; }

 private:
  static constexpr std::size_t kSmallBlock = 1 << 16, kHugePage = 1 << 21;

  struct Free {
    std::size_t count;
    std::align_val_t alignment;

    void operator()(T* values) const {
      std::destroy_n(values, count);
      ::operator delete(values, alignment);
    }
  };
  using Block = std::unique_ptr<T, Free>;

  // A huge page costs one fault, where small pages would cost 512.
  static Block allocate(std::size_t bytes) {
    const std::align_val_t alignment{bytes == kHugePage ? kHugePage : alignof(std::max_align_t)};
    Block block(static_cast<T*>(::operator new(bytes, alignment)), Free{0, alignment});
#ifdef MADV_HUGEPAGE
    if (bytes == kHugePage) madvise(block.get(), bytes, MADV_HUGEPAGE);
#endif
    std::uninitialized_default_construct_n(block.get(), bytes / sizeof(T));
    block.get_deleter().count = bytes / sizeof(T);
    return block;
  }

  // Blocks are small until a megabyte is in use.
  void next_block(std::size_t count) {
    if (used_blocks_ == blocks_.size() || blocks_[used_blocks_].get_deleter().count < count) {
      const std::size_t usual = used_bytes_ < kHugePage / 2 ? kSmallBlock : kHugePage;
      blocks_.insert(blocks_.begin() + used_blocks_, allocate(std::max(usual, count * sizeof(T))));
    }
    const Block& block = blocks_[used_blocks_++];
    free_ = {block.get(), block.get_deleter().count};
    used_bytes_ += free_.size() * sizeof(T);
  }

  std::vector<Block> blocks_;
  std::size_t used_blocks_ = 0, used_bytes_ = 0;
  Span<T> free_;
};

}  // namespace gapsmt
