// The stack in which hypotheses compete and recombine.
#pragma once

#include <functional>
#include <limits>
#include <utility>

#include "gapsmt/decoder/step/step.hpp"

namespace gapsmt::decoder {

constexpr double kWorst = -std::numeric_limits<double>::infinity();
constexpr double kClosedThresholds = 1.5;

// A stack keeps `beam` hypotheses within `threshold` of the best. A hypothesis with open gaps may
// be a dead end, so the best `closed_beam` without any are kept as well. Those may lie further
// behind, which gives n-best lists their alternatives where one translation stands out.
struct Pruning {
  std::size_t beam;
  std::size_t closed_beam;
  std::size_t pop_limit;  // once a stack has had this many trials, no new round of them starts
  double threshold;
  double ngram_slack;  // how far context may lift an option's n-gram score over its estimate,
  double cost_slack;   // and by what share of that estimate on top of it
  bool keeps_graph;    // the hypotheses that lose a recombination are kept, for n-best lists

  double slack_of(const Option& option) const {
    return ngram_slack + cost_slack * std::abs(option.score - option.estimate);
  }
};

// The least priority that can still be among the best few.
class Floor {
 public:
  void clear(std::size_t places, double threshold, double least) {
    top_.clear();
    places_ = places;
    threshold_ = threshold;
    value_ = least;
  }

  double value() const { return value_; }
  bool is_full() const { return top_.size() == places_; }

  void improve(double priority) { value_ = std::max(value_, priority - threshold_); }
  void add(double priority) {
    improve(priority);
    if (!is_full()) {
      top_.push_back(priority);
      if (!is_full()) return;
      std::make_heap(top_.begin(), top_.end(), std::greater<>());
    } else if (priority > top_.front()) {
      replace_worst(priority);
    }
    value_ = std::max(value_, top_.front());
  }

 private:
  void replace_worst(double priority) {
    std::size_t hole = 0;
    for (std::size_t child = 1; child < places_; child = 2 * hole + 1) {
      child += top_[std::min(child + 1, places_ - 1)] < top_[child];
      if (priority <= top_[child]) break;
      top_[std::exchange(hole, child)] = top_[child];
    }
    top_[hole] = priority;
  }

  std::vector<double> top_;  // once it is full, a heap with the worst first
  std::size_t places_ = 0;
  double threshold_ = 0, value_ = kWorst;
};

// Finds hypotheses by one of their hashes, with open addressing.
template <std::uint64_t Hypothesis::* hash>
class Index {
 public:
  void clear(std::size_t capacity) {
    std::size_t size = 16;
    while (size < 2 * capacity) size *= 2;
    slots_.assign(size, nullptr);
  }
  std::size_t capacity() const { return slots_.size() / 2; }

  Hypothesis*& operator[](std::uint64_t value) {
    for (std::size_t index = value;; ++index) {
      Hypothesis*& slot = slots_[index & (slots_.size() - 1)];
      if (!slot || slot->*hash == value) return slot;
    }
  }

 private:
  std::vector<Hypothesis*> slots_;
};

class Stack {
 public:
  explicit Stack(Arena<Hypothesis>& arena) : arena_(arena) {}

  void clear(const Pruning& pruning, double least = kWorst) {
    pruning_ = pruning;
    members_.clear();
    by_key_.clear(std::min<std::size_t>(2 * pruning.beam, 256));
    floor_.clear(pruning.beam, pruning.threshold, least);
    closed_floor_.clear(pruning.closed_beam, kClosedThresholds * pruning.threshold, least);
  }

  const Pruning& pruning() const { return pruning_; }
  const Floor& floor() const { return floor_; }
  const Floor& closed_floor() const { return closed_floor_; }

  double least(bool is_open) const {
    return is_open ? floor_.value() : std::min(floor_.value(), closed_floor_.value());
  }
  bool admits(double priority, bool is_open) const { return priority >= least(is_open); }

  // Adds a hypothesis that may survive, or recombines it with the one that has its key.
  void add(const Hypothesis& fresh) {
    const bool is_open = fresh.target.is_open();
    Hypothesis*& held = by_key_[fresh.key];
    if (!held) {
      if (!admits(fresh.priority, is_open)) return;
      members_.push_back(held = arena_.add(fresh));
      floor_.add(fresh.priority);
      if (!is_open) closed_floor_.add(fresh.priority);
      if (members_.size() == by_key_.capacity()) grow();
    } else if (fresh.score > held->score && admits(fresh.priority, is_open)) {
      const Hypothesis* loser = pruning_.keeps_graph ? arena_.add(*held) : nullptr;
      (*held = fresh).recombined = loser;
      floor_.improve(fresh.priority);
      if (!is_open) closed_floor_.improve(fresh.priority);
    } else if (pruning_.keeps_graph && fresh.score <= held->score) {
      Hypothesis* loser = arena_.add(fresh);
      loser->recombined = std::exchange(held->recombined, loser);
    }
  }

  // Prunes, and returns the rest, best first. Nothing may be added afterwards.
  const std::vector<Hypothesis*>& survivors() {
    const auto is_out = [&](const Hypothesis* member) {
      return !admits(member->priority, member->target.is_open());
    };
    members_.erase(std::remove_if(members_.begin(), members_.end(), is_out), members_.end());
    std::sort(members_.begin(), members_.end(), [](const Hypothesis* a, const Hypothesis* b) {
      return a->priority != b->priority ? a->priority > b->priority : a->key < b->key;
    });
    std::size_t kept = 0, closed = 0;
    for (Hypothesis* member : members_) {
      const bool is_closed = !member->target.is_open();
      if (kept < pruning_.beam || (is_closed && closed < pruning_.closed_beam)) {
        members_[kept++] = member;
        closed += is_closed;
      }
    }
    members_.resize(kept);
    return members_;
  }

 private:
  void grow() {
    by_key_.clear(2 * members_.size());
    for (Hypothesis* member : members_) by_key_[member->key] = member;
  }

  Arena<Hypothesis>& arena_;
  Pruning pruning_{};
  std::vector<Hypothesis*> members_;
  Index<&Hypothesis::key> by_key_;
  Floor floor_, closed_floor_;
};

}  // namespace gapsmt::decoder
