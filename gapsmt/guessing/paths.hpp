// A beam search for the series of tokens that an n-gram model likes best.
#pragma once

#include <algorithm>
#include <vector>

#include "gapsmt/lm/automaton.hpp"

namespace gapsmt::guessing {

using Choices = std::pair<WordId, WordId>;  // the first token that a place may have, and the end
using Path = std::pair<float, std::vector<WordId>>;

// Best first. At each place, a path more than `threshold` behind the best is dropped.
inline std::vector<Path> best_paths(const lm::Automaton& model, const std::vector<Choices>& places,
                                    std::size_t beam, float threshold) {
  struct Node {
    float score;
    lm::State state;
    WordId token;
    std::size_t parent;
  };
  std::vector<Node> nodes{{0, model.start(), kSentenceStart, 0}};
  std::size_t first = 0;  // of the last place's nodes
  const auto extend = [&](Choices choices) {
    const std::size_t last = nodes.size();
    float floor = -INFINITY;
    for (std::size_t parent = first; parent < last; ++parent) {
      for (WordId token = choices.first; token < choices.second; ++token) {
        const lm::Step step = model.step(nodes[parent].state, token);
        const float score = nodes[parent].score + step.score;
        if (!(score >= floor)) continue;
        floor = std::max(floor, score - threshold);
        nodes.push_back({score, step.next, token, parent});
      }
    }
    std::stable_sort(nodes.begin() + last, nodes.end(),
                     [](const Node& a, const Node& b) { return a.score > b.score; });
    while (nodes.size() > last + beam || (nodes.size() > last && nodes.back().score < floor))
      nodes.pop_back();
    first = last;
  };
  std::for_each(places.begin(), places.end(), extend);
  extend({kSentenceEnd, kSentenceEnd + 1});

  std::vector<Path> paths;
  for (std::size_t end = first; end < nodes.size(); ++end) {
    auto& tokens = paths.emplace_back(nodes[end].score, places.size()).second;
    for (std::size_t at = end, place = places.size(); place-- > 0;) {
      tokens[place] = nodes[at = nodes[at].parent].token;
    }
  }
  return paths;
}

}  // namespace gapsmt::guessing
