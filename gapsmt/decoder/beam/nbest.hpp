// The best distinct translations of a search graph.
//
// This is the lazy enumeration of Huang and Chiang (2005). A path whose words repeat those of a
// better path to the same hypothesis is dropped there, so the list is exact however many
// derivations share a translation.
#pragma once

#include <optional>

#include "gapsmt/decoder/beam/stack.hpp"
#include "gapsmt/support/arena.hpp"
#include "gapsmt/support/flat_map.hpp"

namespace gapsmt::decoder {

// The hypotheses along a derivation, without the empty one.
using Path = std::vector<const Hypothesis*>;

class NBest {
 public:
  // Starts on another graph, in the memory of the last.
  void reset(const Hypothesis& complete);

  // The path of this rank, counted from 0; false if there are not that many.
  bool find(std::size_t rank, Path& steps);

 private:
  struct Node;

  // A path to a node: the step of one of its recombined hypotheses, after a path to the parent.
  struct Backpointer {
    double score;
    const Hypothesis* step;
    Node* parent;
    std::uint32_t parent_rank;
    std::uint32_t order;       // breaks ties
    std::uint32_t prefix = 0;  // the length of the gap-free prefix
    std::uint64_t words = 0;   // a hash of the words and their positions

    bool operator<(const Backpointer& other) const {
      return score != other.score ? score < other.score : order > other.order;
    }
  };

  struct Node {
    const Hypothesis* hypothesis;
    bool is_started = false;
    std::vector<Backpointer> found;
    std::vector<Backpointer> candidates;  // a heap
    std::optional<Backpointer> waiting;   // the next path by some step, until its parent has it

    bool is_exhausted() const { return is_started && candidates.empty() && !waiting; }
  };

  struct Request {
    Node* node;
    std::size_t rank;
  };

  Node* node_of(const Hypothesis& hypothesis);
  void start(Node& node);
  void advance(Node& node);

  Arena<Node> nodes_;
  FlatMap<Node*> by_hypothesis_;
  FlatMap<bool> seen_;             // a hash of each path's words and its node
  std::vector<Request> requests_;  // in place of recursion, which a long sentence would overflow
  Node* goal_ = nullptr;
};

}  // namespace gapsmt::decoder
