// The extensions that lead to one stack, waiting to be scored, most promising first.
#pragma once

#include <cstring>

#include "gapsmt/decoder/beam/stack.hpp"

namespace gapsmt::decoder {

// A hypothesis and an option that it may take.
struct Extension {
  const Hypothesis* parent;
  const Match* match;
  const Option* option;
  double score;      // of the parent and of the step to the match
  double heuristic;  // for the source words that will remain
  Orientation orientation;
  Orientation likely_exit;  // of the step after this one
  bool is_echo;             // tries for a follower the one option that its leader has tried
};

class Agenda {
 public:
  // Promises are stored as their distance from `baseline`, which keeps them precise.
  void clear(double baseline) {
    extensions_.clear();
    tickets_.clear();
    baseline_ = baseline;
    best_ = kWorst;
  }

  bool empty() const { return tickets_.empty(); }
  std::size_t size() const { return tickets_.size(); }

  // Extensions are gathered in any order, and then ordered once.
  double best_gathered() const { return best_; }
  void gather(const Extension& extension, double promise) {
    best_ = std::max(best_, promise);
    tickets_.push_back(ticket(promise, extensions_.size()));
    extensions_.push_back(extension);
  }
  void order() { std::make_heap(tickets_.begin(), tickets_.end()); }

  Extension& top() { return extensions_[static_cast<std::uint32_t>(~tickets_.front())]; }
  double top_promise() const {
    const auto rank = static_cast<std::uint32_t>(tickets_.front() >> 32);
    const std::uint32_t bits = rank & kSign ? rank ^ kSign : ~rank;
    float promise;
    std::memcpy(&promise, &bits, sizeof promise);
    return baseline_ + promise;
  }

  void push(const Extension& extension, double promise) {
    gather(extension, promise);
    std::push_heap(tickets_.begin(), tickets_.end());
  }
  void requeue_top(double promise) {
    sift_down(ticket(promise, static_cast<std::uint32_t>(~tickets_.front())));
  }
  void pop() {
    const Ticket last = tickets_.back();
    tickets_.pop_back();
    if (!tickets_.empty()) sift_down(last);
  }

 private:
  // A promise and an index in one integer, which compares without a branch. The older wins a tie.
  using Ticket = std::uint64_t;
  static constexpr std::uint32_t kSign = 0x80000000;

  Ticket ticket(double promise, std::size_t index) const {
    const auto relative = static_cast<float>(promise - baseline_);
    std::uint32_t bits;
    std::memcpy(&bits, &relative, sizeof bits);
    const std::uint32_t rank = bits & kSign ? ~bits : bits | kSign;
    return Ticket{rank} << 32 | ~static_cast<std::uint32_t>(index);
  }

  void sift_down(Ticket ticket) {
    Ticket* heap = tickets_.data();
    const std::size_t size = tickets_.size();
    std::size_t hole = 0;
    for (std::size_t child = 1; child < size; child = 2 * hole + 1) {
      child += heap[child] < heap[std::min(child + 1, size - 1)];
      if (ticket >= heap[child]) break;
      heap[hole] = heap[child];
      hole = child;
    }
    heap[hole] = ticket;
  }

  std::vector<Extension> extensions_;
  std::vector<Ticket> tickets_;  // a heap, once ordered
  double baseline_ = 0, best_ = kWorst;
};

}  // namespace gapsmt::decoder
