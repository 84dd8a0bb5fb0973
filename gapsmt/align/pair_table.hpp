// A sparse matrix of source words by target words that is quick to read.
//
// Each row is a cuckoo hash table (Pagh and Rodler 2004) of its own, so all the look-ups of a rare
// source word fall in a cache line or two.
#pragma once

#include <cstring>
#include <vector>

#include "gapsmt/support/kernel.hpp"

namespace gapsmt::align {

struct Entry {
  WordId target = -1;
  float value = 0;
};

// A target word, hashed once for all rows. Its entry is in one of two places.
struct Key {
  WordId target;
  std::uint64_t hash;

  explicit Key(WordId word) : target(word), hash(hash_combine(hash_combine(1, word), 0)) {}
  std::size_t first(std::size_t size) const { return (hash >> 32) * size >> 32; }
  std::size_t second(std::size_t size) const { return (hash & 0xffffffff) * size >> 32; }
};

struct PairTable {
  std::vector<Entry> entries;
  std::vector<std::int64_t> starts = {0};  // of each row; none is empty
};

// Of a pair given twice, the first value is kept.
PairTable make_table(Span<const WordId> sources, Span<const WordId> targets,
                     Span<const float> values, std::size_t rows);

// The value, or 0. Hits and misses alternate at random, so this takes no branch.
inline float look_up(Span<const Entry> row, const Key& key) {
  const auto bits_if_found = [&](const Entry& entry) {
    std::uint32_t bits;
    std::memcpy(&bits, &entry.value, sizeof bits);
    return bits & (0u - (entry.target == key.target));
  };
  const std::uint32_t bits =
      bits_if_found(row[key.first(row.size())]) | bits_if_found(row[key.second(row.size())]);
  float value;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

}  // namespace gapsmt::align
