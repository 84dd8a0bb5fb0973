// IBM-1, IBM-2 (Brown et al. 1993) and the HMM in one direction: each target word picks a source
// word or the empty word.
#pragma once

#include <vector>

#include "gapsmt/align/pair_counts.hpp"
#include "gapsmt/align/posteriors.hpp"

namespace gapsmt::align {

constexpr WordId kEmptyWord = kGap;

// Mirrors the class of align/classic/models.py, which says what the fields mean.
struct ClassicModel {
  Ragged<const Entry> table;
  Span<const float> floors;
  Span<const float> offsets;
  Span<const Jumps> jumps;
  float null_probability;
};

struct ClassicCounts {
  PairCounts links;
  std::vector<double> offsets;
  std::vector<Jumps> jumps;
};

ClassicCounts expect_classic(const ClassicModel& model, Ragged<const WordId> source,
                             Ragged<const WordId> target);

// Each target word's likeliest pick, unless that is the empty word. Ties go to the diagonal.
Links find_classic_links(const ClassicModel& model, Ragged<const WordId> source,
                         Ragged<const WordId> target);

}  // namespace gapsmt::align
