// The extensions that lead to one stack, waiting to be scored, best first.
#pragma once

#include <cstring>

#include "gapsmt/decoder/beam/stack.hpp"

namespace gapsmt::decoder {

struct Extension : Step {
  bool is_first_of_group = true;              // if not, it tries this option alone
  Orientation likely_exit = bank::kMonotone;  // of the step after this one
  double future = 0;
};

class Agenda {
 public:
  // Priorities are stored as their distance from `baseline`, which keeps them precise.
  void clear(double baseline) {
    extensions_.clear();
    heap_.clear();
    baseline_ = baseline;
    best_ = kWorst;
  }

  bool empty() const { return heap_.empty(); }

  // Extensions are gathered in any order, and then ordered once.
  double best_gathered() const { return best_; }
  void gather(const Extension& extension, double priority) {
    best_ = std::max(best_, priority);
    heap_.push_back(item_of(priority, extensions_.size()));
    extensions_.push_back(extension);
  }
  void order() { std::make_heap(heap_.begin(), heap_.end()); }

  Extension& top() { return extensions_[static_cast<std::uint32_t>(~heap_.front())]; }
  double top_priority() const {
    const auto rank = static_cast<std::uint32_t>(heap_.front() >> 32);
    const std::uint32_t bits = rank & kSign ? rank ^ kSign : ~rank;
    float priority;
    std::memcpy(&priority, &bits, sizeof priority);
    return baseline_ + priority;
  }

  void push(const Extension& extension, double priority) {
    gather(extension, priority);
    std::push_heap(heap_.begin(), heap_.end());
  }
  void requeue_top(double priority) {
    sift_down(item_of(priority, static_cast<std::uint32_t>(~heap_.front())));
  }
  void pop() {
    const Item last = heap_.back();
    heap_.pop_back();
    if (!heap_.empty()) sift_down(last);
  }

 private:
  // A priority and an index in one integer, which compares without a branch. The older wins a tie.
  using Item = std::uint64_t;
  static constexpr std::uint32_t kSign = 0x80000000;

  Item item_of(double priority, std::size_t index) const {
    const auto relative = static_cast<float>(priority - baseline_);
    std::uint32_t bits;
    std::memcpy(&bits, &relative, sizeof bits);
    const std::uint32_t rank = bits & kSign ? ~bits : bits | kSign;
    return Item{rank} << 32 | ~static_cast<std::uint32_t>(index);
  }

  void sift_down(Item item) {
    Item* heap = heap_.data();
    const std::size_t size = heap_.size();
    std::size_t hole = 0;
    for (std::size_t child = 1; child < size; child = 2 * hole + 1) {
      child += heap[child] < heap[std::min(child + 1, size - 1)];
      if (item >= heap[child]) break;
      heap[hole] = heap[child];
      hole = child;
    }
    heap[hole] = item;
  }

  std::vector<Extension> extensions_;
  std::vector<Item> heap_;
  double baseline_ = 0, best_ = kWorst;
};

}  // namespace gapsmt::decoder
