#include "gapsmt/align/classic/biparser.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "gapsmt/support/flat_map.hpp"

namespace gapsmt::align {
namespace {

constexpr int kBalancingRounds = 6;

// Source words s to t - 1 with target words u to v - 1, in Wu's letters.
struct Box {
  int s, t, u, v;

  int size() const { return t - s + v - u; }
  std::uint64_t key() const { return ((std::uint64_t{1} * s << 16 | t) << 16 | u) << 16 | v; }
};

struct Constituent {
  Box box;
  double inside = 0;
  double merit = 0;
};

// The cost of the couples that have just one word in a box, from a table of partial sums.
class Crossings {
 public:
  Crossings(Span<const Link> leaves, Span<const float> costs, int sources, int targets)
      : sums_(sources + 1, std::vector<double>(targets + 1)) {
    for (std::size_t leaf = 0; leaf < leaves.size(); ++leaf) {
      const auto [i, j] = leaves[leaf];
      if (i != kNoWord && j != kNoWord) sums_[i + 1][j + 1] = costs.at(leaf);
    }
    for (int i = 1; i <= sources; ++i) {
      std::partial_sum(sums_[i].begin(), sums_[i].end(), sums_[i].begin());
      for (int j = 1; j <= targets; ++j) sums_[i][j] += sums_[i - 1][j];
    }
  }

  double cost(Box box) const {
    const auto [s, t, u, v] = box;
    const double within = sums_[t][v] - sums_[t][u] - sums_[s][v] + sums_[s][u];
    return sums_[t].back() - sums_[s].back() + sums_.back()[v] - sums_.back()[u] - 2 * within;
  }

 private:
  std::vector<std::vector<double>> sums_;  // [i][j]: of the couples before i and before j
};

// One way to make a constituent of two others, which are in source order.
struct Split {
  int parent, left, right;
  Orientation orientation;
};

// The first constituents are the leaves. The others are built by size, smallest first, each from
// neighbours that stayed in the beam (Saers, Nivre and Wu 2009).
class Chart {
 public:
  explicit Chart(const Grammar& grammar) : grammar_(grammar) {
    for (const auto [i, j] : grammar.leaves) {
      sources_ += j == kNoWord;
      targets_ += i == kNoWord;
    }
    singletons_.resize(sources_ + targets_);
    by_size_.resize(sources_ + targets_ + 1);
    corners_.resize((sources_ + 1) * (targets_ + 1));
    for (std::size_t leaf = 0; leaf < grammar.leaves.size(); ++leaf) add_leaf(leaf);
    balance();
  }

  Biparse parse(const Beam& beam) {
    const Crossings crossings(grammar_.leaves, beam.costs, sources_, targets_);
    for (std::vector<int>& rivals : by_size_) {
      prune(rivals, beam, crossings);
      for (const int each : rivals) extend(each);
    }
    Biparse result{-HUGE_VAL, std::vector<double>(grammar_.leaves.size()), 0, 0, {}};
    if (by_size_.back().empty()) return result;
    const int root = by_size_.back().front();
    result.log_probability = std::log(chart_[root].inside) + log_scale_;
    count_rules(root, result);
    write_derivation(root, best_splits(), result.derivation);
    return result;
  }

 private:
  // The constituents that have a corner at one point, by the side that they lie on in the source.
  struct Corner {
    std::vector<int> straight_before, straight_after, inverted_before, inverted_after;
  };

  Corner& corner(int source, int target) { return corners_[source * (targets_ + 1) + target]; }
  double rule(Orientation way) const {
    return way == kStraight ? grammar_.straight : grammar_.inverted;
  }

  void add_leaf(int leaf) {
    const auto [i, j] = grammar_.leaves[leaf];
    if (std::min(i, j) < kNoWord || i >= sources_ || j >= targets_) {
      throw std::out_of_range("each word needs its singleton");
    }
    chart_.push_back({{i, i + 1, j, j + 1}, grammar_.lexical.at(leaf)});
    if (i != kNoWord && j != kNoWord) {
      by_size_[2].push_back(leaf);
    } else {
      singletons_.at(i == kNoWord ? sources_ + j : i) = leaf;
    }
  }

  // Scales the leaves until those of each word sum to about 1. A derivation has each word once, so
  // all are scaled alike. But constituents over different words can now be compared, as the beam
  // needs, and long products stay within the range of a double.
  void balance() {
    for (int round = 0; round < kBalancingRounds; ++round) {
      std::vector<double> sums(sources_ + targets_);
      for_each_word([&](double weight, int word) { sums[word] += weight; });
      for (double& sum : sums) log_scale_ += std::log(sum = std::sqrt(sum));
      for_each_word([&](double& weight, int word) { weight /= sums[word]; });
    }
  }

  template <typename Visit>
  void for_each_word(Visit visit) {
    for (std::size_t leaf = 0; leaf < grammar_.leaves.size(); ++leaf) {
      const auto [i, j] = grammar_.leaves[leaf];
      if (i != kNoWord) visit(chart_[leaf].inside, i);
      if (j != kNoWord) visit(chart_[leaf].inside, sources_ + j);
    }
  }

