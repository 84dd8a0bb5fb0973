// The E-step of two models that are trained to agree (Liang, Taskar and Klein 2006).
#pragma once

#include "gapsmt/align/links.hpp"
#include "gapsmt/align/pair_counts.hpp"
#include "gapsmt/align/posteriors.hpp"

namespace gapsmt::align {

struct Expectations {
  PairCounts links;
  std::vector<Jumps> source_jumps;
  std::vector<Jumps> target_jumps;
};

// Links are counted by their words if `by_word`, else by their stems.
Expectations expect(const Parameters& parameters, Ragged<const WordId> source,
                    Ragged<const WordId> target, bool by_word);

// Links with their posteriors in each direction.
struct LikelyLinks {
  Links links;
  std::vector<float> forward;
  std::vector<float> backward;
};

// The links whose posterior is over `least` in either direction.
LikelyLinks find_likely_links(const Parameters& parameters, Ragged<const WordId> source,
                              Ragged<const WordId> target, float least);

}  // namespace gapsmt::align
