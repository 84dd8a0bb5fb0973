// A bank that holds its corpus; indexed.py describes the arrays.
#pragma once

#include <optional>

#include "gapsmt/bank/counting.hpp"
#include "gapsmt/bank/features.hpp"
#include "gapsmt/bank/reader.hpp"
#include "gapsmt/bank/unpacking.hpp"

namespace gapsmt::bank {

// The targets that stand more than once, by their hash. Its highest bits are the number of a
// bucket, and the next kFingerprintBits tell the bucket's rows apart.
struct TargetTable {
  enum Column { kFingerprint, kCounts };
  static constexpr int kFingerprintBits = 36;

  PackedTable<1> bucket_starts;
  PackedTable<2> rows;

  void prefetch(std::uint64_t hash) const {
    rows.prefetch(bucket_starts.at(key(hash) >> kFingerprintBits)[0]);
  }

  // A row of IndexedArrays::segment_counts.
  std::optional<std::size_t> find(std::uint64_t hash) const {
    const std::uint64_t bucket = key(hash) >> kFingerprintBits;
    const std::size_t last = bucket_starts.at(bucket + 1)[0];
    for (std::size_t index = bucket_starts[bucket][0]; index < last; ++index) {
      const auto row = rows.at(index);
      if (row[kFingerprint] == (key(hash) & low_bits(kFingerprintBits))) return row[kCounts];
    }
    return std::nullopt;
  }

 private:
  std::uint64_t key(std::uint64_t hash) const {
    const int bucket_bits = bit_width(bucket_starts.size() / 2);
    return hash >> std::max(64 - kFingerprintBits - bucket_bits, 0);
  }
};

// The pairs that were added after training; see learning.py.
struct Learnt {
  LinkedCorpus corpus;
  Span<const double> pair_weights;
  std::size_t sample;
};

struct IndexedArrays {
  enum NodeColumn { kWord, kFirstChild, kFirstEntry, kEntryCount, kSourceCounts };
  enum EntryColumn { kStart, kMask, kStepRow, kSourceRow, kTargetCounts };

  Settings settings;
  LinkedCorpus corpus;
  Lexicon lexicon;
  PackedTable<1> roots;
  PackedTable<5> nodes, entries;
  PackedTable<2 * kOrientations> step_rows;
  Span<const SourceScores> source_rows;
  Span<const SegmentCounts> segment_counts;
  TargetTable targets;
  std::vector<Feature> features;
  std::vector<OrientationFeature> orientations;
  std::optional<Learnt> learnt;
};

std::unique_ptr<Reader> open_indexed_reader(std::shared_ptr<const IndexedArrays> bank);

}  // namespace gapsmt::bank
