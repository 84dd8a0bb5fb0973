// How every part of the toolkit reads a bank, whatever its format: as a tree of source segments.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "gapsmt/bank/segment.hpp"

namespace gapsmt::bank {

// A bi-segment, seen from its source.
struct Entry {
  Segment target;  // a place where the target stands in the bank's text
  std::uint32_t count;
  const WordId* words;        // the target's word at offset i is words[i]
  const float* scores;        // as many as Bank::copy_scores
  const float* orientations;  // as many as Bank::triggers
};

// Names the first words and gaps of some source segments, to the reader that gave it.
using Prefix = std::uint64_t;
constexpr Prefix kNoPrefix = 0, kEmptyPrefix = ~Prefix{0};

// For one thread. It checks each index that it reads, and throws std::out_of_range on damage.
class Reader {
 public:
  virtual ~Reader() = default;

  // The prefix followed by a word or kGap. If that is kNoPrefix, no source starts so.
  virtual Prefix extend(Prefix prefix, WordId word) = 0;
  // Sorted, and among them all the words that extend the prefix.
  virtual std::vector<WordId> next_words(Prefix prefix) = 0;
  // The prefix of a stored node, by an index below Bank::node_count.
  virtual Prefix node(std::size_t index) = 0;
  // Names the prefix to every reader of this bank. Its highest bit is clear.
  virtual std::uint64_t key(Prefix prefix) const = 0;
  // The bi-segments whose whole source is the prefix. The list lasts until the next call.
  virtual Span<const Entry> entries(Prefix source) = 0;

  // Prefixes, and the arrays that entries point to, last until `forget` frees this much memory.
  virtual std::size_t bytes_in_use() const { return 0; }
  virtual void forget() {}
};

// Cheap to copy. The Python object that it came from must outlive it.
struct Bank {
  Span<const float> copy_scores;  // the scores of a copied word
  Span<const float> uncounted_orientations;
  Span<const std::uint32_t> triggers;  // for each column of orientations, the steps that it scores
  int gap_width;
  std::size_t node_count;
  std::function<std::unique_ptr<Reader>()> open_reader;
};

}  // namespace gapsmt::bank
