// The distortion of IBM-5 (Brown et al. 1993). classic/ibm5.py has the rest of the model.
#pragma once

#include <vector>

#include "gapsmt/support/kernel.hpp"

namespace gapsmt::align {

// The weights of jumps of -reach to reach vacancies: [head or later word][class][jump].
struct Distortion {
  Span<const double> weights;
  int classes;
  int reach;
};

struct Placements {
  std::vector<double> log_probabilities;  // of each alignment
  std::vector<std::int32_t> jumps;        // each word's index in the weights; -1 if it has none
};

// An alignment is a row of source positions, one for each target word, with -1 for the empty word.
Placements place(const Distortion& distortion, Span<const std::int32_t> classes,
                 Span<const std::int64_t> alignments);

}  // namespace gapsmt::align
