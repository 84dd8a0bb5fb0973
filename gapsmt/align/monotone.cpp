#include "gapsmt/align/monotone.hpp"

#include <cmath>
#include <limits>

#include "gapsmt/support/flat_map.hpp"

namespace gapsmt::align {
namespace {

constexpr double kNoPath = -std::numeric_limits<double>::infinity();
constexpr double kLeastLogPosterior = -10;

// A node of the lattice: so many tokens of each side lie before it.
struct Node {
  int source, target;
};

struct UnitArc {
  Node from;
  std::uint64_t key;  // 0 for an unlinked token
  double score;
};

// The scores of the known units, by open addressing. Most look-ups fail, so it is kept sparse.
class UnitScores {
 public:
  explicit UnitScores(const UnitModel& model)
      : slots_(std::size_t{4} << bit_width(model.keys.size())) {
    for (std::size_t i = 0; i < model.keys.size(); ++i) {
      slots_[index_of(model.keys[i])] = {model.keys[i], model.scores.at(i)};
    }
  }

  float get(std::uint64_t key, float otherwise) const {
    const Slot& slot = slots_[index_of(key)];
    return slot.key ? slot.score : otherwise;
  }

 private:
  struct Slot {
    std::uint64_t key;  // 0 if empty
    float score;
  };

  std::size_t index_of(std::uint64_t key) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t index = key >> 32 & mask;
    while (slots_[index].key && slots_[index].key != key) index = (index + 1) & mask;
    return index;
  }

  std::vector<Slot> slots_;
};

// The ways to cut one pair into units.
class UnitLattice {
 public:
  explicit UnitLattice(const UnitModel& model) : model_(model), scores_(model) {}

  void set_pair(Span<const WordId> source, Span<const WordId> target) {
    source_ = source;
    target_ = target;
    end_ = {static_cast<int>(source.size()), static_cast<int>(target.size())};
  }

  Node end() const { return end_; }
  std::size_t index(Node node) const { return node.source * (target_.size() + 1) + node.target; }

  // The nodes within the band, each after all those that have an arc to it.
  const std::vector<Node>& nodes() {
    const int lead = end_.target - end_.source;
    nodes_.clear();
    for (int i = 0; i <= end_.source; ++i) {
      const int last = std::min(i + std::max(lead, 0) + kBand, end_.target);
      for (int j = std::max(i + std::min(lead, 0) - kBand, 0); j <= last; ++j) {
        nodes_.push_back({i, j});
      }
    }
    return nodes_;
  }

  template <typename Visit>
  void for_each_arc_to(Node node, Visit visit) const {
    const int i = node.source, j = node.target;
    if (i > 0 && j > 0) {
      const std::uint64_t smallest = hash_combine(hash_combine(1, source_[i - 1]), target_[j - 1]);
      std::uint64_t hash = smallest;
      visit(arc({i - 1, j - 1}, hash, 2));
      for (int size = 2; size <= std::min(model_.longest, i); ++size) {
        hash = hash_combine(hash, source_[i - size]);
        visit(arc({i - size, j - 1}, hash, size + 1));
      }
      hash = ~smallest;
      for (int size = 2; size <= std::min(model_.longest, j); ++size) {
        hash = hash_combine(hash, target_[j - size]);
        visit(arc({i - 1, j - size}, hash, size + 1));
      }
    }
    if (i > 0) visit(UnitArc{{i - 1, j}, 0, model_.penalty});
    if (j > 0) visit(UnitArc{{i, j - 1}, 0, model_.penalty});
  }

 private:
  UnitArc arc(Node from, std::uint64_t hash, int size) const {
    const std::uint64_t key = (hash & ~kUnitSizeMask) | size;
    return {from, key, scores_.get(key, model_.penalty * (size - 1))};
  }

  const UnitModel& model_;
  const UnitScores scores_;
  Span<const WordId> source_, target_;
  Node end_{};
  std::vector<Node> nodes_;
};

void add_in_logs(double& sum, double term) {
  const double high = std::max(sum, term), low = std::min(sum, term);
  sum = low > high - 20 ? high + std::log1p(std::exp(low - high)) : high;
}

}  // namespace

UnitCounts expect_units(const UnitModel& model, Ragged<const WordId> sources,
                        Ragged<const WordId> targets) {
  UnitLattice lattice(model);
  UnitCounts units;
  FlatMap<std::size_t> numbers;
  const auto count = [&](std::uint64_t key, double posterior) {
    const std::size_t number = numbers.find_or_add(key, [&] {
      units.keys.push_back(key);
      units.counts.push_back(0);
      return units.keys.size() - 1;
    });
    units.counts[number] += posterior;
  };
  std::vector<double> forward, posteriors;
  for (std::size_t pair = 0; pair < sources.size(); ++pair) {
    lattice.set_pair(sources[pair], targets[pair]);
    const std::vector<Node>& nodes = lattice.nodes();
    forward.assign(lattice.index(lattice.end()) + 1, kNoPath);
    forward[0] = 0;
    for (const Node node : nodes) {
      lattice.for_each_arc_to(node, [&](const UnitArc& arc) {
        add_in_logs(forward[lattice.index(node)], forward[lattice.index(arc.from)] + arc.score);
      });
    }
    // Backwards, each node shares out its posterior probability among the arcs that lead to it.
    posteriors.assign(forward.size(), 0);
    posteriors.back() = 1;
    for (auto node = nodes.rbegin(); node != nodes.rend(); ++node) {
      const std::size_t here = lattice.index(*node);
      if (posteriors[here] == 0) continue;
      const double offset = std::log(posteriors[here]) - forward[here];
      lattice.for_each_arc_to(*node, [&](const UnitArc& arc) {
        const double log_posterior = offset + forward[lattice.index(arc.from)] + arc.score;
        if (!(log_posterior > kLeastLogPosterior)) return;
        const double posterior = std::exp(log_posterior);
        posteriors[lattice.index(arc.from)] += posterior;
        if (arc.key) count(arc.key, posterior);
      });
    }
  }
  return units;
}

Links find_monotone_links(const UnitModel& model, Ragged<const WordId> sources,
                          Ragged<const WordId> targets) {
  struct Best {
    double score = kNoPath;
    Node from{};
  };
  UnitLattice lattice(model);
  Links links;
  std::vector<Best> best;
  for (std::size_t pair = 0; pair < sources.size(); ++pair) {
    lattice.set_pair(sources[pair], targets[pair]);
    best.assign(lattice.index(lattice.end()) + 1, {});
    best[0].score = 0;
    for (const Node node : lattice.nodes()) {
      Best& own = best[lattice.index(node)];
      lattice.for_each_arc_to(node, [&](const UnitArc& arc) {
        const double score = best[lattice.index(arc.from)].score + arc.score;
        if (score > own.score) own = {score, arc.from};
      });
    }
    for (Node node = lattice.end(); node.source > 0 && node.target > 0;) {
      const Node from = best[lattice.index(node)].from;
      for (int i = node.source - 1; i >= from.source; --i) {
        for (int j = node.target - 1; j >= from.target; --j) links.pairs.push_back(make_link(i, j));
      }
      node = from;
    }
    std::reverse(links.pairs.begin() + links.starts.back(), links.pairs.end());
    links.end_sentence_pair();
  }
  return links;
}

}  // namespace gapsmt::align
