#include "gapsmt/align/expectation.hpp"

#include <algorithm>

namespace gapsmt::align {
namespace {

// A link is not counted if it has under this share of what an even spread would give it.
constexpr float kNegligible = 0.3f;

// `kept` is room for the links that count. They are listed first, without a branch.
void count_links(const Posteriors& posteriors, const std::vector<WordId>& source,
                 const std::vector<WordId>& target, std::vector<PairCounts::Slot>& kept,
                 PairCounts& counts) {
  const int rows = posteriors.source().size(), columns = posteriors.target().size();
  const float least = kNegligible / static_cast<float>(rows * columns);
  kept.resize(std::max<std::size_t>(kept.size(), rows * columns));
  std::size_t count = 0;
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < columns; ++j) {
      const float agreed = posteriors.forward(i, j) * posteriors.backward(i, j);
      kept[count] = {source[i], target[j], agreed};
      count += agreed > least;
    }
  }
  counts.add_all({kept.data(), count});
}

void list_links(const Posteriors& posteriors, float least, LikelyLinks& likely) {
  for (int i = 0; i < posteriors.source().size(); ++i) {
    for (int j = 0; j < posteriors.target().size(); ++j) {
      const float forward = posteriors.forward(i, j), backward = posteriors.backward(i, j);
      if (std::max(forward, backward) > least) {
        likely.links.pairs.push_back(make_link(i, j));
        likely.forward.push_back(forward);
        likely.backward.push_back(backward);
      }
    }
  }
}

}  // namespace

Expectations expect(const Parameters& parameters, Ragged<const WordId> source,
                    Ragged<const WordId> target, bool by_word) {
  Expectations counts;
  counts.source_jumps.resize(parameters.source.jumps.size());
  counts.target_jumps.resize(parameters.target.jumps.size());
  const Span<Jumps> over_source(counts.source_jumps.data(), counts.source_jumps.size());
  const Span<Jumps> over_target(counts.target_jumps.data(), counts.target_jumps.size());
  const auto keys = by_word ? &Tokens::words : &Tokens::stems;
  Posteriors posteriors(parameters);
  std::vector<PairCounts::Slot> kept;
  for (std::size_t pair = 0; pair < source.size(); ++pair) {
    if (!posteriors.compute(source[pair], target[pair], over_source, over_target)) continue;
    count_links(posteriors, posteriors.source().*keys, posteriors.target().*keys, kept,
                counts.links);
  }
  return counts;
}

LikelyLinks find_likely_links(const Parameters& parameters, Ragged<const WordId> source,
                              Ragged<const WordId> target, float least) {
  LikelyLinks likely;
  Posteriors posteriors(parameters);
  for (std::size_t pair = 0; pair < source.size(); ++pair) {
    if (posteriors.compute(source[pair], target[pair])) list_links(posteriors, least, likely);
    likely.links.end_sentence_pair();
  }
  return likely;
}

}  // namespace gapsmt::align
