// The sentence BLEU of oracle.py, kept up to date as a translation is spliced.
#pragma once

#include <cmath>

#include "gapsmt/refinement/derivation.hpp"

namespace gapsmt::refinement {

// A line's reference, and the translations of its sentences before and after the one that changes.
struct Oracle {
  Words reference, before, after;
};

class SentenceBleu {
 public:
  explicit SentenceBleu(const Oracle& oracle) : oracle_(oracle), allowed_(1) {
    const Words& reference = oracle.reference;
    for (std::size_t start = 0; start < reference.size(); ++start) {
      std::uint32_t ngram = 0;
      for (std::size_t at = start; at < std::min(start + kOrder, reference.size()); ++at) {
        const auto fresh = static_cast<std::uint32_t>(allowed_.size());
        ngram = ngrams_.try_emplace(key_of(ngram, reference[at]), fresh).first->second;
        if (ngram == fresh) allowed_.push_back(0);
        ++allowed_[ngram];
      }
    }
  }

  void assign(const Words& words) {
    line_ = oracle_.before;
    line_.insert(line_.end(), words.begin(), words.end());
    line_.insert(line_.end(), oracle_.after.begin(), oracle_.after.end());
    unmatched_ = allowed_;
    matches_ = {};
    find(line_, removed_);
    count(removed_, 1);
    removed_.clear();
    hole_ = {};
    value_ = log_bleu(line_.size());
  }

  // What a splice adds to the logarithm.
  double gain(const Splice& splice) {
    const std::size_t begin = oracle_.before.size() + splice.begin;
    const std::size_t end = oracle_.before.size() + splice.end;
    const auto left = line_.begin() + (begin - std::min(begin, kOrder - 1));
    const auto right = line_.begin() + std::min(end + kOrder - 1, line_.size());
    if (hole_ != std::pair(begin, end)) {  // many splices in a row remove the same words
      hole_ = {begin, end};
      count(removed_, 1);
      window_.assign(left, right);
      find(window_, removed_);
      count(removed_, -1);
    }
    window_.assign(left, line_.begin() + begin);
    window_.insert(window_.end(), splice.words.begin(), splice.words.end());
    window_.insert(window_.end(), line_.begin() + end, right);
    find(window_, added_);
    count(added_, 1);
    const double value = log_bleu(line_.size() - (end - begin) + splice.words.size());
    count(added_, -1);
    return value - value_;
  }

 private:
  static constexpr std::size_t kOrder = 4;

  struct Found {
    std::uint32_t ngram, order;
  };

  static std::uint64_t key_of(std::uint32_t prefix, WordId word) {
    return std::uint64_t{prefix} << 32 | static_cast<std::uint32_t>(word);
  }

  // The n-grams of `words` that the reference has.
  void find(const Words& words, std::vector<Found>& found) const {
    found.clear();
    for (std::size_t start = 0; start < words.size(); ++start) {
      std::uint32_t ngram = 0;
      for (std::uint32_t n = 0; n < kOrder && start + n < words.size(); ++n) {
        const auto longer = ngrams_.find(key_of(ngram, words[start + n]));
        if (longer == ngrams_.end()) break;
        found.push_back({ngram = longer->second, n});
      }
    }
  }

  // `change` is 1 for n-grams that come, and -1 for those that go.
  void count(const std::vector<Found>& found, int change) {
    for (const auto [ngram, order] : found) {
      const int before = std::max(unmatched_[ngram], 0);
      matches_[order] += before - std::max(unmatched_[ngram] -= change, 0);
    }
  }

  double log_bleu(std::size_t length) const {
    double matched = 1, all = 1;
    for (std::size_t n = 0; n < kOrder; ++n) {
      matched *= matches_[n] + 1;
      all *= length - std::min(length, n) + 1;
    }
    const double brevity = 1 - (oracle_.reference.size() + 1.0) / (length + 1.0);
    return std::log(matched / all) / kOrder + std::min(brevity, 0.0);
  }

  const Oracle& oracle_;
  std::unordered_map<std::uint64_t, std::uint32_t> ngrams_;  // of the reference; 0 is the empty one
  std::vector<int> allowed_, unmatched_;                     // for each of them
  std::array<int, kOrder> matches_{};
  Words line_, window_;
  std::optional<std::pair<std::size_t, std::size_t>> hole_;  // the words around which
  std::vector<Found> removed_, added_;                       // `removed_` is not counted now
  double value_ = 0;
};

}  // namespace gapsmt::refinement
