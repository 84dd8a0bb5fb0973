// Making a suffix array, or adding the suffixes of new sentences to one.
#pragma once

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "gapsmt/memory/indexed_text.hpp"

namespace gapsmt::memory {

// Sorts suffixes that share their first `depth` words. An item holds its position in its low half,
// and the high half is room for the word that it is sorted by.
inline void sort_suffixes(const IndexedText& text, Span<std::uint64_t> items, int depth) {
  for (std::uint64_t& item : items) {
    const auto position = static_cast<Position>(item);
    item = std::uint64_t(text.word(position + depth)) << 32 | position;
  }
  std::sort(items.begin(), items.end());
  if (depth + 1 == kSortedWords) return;
  for (std::size_t first = 0, last = 0; first < items.size(); first = last) {
    const std::uint64_t word = items[first] >> 32;
    while (last < items.size() && items[last] >> 32 == word) ++last;
    if (last - first > 1 && word != kSentenceEnd) {
      sort_suffixes(text, items.slice(first, last), depth + 1);
    }
  }
}

// The positions of the words from `first` on, sorted by word and then by position.
inline std::vector<Position> sort_by_word(const IndexedText& text, std::size_t first) {
  std::vector<Position> ranks;  // of each word's next position
  for (std::size_t position = first; position < text.tokens.size(); ++position) {
    const std::size_t word = text.tokens[position][IndexedText::kWord];
    if (word + 2 > ranks.size()) ranks.resize(word + 2);
    ranks[word + 1] += word != kSentenceEnd;
  }
  std::partial_sum(ranks.begin(), ranks.end(), ranks.begin());
  std::vector<Position> positions(ranks.empty() ? 0 : ranks.back());
  for (std::size_t position = first; position < text.tokens.size(); ++position) {
    const WordId word = text.word(position);
    if (word != kSentenceEnd) positions[ranks[word]++] = static_cast<Position>(position);
  }
  return positions;
}

// The suffix array of the whole text, whose own `suffixes` are those before position `first`.
inline std::vector<Position> suffix_array(const IndexedText& text, std::size_t first) {
  std::vector<Position> added = sort_by_word(text, first);
  std::vector<std::uint64_t> items;
  for (std::size_t done = 0; done < added.size(); done += items.size()) {
    const WordId word = text.word(added[done]);
    const auto last = std::partition_point(added.begin() + done, added.end(),
                                           [&](Position at) { return text.word(at) == word; });
    items.assign(added.begin() + done, last);
    sort_suffixes(text, {items.data(), items.size()}, 1);
    for (std::size_t i = 0; i < items.size(); ++i)
      added[done + i] = static_cast<Position>(items[i]);
  }
  if (text.suffixes.size() == 0) return added;

  std::vector<Position> old(text.suffixes.size()), merged;
  for (std::size_t rank = 0; rank < old.size(); ++rank) old[rank] = text.suffix(rank);
  const auto precedes = [&](Position a, Position b) {
    for (int depth = 0; depth < kSortedWords; ++depth) {
      const WordId here = text.word(a + depth), there = text.word(b + depth);
      if (here != there || here == kSentenceEnd) return here < there;
    }
    return false;
  };
  merged.reserve(old.size() + added.size());
  auto rest = old.begin();
  for (const Position position : added) {
    const auto place = std::upper_bound(rest, old.end(), position, precedes);
    merged.insert(merged.end(), std::exchange(rest, place), place);
    merged.push_back(position);
  }
  merged.insert(merged.end(), rest, old.end());
  return merged;
}

}  // namespace gapsmt::memory
