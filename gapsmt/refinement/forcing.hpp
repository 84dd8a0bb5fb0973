// Forced decoding: the derivations of a given translation.
#pragma once

#include "gapsmt/refinement/derivation.hpp"

namespace gapsmt::refinement {

// The best derivation of each prefix of `target` that translates the chart's whole sentence,
// shortest prefix first.
std::vector<std::vector<Step>> force(const Model& model, const Chart& chart,
                                     Span<const WordId> target);

}  // namespace gapsmt::refinement
