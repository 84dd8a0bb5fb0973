// Hypotheses that compete with each other.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>
#include <vector>

#include "gapsmt/wordbased/search.hpp"

namespace gapsmt::wordbased {

constexpr double kImpossible = -std::numeric_limits<double>::infinity();

// All source positions before `first_free`, and those after it that `beyond` marks.
struct Coverage {
  int first_free = 0;
  std::uint64_t beyond = 0;  // bit n is for position first_free + n

  bool has(int position) const {
    const int bit = position - first_free;
    return bit < 0 || (bit < 64 && (beyond >> bit & 1));
  }
  Coverage with(int position) const {
    Coverage next{first_free, beyond | std::uint64_t{1} << (position - first_free)};
    for (; next.beyond & 1; next.beyond >>= 1) ++next.first_free;
    return next;
  }
};

struct Hypothesis {
  Coverage coverage;
  lm::State state;
  int length;
  double score;
  double estimate;  // the score, plus an estimate for the free positions
  const Hypothesis* parent;
  Move move;

  // All that the future depends on.
  auto key() const { return std::tie(coverage.first_free, coverage.beyond, state, length); }
};

class Stack {
 public:
  explicit Stack(Pruning pruning) : pruning_(pruning) {}

  // False for an estimate that is sure to be pruned.
  bool admits(double estimate) const { return estimate > kImpossible && estimate >= floor_; }

  void add(const Hypothesis& hypothesis) {
    if (!admits(hypothesis.estimate)) return;
    hypotheses_.push_back(hypothesis);
    if (hypotheses_.size() > 2 * pruning_.beam) pruned();
  }

  // Recombines and prunes. The result is best first, and stays in place until the next `add`.
  const std::vector<Hypothesis>& pruned() {
    auto& all = hypotheses_;
    std::stable_sort(all.begin(), all.end(), [](const Hypothesis& a, const Hypothesis& b) {
      return a.key() != b.key() ? a.key() < b.key() : a.score > b.score;
    });
    const auto alike = [](const Hypothesis& a, const Hypothesis& b) { return a.key() == b.key(); };
    all.erase(std::unique(all.begin(), all.end(), alike), all.end());
    std::stable_sort(all.begin(), all.end(), [](const Hypothesis& a, const Hypothesis& b) {
      return a.estimate > b.estimate;
    });
    if (all.size() >= pruning_.beam) {
      all.resize(pruning_.beam);
      floor_ = all.back().estimate;
    }
    if (!all.empty() && all[0].estimate < 0) {
      floor_ = std::max(floor_, pruning_.beta * all[0].estimate);
      while (all.back().estimate < floor_) all.pop_back();
    }
    return all;
  }

 private:
  Pruning pruning_;
  std::vector<Hypothesis> hypotheses_;
  double floor_ = kImpossible;
};

}  // namespace gapsmt::wordbased
