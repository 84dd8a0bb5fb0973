// Connected components by union-find.
#pragma once

#include <numeric>
#include <utility>
#include <vector>

namespace gapsmt::align {

class Components {
 public:
  void reset(std::size_t nodes) {
    parents_.resize(nodes);
    std::iota(parents_.begin(), parents_.end(), std::size_t{0});
    sizes_.assign(nodes, 1);
  }

  // The smallest node of the component.
  std::size_t root(std::size_t node) {
    while (parents_[node] != node) {
      parents_[node] = parents_[parents_[node]];
      node = parents_[node];
    }
    return node;
  }

  std::size_t size(std::size_t node) { return sizes_[root(node)]; }

  void join(std::size_t one, std::size_t other) {
    one = root(one);
    other = root(other);
    if (one == other) return;
    if (other < one) std::swap(one, other);
    parents_[other] = one;
    sizes_[one] += sizes_[other];
  }

 private:
  std::vector<std::size_t> parents_;
  std::vector<std::size_t> sizes_;
};

}  // namespace gapsmt::align
