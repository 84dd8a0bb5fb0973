// Hypotheses, and the stack in which those that cover equally many words compete.
#pragma once

#include <limits>

#include "gapsmt/decoder/chart.hpp"
#include "gapsmt/decoder/target.hpp"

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
  const Hypothesis* rival;  // the next of those that were recombined with this one
  std::uint64_t key;        // a hash of all that its future depends on
};

// A stack keeps `beam` hypotheses within `threshold` of the best. A hypothesis with open gaps may
// be a dead end, so the best `closed_beam` without any are kept as well.
struct Pruning {
  std::size_t beam;
  std::size_t closed_beam;
  std::size_t candidates;  // how many extensions are scored for each stack
  double threshold;
};

class Stack {
 public:
  void clear(std::size_t capacity) {
    members_.clear();
    std::size_t size = 16;
    while (size < 2 * capacity) size *= 2;
    slots_.assign(size, 0);
    best_ = best_closed_ = kWorst;
    closed_count_ = 0;
  }

  double best() const { return best_; }
  double best_closed() const { return best_closed_; }
  std::size_t closed_count() const { return closed_count_; }

  // Adds a hypothesis, or recombines it with its like. Losers are kept as rivals if asked.
  void add(const Hypothesis& fresh, Arena<Hypothesis>& arena, bool keep_rivals) {
    best_ = std::max(best_, fresh.promise);
    if (!fresh.target.is_open()) best_closed_ = std::max(best_closed_, fresh.promise);
    std::uint32_t& slot = slot_of(fresh.key);
    if (slot == 0) {
      members_.push_back(arena.add(fresh));
      slot = static_cast<std::uint32_t>(members_.size());
      closed_count_ += !fresh.target.is_open();
      if (2 * members_.size() > slots_.size()) grow();
      return;
    }
    Hypothesis& held = *members_[slot - 1];
    if (fresh.score > held.score) {
      const Hypothesis* rival = keep_rivals ? arena.add(held) : nullptr;
      (held = fresh).rival = rival;
    } else if (keep_rivals) {
      Hypothesis* rival = arena.add(fresh);
      rival->rival = held.rival;
      held.rival = rival;
    }
  }

  // The survivors, best first. Nothing may be added afterwards.
  const std::vector<Hypothesis*>& prune(const Pruning& pruning) {
    std::sort(members_.begin(), members_.end(), [](const Hypothesis* a, const Hypothesis* b) {
      return a->promise != b->promise ? a->promise > b->promise : a->key < b->key;
    });
    std::size_t kept = 0, closed = 0;
    for (Hypothesis* member : members_) {
      const bool is_closed = !member->target.is_open();
      if ((kept < pruning.beam && member->promise >= best_ - pruning.threshold) ||
          (is_closed && closed < pruning.closed_beam &&
           member->promise >= best_closed_ - pruning.threshold)) {
        members_[kept++] = member;
        closed += is_closed;
      }
    }
    members_.resize(kept);
    return members_;
  }

 private:
  std::uint32_t& slot_of(std::uint64_t key) {
    for (std::size_t index = key;; ++index) {
      std::uint32_t& slot = slots_[index & (slots_.size() - 1)];
      if (slot == 0 || members_[slot - 1]->key == key) return slot;
    }
  }

  void grow() {
    slots_.assign(2 * slots_.size(), 0);
    for (std::uint32_t i = 0; i < members_.size(); ++i) slot_of(members_[i]->key) = i + 1;
  }

  std::vector<Hypothesis*> members_;
  std::vector<std::uint32_t> slots_;  // open addressing: an index into members_, plus one
  double best_ = kWorst, best_closed_ = kWorst;
  std::size_t closed_count_ = 0;
};

}  // namespace gapsmt::decoder
