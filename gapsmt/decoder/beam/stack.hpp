// Hypotheses, and the stack in which those that cover equally many words compete.
#pragma once

#include <functional>
#include <limits>
#include <utility>

#include "gapsmt/decoder/step/chart.hpp"
#include "gapsmt/decoder/step/target.hpp"

namespace gapsmt::decoder {

constexpr double kWorst = -std::numeric_limits<double>::infinity();

struct Hypothesis {
  double score;    // exact
  double promise;  // the score with the heuristic added
  SourceState source;
  TargetState target;
  const Hypothesis* parent;  // null for the empty hypothesis, like `match` and `option`
  const Match* match;
  const Option* option;
  const Hypothesis* rival;     // the next of those that were recombined with this one
  const Hypothesis* follower;  // the next best of its group
  std::uint64_t key;           // a hash of all that its future depends on
  std::uint64_t group;         // a hash of its coverage, cursor, waiting words and last word
};

// A stack keeps `beam` hypotheses within `threshold` of the best. A hypothesis with open gaps may
// be a dead end, so the best `closed_beam` without any are kept as well.
struct Pruning {
  std::size_t beam;
  std::size_t closed_beam;
  std::size_t candidates;  // the most extensions that are scored for one stack
  double threshold;
  double surprise;  // how far context may lift an option's n-gram score over its estimate
};

// The least promise that can still be among the best few.
class Floor {
 public:
  void clear(std::size_t places, double threshold) {
    top_.clear();
    places_ = places;
    threshold_ = threshold;
    value_ = kWorst;
  }

  double value() const { return value_; }
  bool is_full() const { return top_.size() == places_; }

  void improve(double promise) { value_ = std::max(value_, promise - threshold_); }
  void add(double promise) {
    improve(promise);
    if (is_full()) {
      if (promise <= top_.front()) return;
      std::pop_heap(top_.begin(), top_.end(), std::greater<>());
      top_.pop_back();
    }
    top_.push_back(promise);
    std::push_heap(top_.begin(), top_.end(), std::greater<>());
    if (is_full()) value_ = std::max(value_, top_.front());
  }

 private:
  std::vector<double> top_;  // a heap, worst first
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

  void clear(const Pruning& pruning, bool keep_rivals) {
    pruning_ = pruning;
    keep_rivals_ = keep_rivals;
    members_.clear();
    by_key_.clear(std::min<std::size_t>(2 * pruning.beam, 256));
    floor_.clear(pruning.beam, pruning.threshold);
    closed_floor_.clear(pruning.closed_beam, pruning.threshold);
  }

  const Floor& floor() const { return floor_; }
  const Floor& closed_floor() const { return closed_floor_; }

  bool admits(double promise, bool is_open) const {
    return promise >= floor_.value() || (!is_open && promise >= closed_floor_.value());
  }

  // Adds a hypothesis that may survive, or recombines it with its like.
  void add(const Hypothesis& fresh) {
    const bool is_open = fresh.target.is_open();
    Hypothesis*& held = by_key_[fresh.key];
    if (!held) {
      if (!admits(fresh.promise, is_open)) return;
      members_.push_back(held = arena_.add(fresh));
      floor_.add(fresh.promise);
      if (!is_open) closed_floor_.add(fresh.promise);
      if (members_.size() == by_key_.capacity()) grow();
    } else if (fresh.score > held->score && admits(fresh.promise, is_open)) {
      const Hypothesis* rival = keep_rivals_ ? arena_.add(*held) : nullptr;
      (*held = fresh).rival = rival;
      floor_.improve(fresh.promise);
      if (!is_open) closed_floor_.improve(fresh.promise);
    } else if (keep_rivals_ && fresh.score <= held->score) {
      Hypothesis* rival = arena_.add(fresh);
      rival->rival = std::exchange(held->rival, rival);
    }
  }

  // Prunes, and returns the best survivor of each group, best first; the others follow it. Nothing
  // may be added afterwards.
  const std::vector<Hypothesis*>& leaders() {
    prune();
    by_group_.clear(members_.size());
    std::size_t count = 0;
    for (Hypothesis* member : members_) {
      Hypothesis* ahead = std::exchange(by_group_[member->group], member);
      if (ahead) {
        ahead->follower = member;
      } else {
        members_[count++] = member;
      }
    }
    members_.resize(count);
    return members_;
  }

 private:
  void prune() {
    const auto is_out = [&](const Hypothesis* member) {
      return !admits(member->promise, member->target.is_open());
    };
    members_.erase(std::remove_if(members_.begin(), members_.end(), is_out), members_.end());
    std::sort(members_.begin(), members_.end(), [](const Hypothesis* a, const Hypothesis* b) {
      return a->promise != b->promise ? a->promise > b->promise : a->key < b->key;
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
  }

  void grow() {
    by_key_.clear(2 * members_.size());
    for (Hypothesis* member : members_) by_key_[member->key] = member;
  }

  Arena<Hypothesis>& arena_;
  Pruning pruning_{};
  bool keep_rivals_ = false;
  std::vector<Hypothesis*> members_;
  Index<&Hypothesis::key> by_key_;
  Index<&Hypothesis::group> by_group_;
  Floor floor_, closed_floor_;
};

}  // namespace gapsmt::decoder
