// Word links, as align/links.py holds them.
#pragma once

#include <cstdint>

#include "gapsmt/kernel.hpp"

namespace gapsmt::align {

struct Link {
  std::int16_t source;
  std::int16_t target;
};

// Rows of unequal length, laid end to end.
template <typename T>
struct Ragged {
  Span<T> values;
  Span<const std::int64_t> starts;

  std::size_t size() const { return starts.empty() ? 0 : starts.size() - 1; }
  Span<T> operator[](std::size_t row) const {
    return values.slice(starts.at(row), starts.at(row + 1));
  }
};

}  // namespace gapsmt::align