  void prune(std::vector<int>& rivals, const Beam& beam, const Crossings& crossings) {
    double best = 0;
    for (const int each : rivals) {
      Constituent& own = chart_[each];
      own.merit = own.inside * std::exp(-crossings.cost(own.box));
      best = std::max(best, own.merit);
    }
    const auto is_weak = [&](int each) { return chart_[each].merit <= beam.ratio * best; };
    rivals.erase(std::remove_if(rivals.begin(), rivals.end(), is_weak), rivals.end());
    if (rivals.size() <= beam.width) return;
    std::stable_sort(rivals.begin(), rivals.end(),
                     [&](int one, int other) { return chart_[one].merit > chart_[other].merit; });
    rivals.resize(beam.width);
  }

  // Joins a finished constituent to the singletons and the finished constituents beside it.
  void extend(int own) {
    const auto [s, t, u, v] = chart_[own].box;
    const int* source = singletons_.data();
    const int* target = source + sources_;
    if (s > 0) join_both_ways({s - 1, t, u, v}, source[s - 1], own, true);
    if (t < sources_) join_both_ways({s, t + 1, u, v}, own, source[t], true);
    if (u > 0) join_both_ways({s, t, u - 1, v}, target[u - 1], own, false);
    if (v < targets_) join_both_ways({s, t, u, v + 1}, own, target[v], false);
    for (const int other : corner(s, u).straight_before) join(other, own, kStraight);
    for (const int other : corner(t, v).straight_after) join(own, other, kStraight);
    for (const int other : corner(s, v).inverted_before) join(other, own, kInverted);
    for (const int other : corner(t, u).inverted_after) join(own, other, kInverted);
    corner(t, v).straight_before.push_back(own);
    corner(s, u).straight_after.push_back(own);
    corner(t, u).inverted_before.push_back(own);
    corner(s, v).inverted_after.push_back(own);
  }

  // A singleton has no place on the other side, so either rule can attach it. `first` comes before
  // `second` on the side that has it.
  void join_both_ways(Box box, int first, int second, bool is_in_source) {
    const int parent = constituent(box);
    add({parent, first, second, kStraight});
    if (!is_in_source) std::swap(first, second);
    add({parent, first, second, kInverted});
  }

  void join(int left, int right, Orientation way) {
    const Box one = chart_[left].box, other = chart_[right].box;
    const Box box{one.s, other.t, std::min(one.u, other.u), std::max(one.v, other.v)};
    add({constituent(box), left, right, way});
  }

  int constituent(Box box) {
    return numbers_.find_or_add(box.key(), [&] {
      chart_.push_back({box});
      return by_size_[box.size()].emplace_back(static_cast<int>(chart_.size()) - 1);
    });
  }

  // The inside recurrence.
  void add(Split split) {
    chart_[split.parent].inside +=
        rule(split.orientation) * chart_[split.left].inside * chart_[split.right].inside;
    splits_.push_back(split);
  }

  // The outside recurrence. Outside probabilities are divided by the probability of the pair.
  void count_rules(int root, Biparse& result) const {
    std::vector<double> outside(chart_.size());
    outside[root] = 1 / chart_[root].inside;
    for (auto split = splits_.rbegin(); split != splits_.rend(); ++split) {
      const double around = outside[split->parent] * rule(split->orientation);
      if (around == 0) continue;
      const double left = chart_[split->left].inside, right = chart_[split->right].inside;
      outside[split->left] += around * right;
      outside[split->right] += around * left;
      (split->orientation == kStraight ? result.straight : result.inverted) +=
          around * left * right;
    }
    for (std::size_t leaf = 0; leaf < result.leaves.size(); ++leaf) {
      result.leaves[leaf] = outside[leaf] * chart_[leaf].inside;
    }
  }

  // Viterbi: the inside recurrence with a maximum for the sum.
  std::vector<const Split*> best_splits() const {
    std::vector<double> best(chart_.size(), -1);
    std::vector<const Split*> splits(chart_.size());
    for (std::size_t leaf = 0; leaf < grammar_.leaves.size(); ++leaf) {
      best[leaf] = chart_[leaf].inside;
    }
    for (const Split& split : splits_) {
      const double probability = rule(split.orientation) * best[split.left] * best[split.right];
      if (probability <= best[split.parent]) continue;
      best[split.parent] = probability;
      splits[split.parent] = &split;
    }
    return splits;
  }

  static void write_derivation(int top, const std::vector<const Split*>& splits,
                               std::vector<std::int32_t>& derivation) {
    if (!splits[top]) return derivation.push_back(top);
    derivation.push_back(splits[top]->orientation);
    write_derivation(splits[top]->left, splits, derivation);
    write_derivation(splits[top]->right, splits, derivation);
  }

  const Grammar& grammar_;
  int sources_ = 0;
  int targets_ = 0;
  double log_scale_ = 0;
  std::vector<Constituent> chart_;
  std::vector<int> singletons_;  // of the source words, then of the target words
  std::vector<std::vector<int>> by_size_;
  std::vector<Corner> corners_;
  FlatMap<int> numbers_;       // of the constituents, by their boxes
  std::vector<Split> splits_;  // each comes after all that make its children
};

}  // namespace

Biparse biparse(const Grammar& grammar, const Beam& beam) { return Chart(grammar).parse(beam); }

}  // namespace gapsmt::align
