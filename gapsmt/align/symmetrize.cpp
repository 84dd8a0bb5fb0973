#include "gapsmt/align/symmetrize.hpp"

#include <algorithm>
#include <tuple>

namespace gapsmt::align {
namespace {

constexpr int kForward = 1, kBackward = 2, kBoth = kForward | kBackward;

// Steps in (source, target), in the order in which they are tried.
constexpr Link kNeighbours[] = {{0, -1},  {-1, 0}, {0, 1},  {1, 0},
                                {-1, -1}, {1, -1}, {-1, 1}, {1, 1}};

// A link of either direction.
struct Candidate {
  int source;
  int target;
  int directions;
  bool chosen = false;

  bool operator<(const Candidate& other) const {
    return std::tie(target, source) < std::tie(other.target, other.source);
  }
};

class Symmetrizer {
 public:
  Symmetrizer(Span<const Link> forward, Span<const Link> backward) {
    for (const Link link : forward) candidates_.push_back({link.source, link.target, kForward});
    std::sort(candidates_.begin(), candidates_.end());
    std::vector<Candidate> others;
    for (const Link link : backward) {
      if (Candidate* known = find(link.source, link.target)) {
        known->directions = kBoth;
      } else {
        others.push_back({link.source, link.target, kBackward});
      }
    }
    candidates_.insert(candidates_.end(), others.begin(), others.end());
    std::sort(candidates_.begin(), candidates_.end());
    int positions = 0;
    for (const Candidate& link : candidates_) {
      if (link.source < 0 || link.target < 0) throw std::out_of_range("a position is negative");
      positions = std::max({positions, link.source + 1, link.target + 1});
    }
    source_linked_.resize(positions + 1);
    target_linked_.resize(positions + 1);
  }

  // Chooses the links found by just these directions that have enough unlinked words.
  void add(int directions, int unlinked_words) {
    for (Candidate& link : candidates_) {
      if (link.directions == directions) offer(link, unlinked_words);
    }
  }

  // Chooses the neighbours of chosen links that have an unlinked word, until there are none.
  void grow() {
    for (bool grew = true; grew;) {
      grew = false;
      for (const Candidate& link : candidates_) {
        if (!link.chosen) continue;
        for (const Link step : kNeighbours) {
          const int source = link.source + step.source, target = link.target + step.target;
          if (source < 0 || target < 0) continue;
          if (source_linked_[source] && target_linked_[target]) continue;  // spares the search
          Candidate* neighbour = find(source, target);
          if (neighbour && offer(*neighbour, 1)) grew = true;
        }
      }
    }
  }

  void write(std::vector<Link>& out) const {
    const std::ptrdiff_t first = out.end() - out.begin();
    for (const Candidate& link : candidates_) {
      if (link.chosen) out.push_back(make_link(link.source, link.target));
    }
    std::sort(out.begin() + first, out.end());
  }

 private:
  Candidate* find(int source, int target) {
    const Candidate wanted{source, target, 0};
    const auto found = std::lower_bound(candidates_.begin(), candidates_.end(), wanted);
    return found == candidates_.end() || wanted < *found ? nullptr : &*found;
  }

  bool offer(Candidate& link, int unlinked_words) {
    if (!source_linked_[link.source] + !target_linked_[link.target] < unlinked_words) return false;
    source_linked_[link.source] = target_linked_[link.target] = link.chosen = true;
    return true;
  }

  std::vector<Candidate> candidates_;
  std::vector<bool> source_linked_;
  std::vector<bool> target_linked_;
};

}  // namespace

void symmetrize(Span<const Link> forward, Span<const Link> backward, Heuristic heuristic,
                std::vector<Link>& out) {
  Symmetrizer links(forward, backward);
  const auto add_the_rest = [&](int unlinked_words) {
    links.add(kForward, unlinked_words);
    links.add(kBackward, unlinked_words);
  };
  links.add(kBoth, 0);
  if (heuristic == Heuristic::kUnion) add_the_rest(0);
  if (heuristic >= Heuristic::kGrowDiag) links.grow();
  if (heuristic == Heuristic::kGrowDiagFinal) add_the_rest(1);
  if (heuristic == Heuristic::kGrowDiagFinalAnd) add_the_rest(2);
  links.write(out);
}

}  // namespace gapsmt::align
