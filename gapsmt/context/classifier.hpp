// A log-linear classifier of a source word by the words around it; classifier.py describes it.
#pragma once

#include <array>
#include <vector>

#include "gapsmt/support/kernel.hpp"

namespace gapsmt::context {

constexpr int kOutcomes = 8;
constexpr int kReach = 3, kWidth = 2 * kReach + 1;
constexpr float kWeightStep = 1.0f / 32;

using Logits = std::array<float, kOutcomes>;
using StoredRow = std::array<std::int8_t, kOutcomes>;

// Finds the rows of weights that a sentence's words have in a table.
class Features {
 public:
  // Bit i of a pattern stands for the word at offset i - kReach, and bit kWidth + i for its class.
  Features(Span<const std::uint32_t> patterns, Span<const std::int32_t> classes, std::size_t rows)
      : patterns_(patterns), classes_(classes), row_count_(rows) {}

  // The rows of each word in turn, one for each pattern. They last until the next call.
  const std::vector<std::uint32_t>& rows_of(Span<const WordId> sentence) {
    for (std::vector<WordId>& line : padded_) line.assign(sentence.size() + kWidth, kSentenceEnd);
    for (std::size_t at = 0; at < sentence.size(); ++at) {
      const std::size_t id = static_cast<std::uint32_t>(sentence[at]);
      padded_[0][kReach + at] = sentence[at];
      padded_[1][kReach + at] = classes_.at(id < classes_.size() ? id : kUnknown);
    }
    rows_.resize(sentence.size() * patterns_.size());
    for (std::size_t index = 0; index < patterns_.size(); ++index) {
      const std::uint32_t pattern = patterns_[index] & low_bits(2 * kWidth);
      hashes_.assign(sentence.size(), hash_combine(0, pattern));
      for (std::uint32_t rest = pattern; rest; rest &= rest - 1) {
        const int bit = lowest_bit(rest);
        const WordId* cell = &padded_[bit / kWidth][bit % kWidth];
        for (std::uint64_t& hash : hashes_) hash = hash_combine(hash, std::uint32_t(*cell++));
      }
      for (std::size_t at = 0; at < sentence.size(); ++at) {
        rows_[at * patterns_.size() + index] =
            std::uint32_t((hashes_[at] >> 32) * row_count_ >> 32);
      }
    }
    return rows_;
  }

  std::size_t per_word() const { return patterns_.size(); }

 private:
  Span<const std::uint32_t> patterns_;
  Span<const std::int32_t> classes_;
  std::uint64_t row_count_;
  std::array<std::vector<WordId>, 2> padded_;  // the words, and their classes
  std::vector<std::uint64_t> hashes_;
  std::vector<std::uint32_t> rows_;
};

// For one thread. It views a model's arrays.
class Classifier {
 public:
  Classifier(Span<const std::uint32_t> patterns, Span<const std::int32_t> classes,
             Span<const StoredRow> weights)
      : features_(patterns, classes, weights.size()), weights_(weights) {}

  // The log probability of each outcome at each word, but for a constant of that word.
  void predict(Span<const WordId> sentence, std::vector<Logits>& logits) {
    const std::vector<std::uint32_t>& rows = features_.rows_of(sentence);
    for (const std::uint32_t row : rows) prefetch(&weights_.at(row));
    logits.resize(sentence.size());
    const std::uint32_t* row = rows.data();
    for (Logits& word : logits) {
      std::array<std::int16_t, kOutcomes> sums{};
      for (std::size_t i = 0; i < features_.per_word(); ++i, ++row) {
        for (int k = 0; k < kOutcomes; ++k) sums[k] += weights_[*row][k];
      }
      for (int k = 0; k < kOutcomes; ++k) word[k] = kWeightStep * sums[k];
    }
  }

 private:
  Features features_;
  Span<const StoredRow> weights_;
};

}  // namespace gapsmt::context
