// One language of an indexed corpus; indexed_text.py describes the arrays.
//
// They may be damaged, so each index read from one is checked.
#pragma once

#include "gapsmt/support/packed.hpp"

namespace gapsmt::memory {

using Position = std::uint32_t;

constexpr int kSortedWords = 32;  // suffixes that agree this far are sorted by position
constexpr std::size_t kBlockPositions = 64;

// The suffixes from rank `first` up to `last`.
struct Range {
  std::size_t first = 0, last = 0;

  std::size_t size() const { return last - first; }
};

struct IndexedText {
  enum Column { kWord, kCept, kWeight };

  PackedTable<3> tokens;
  Span<const Position> starts;
  Span<const std::uint32_t> block_sentences;
  PackedTable<1> suffixes;
  Span<const std::uint32_t> word_starts;

  WordId word(std::size_t position) const {
    return static_cast<WordId>(tokens.at(position)[kWord]);
  }
  Position suffix(std::size_t rank) const { return static_cast<Position>(suffixes.at(rank)[0]); }

  std::size_t sentence_at(Position position) const {
    std::size_t sentence = block_sentences.at(position / kBlockPositions);
    while (starts.at(sentence + 1) <= position) ++sentence;
    return sentence;
  }

  // Of the suffixes in `range`, which share their first `depth` words, those with `next` after
  // them.
  Range narrow(Range range, int depth, WordId next) const {
    if (depth == 0) return starting_with(next);
    while (range.size() > 0) {
      const std::size_t middle = range.first + range.size() / 2;
      const WordId found = word(std::size_t{suffix(middle)} + depth);
      if (found == next) {
        return {first_above({range.first, middle}, depth, next - 1),
                first_above({middle + 1, range.last}, depth, next)};
      }
      range = found < next ? Range{middle + 1, range.last} : Range{range.first, middle};
    }
    return {};
  }

  // The first rank whose word at `depth` is greater than `limit`.
  std::size_t first_above(Range range, int depth, WordId limit) const {
    while (range.size() > 0) {
      const std::size_t middle = range.first + range.size() / 2;
      const bool is_above = word(std::size_t{suffix(middle)} + depth) > limit;
      range = is_above ? Range{range.first, middle} : Range{middle + 1, range.last};
    }
    return range.first;
  }

  // The suffixes that start with these words, of which there are at most kSortedWords.
  Range find(Span<const WordId> words) const {
    Range range;
    for (std::size_t depth = 0; depth < words.size(); ++depth) {
      if (words[depth] <= kSentenceEnd) return {};
      range = narrow(range, static_cast<int>(depth), words[depth]);
    }
    return range;
  }

 private:
  Range starting_with(WordId first) const {
    const std::size_t index = static_cast<std::uint32_t>(first);
    if (index + 1 >= word_starts.size()) return {};
    const Range range{word_starts[index], word_starts[index + 1]};
    if (range.first > range.last || range.last > suffixes.size()) {
      throw std::out_of_range("a word's suffixes lie outside their array");
    }
    return range;
  }
};

}  // namespace gapsmt::memory
