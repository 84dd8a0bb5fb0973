// Word links, as align/links.py holds them.
#pragma once

#include <cstdint>
#include <vector>

#include "gapsmt/support/kernel.hpp"

namespace gapsmt::align {

struct Link {
  std::int16_t source;
  std::int16_t target;

  bool operator<(Link other) const {
    return source != other.source ? source < other.source : target < other.target;
  }
};

inline Link make_link(int source, int target) {
  return {static_cast<std::int16_t>(source), static_cast<std::int16_t>(target)};
}

// The links of many sentence pairs, as they are gathered.
struct Links {
  std::vector<Link> pairs;
  std::vector<std::int64_t> starts = {0};

  void end_sentence_pair() { starts.push_back(static_cast<std::int64_t>(pairs.size())); }
};

// A view of rows of unequal length, laid end to end.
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
