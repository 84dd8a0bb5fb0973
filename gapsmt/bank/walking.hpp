// What the two passes that count a bank share. Both split scattered places by their next word, and
// would spend most of their time waiting for memory.
#pragma once

#include <algorithm>
#include <array>
#include <numeric>

#include "gapsmt/bank/extraction.hpp"

namespace gapsmt::bank {

constexpr std::size_t kLookAhead = 16;      // places that are fetched in advance
constexpr std::size_t kCachedPlaces = 512;  // the surroundings of so many stay in the cache

// Starts to load the tokens from `before` tokens before a position to `after` tokens after it.
inline void prefetch_around(Tokens tokens, Position position, Position before, Position after) {
  constexpr Position kLineTokens = 64 / sizeof(Token);
  const std::size_t first = position - std::min(position, before);
  for (Position offset = 0; offset < before + after + kLineTokens; offset += kLineTokens) {
    prefetch(&tokens[std::min(first + offset, tokens.size() - 1)]);
  }
}

// Sorts by the member `word`, which is not negative. Many items take a radix sort.
template <typename Item>
void sort_by_word(Span<Item> items, std::vector<Item>& spare) {
  constexpr int kBits = 9, kDigits = 1 << kBits;
  const auto order = [](const Item& a, const Item& b) { return a.word < b.word; };
  if (items.size() < kDigits / 4) return std::sort(items.begin(), items.end(), order);
  const int width = bit_width(std::max_element(items.begin(), items.end(), order)->word);
  spare.resize(std::max(spare.size(), items.size()));
  Span<Item> from = items, to(spare.data(), items.size());
  for (int shift = 0; shift < width; shift += kBits, std::swap(from, to)) {
    std::array<std::uint32_t, kDigits + 1> starts{};
    for (const Item& item : from) ++starts[(item.word >> shift & (kDigits - 1)) + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (const Item& item : from) to[starts[item.word >> shift & (kDigits - 1)]++] = item;
  }
  if (from.begin() != items.begin()) std::copy(from.begin(), from.end(), items.begin());
}

}  // namespace gapsmt::bank
