#include "gapsmt/decoder/beam/graph.hpp"

#include <unordered_map>

namespace gapsmt::decoder {

Graph graph_of(const Hypothesis& complete) {
  Graph graph;
  std::vector<const Hypothesis*> nodes{&complete};
  std::unordered_map<const Hypothesis*, std::uint32_t> numbers{{&complete, 0}};
  for (std::uint32_t head = 0; head < nodes.size(); ++head) {
    for (const Hypothesis* step = nodes[head]; step && step->parent; step = step->recombined) {
      const auto [tail, is_new] =
          numbers.try_emplace(step->parent, static_cast<std::uint32_t>(nodes.size()));
      if (is_new) nodes.push_back(step->parent);
      const Segment target{static_cast<bank::Position>(graph.words.size()), step->option->mask};
      graph.edges.push_back({tail->second, head, step->match->place.segment(), target});
      graph.scores.push_back(step->score - step->parent->score);
      const WordId* words = step->option->words;
      graph.words.insert(graph.words.end(), words, words + target.span());
    }
  }
  return graph;
}

}  // namespace gapsmt::decoder
