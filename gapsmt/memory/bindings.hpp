// An indexed text by the names of its fields, for each kernel that reads one.
#pragma once

#include "gapsmt/memory/indexed_text.hpp"
#include "gapsmt/support/numpy.hpp"

namespace gapsmt::memory {

inline Span<const std::uint8_t> packed_field(nb::handle object, const char* name) {
  return view(field<std::uint8_t>(object, name));
}

inline IndexedText text_of(nb::handle text) {
  return {packed_field(text, "tokens"), view(field<Position>(text, "starts")),
          view(field<std::uint32_t>(text, "block_sentences")), packed_field(text, "suffixes"),
          view(field<std::uint32_t>(text, "word_starts"))};
}

}  // namespace gapsmt::memory
