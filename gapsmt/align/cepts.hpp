// Connected components of word links.
#pragma once

#include "gapsmt/align/links.hpp"

namespace gapsmt::align {

using Cept = std::int16_t;
constexpr Cept kUnlinked = -1;

// Writes the cept of each linked word over kUnlinked. The links of a sentence pair must be sorted;
// its cepts are numbered in the order of their first source words.
void find_cepts(Ragged<const Link> links, Ragged<Cept> source, Ragged<Cept> target);

}  // namespace gapsmt::align
