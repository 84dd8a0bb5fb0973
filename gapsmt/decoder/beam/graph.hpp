// The search graph, written out: every step that the beam kept on some way to a translation.
#pragma once

#include "gapsmt/decoder/beam/stack.hpp"

namespace gapsmt::decoder {

struct Edge {
  std::uint32_t tail, head;
  Segment source;
  Segment target;  // in Graph::words
};

// Node 0 is the complete hypothesis. A node stands for all those that were recombined.
struct Graph {
  std::vector<Edge> edges;
  std::vector<double> scores;  // what each edge adds
  std::vector<WordId> words;
};

// `complete` must come from a search that kept its graph.
Graph graph_of(const Hypothesis& complete);

}  // namespace gapsmt::decoder
