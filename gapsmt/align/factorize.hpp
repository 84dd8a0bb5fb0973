// Cepts by non-negative factorisation of a sentence pair's association matrix (Goutte, Yamada and
// Gaussier 2004).
#pragma once

#include "gapsmt/align/links.hpp"

namespace gapsmt::align {

// The matrix is sparse: `counts` says how often each of `cells` was seen as a link. Appends to
// `out`, sorted, all the links between the words of each cept.
void factorize(Span<const Link> cells, Span<const float> counts, std::vector<Link>& out);

}  // namespace gapsmt::align
