// Forced search: the derivations of a given translation.
#pragma once

#include "gapsmt/decoder/beam/stack.hpp"

namespace gapsmt::decoder {

// For each prefix of `target` that translates the chart's whole sentence, its best complete
// hypothesis. They are kept in `arena`.
std::vector<Hypothesis*> force(StepModel& steps, const Chart& chart, Span<const WordId> target,
                               Arena<Hypothesis>& arena);

}  // namespace gapsmt::decoder
