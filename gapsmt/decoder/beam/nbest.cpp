#include "gapsmt/decoder/beam/nbest.hpp"

namespace gapsmt::decoder {

Path best_path(const Hypothesis& complete) {
  Path path;
  for (const Hypothesis* step = &complete; step->parent; step = step->parent) path.push_back(step);
  std::reverse(path.begin(), path.end());
  return path;
}

bool NBest::find(std::size_t rank, Path& path) {
  requests_.push_back({goal_, rank});
  while (!requests_.empty()) {
    Node& node = *requests_.back().node;
    if (node.found.size() > requests_.back().rank || node.is_exhausted()) {
      requests_.pop_back();
    } else {
      node.is_started ? advance(node) : start(node);
    }
  }
  if (rank >= goal_->found.size()) return false;
  path.clear();
  for (const Way* way = &goal_->found[rank]; way->parent;) {
    path.push_back(way->step);
    way = &way->parent->found[way->parent_rank];
  }
  std::reverse(path.begin(), path.end());
  return true;
}

NBest::Node* NBest::node_of(const Hypothesis& hypothesis) {
  Node& node = nodes_[&hypothesis];
  node.hypothesis = &hypothesis;
  return &node;
}

void NBest::start(Node& node) {
  node.is_started = true;
  if (!node.hypothesis->parent) return node.found.push_back({0, nullptr, nullptr, 0, 0});
  std::uint32_t order = 0;
  for (const Hypothesis* step = node.hypothesis; step; step = step->rival) {
    node.candidates.push_back({step->score, step, nullptr, 0, order++});
  }
  std::make_heap(node.candidates.begin(), node.candidates.end());
}

// Does one thing towards the node's next way, or asks its parent for what that needs.
void NBest::advance(Node& node) {
  if (!node.waiting.empty()) {
    Way way = node.waiting.back();
    if (way.parent_rank < way.parent->found.size()) {
      way.score =
          way.step->score - way.step->parent->score + way.parent->found[way.parent_rank].score;
      node.candidates.push_back(way);
      std::push_heap(node.candidates.begin(), node.candidates.end());
    } else if (!way.parent->is_exhausted()) {
      return requests_.push_back({way.parent, way.parent_rank});
    }
    return node.waiting.pop_back();
  }
  Way& best = node.candidates.front();
  if (!best.parent) best.parent = node_of(*best.step->parent);
  if (best.parent->found.empty()) return requests_.push_back({best.parent, 0});

  Way way = best;
  std::pop_heap(node.candidates.begin(), node.candidates.end());
  node.candidates.pop_back();
  const Way& before = way.parent->found[way.parent_rank];
  const Option& option = *way.step->option;
  way.words = before.words;
  Segment{0, option.mask}.for_each_position([&](std::uint32_t offset) {
    const std::uint64_t place = hash_combine(0, before.prefix + offset + 1);
    way.words += hash_combine(hash_combine(place, option.words[offset]), 0);
  });
  const std::uint64_t filled = option.mask | way.step->parent->target.filled();
  way.prefix = before.prefix + lowest_bit(~filled);
  if (node.seen.insert(way.words).second) node.found.push_back(way);
  ++way.parent_rank;
  node.waiting.push_back(way);
}

}  // namespace gapsmt::decoder
