// One set of links from those of two directions (Koehn, Och and Marcu 2003), ties settled as in
// Moses.
#pragma once

#include <vector>

#include "gapsmt/align/links.hpp"

namespace gapsmt::align {

// In the order of HEURISTICS in align/symmetrize.py.
enum class Heuristic { kIntersection, kUnion, kGrowDiag, kGrowDiagFinal, kGrowDiagFinalAnd };

// In `forward` the target words picked source words; in `backward` the source words picked. Appends
// sorted links to `out`.
void symmetrize(Span<const Link> forward, Span<const Link> backward, Heuristic heuristic,
                std::vector<Link>& out);

}  // namespace gapsmt::align
