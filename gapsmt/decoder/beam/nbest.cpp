#include "gapsmt/decoder/beam/nbest.hpp"

namespace gapsmt::decoder {

void NBest::reset(const Hypothesis& complete) {
  nodes_.reset();
  by_hypothesis_.clear();
  seen_.clear();
  goal_ = node_of(complete);
}

bool NBest::find(std::size_t rank, Path& steps) {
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
  steps.clear();
  for (const Backpointer* path = &goal_->found[rank]; path->parent;) {
    steps.push_back(path->step);
    path = &path->parent->found[path->parent_rank];
  }
  std::reverse(steps.begin(), steps.end());
  return true;
}

NBest::Node* NBest::node_of(const Hypothesis& hypothesis) {
  return by_hypothesis_.find_or_add(reinterpret_cast<std::uintptr_t>(&hypothesis), [&] {
    Node& node = nodes_.take(1)[0];
    node.hypothesis = &hypothesis;
    node.is_started = false;
    node.found.clear();
    node.candidates.clear();
    node.waiting.reset();
    return &node;
  });
}

void NBest::start(Node& node) {
  node.is_started = true;
  if (!node.hypothesis->parent) return node.found.push_back({0, nullptr, nullptr, 0, 0});
  std::uint32_t order = 0;
  for (const Hypothesis* step = node.hypothesis; step; step = step->recombined) {
    node.candidates.push_back({step->score, step, nullptr, 0, order++});
  }
  std::make_heap(node.candidates.begin(), node.candidates.end());
}

// Does one thing towards the node's next path, or asks its parent for what that needs.
void NBest::advance(Node& node) {
  if (node.waiting) {
    Backpointer path = *node.waiting;
    if (path.parent_rank < path.parent->found.size()) {
      path.score =
          path.step->score - path.step->parent->score + path.parent->found[path.parent_rank].score;
      node.candidates.push_back(path);
      std::push_heap(node.candidates.begin(), node.candidates.end());
    } else if (!path.parent->is_exhausted()) {
      return requests_.push_back({path.parent, path.parent_rank});
    }
    return node.waiting.reset();
  }
  Backpointer& best = node.candidates.front();
  if (!best.parent) best.parent = node_of(*best.step->parent);
  if (best.parent->found.empty()) return requests_.push_back({best.parent, 0});

  Backpointer path = best;
  std::pop_heap(node.candidates.begin(), node.candidates.end());
  node.candidates.pop_back();
  const Backpointer& before = path.parent->found[path.parent_rank];
  const Option& option = *path.step->option;
  path.words = before.words;
  Segment{0, option.mask}.for_each_position([&](std::uint32_t offset) {
    const std::uint64_t place = hash_combine(0, before.prefix + offset + 1);
    path.words += hash_combine(hash_combine(place, option.words[offset]), 0);
  });
  const std::uint64_t filled = option.mask | path.step->parent->target.filled();
  path.prefix = before.prefix + lowest_bit(~filled);
  const std::uint64_t key = hash_combine(path.words, reinterpret_cast<std::uintptr_t>(&node));
  seen_.find_or_add(key >> 1, [&] {
    node.found.push_back(path);
    return true;
  });
  ++path.parent_rank;
  node.waiting = path;
}

}  // namespace gapsmt::decoder
