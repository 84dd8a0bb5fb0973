// How well a translation agrees with the targets of its source's fuzzy matches.
// docs/research/method.md defines the three features.
#pragma once

#include "gapsmt/memory/ties.hpp"

namespace gapsmt::memory {

struct FuzzyFeatures {
  double distance = 0, words = 0, bigrams = 0;
};

// A match's target, with a gap for each word that belongs to a source word that the query lacks:
// by its cept, or if it has no link, by its tie in `concordance`.
inline Words gapped_target(const Corpus& corpus, std::size_t pair, Span<const WordId> query,
                           const Corpus& concordance) {
  const auto cept = [pair](const IndexedText& text, std::size_t offset) {
    return text.tokens.at(text.starts[pair] + offset)[IndexedText::kCept];
  };
  Words source, words, unlinked;
  read_sentence(corpus.source, pair, source);
  read_sentence(corpus.target, pair, words);
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (!cept(corpus.target, i)) unlinked.push_back(words[i]);
  }
  const std::vector<int> tied = ties(concordance, source, unlinked);
  for (std::size_t at = 0; at < source.size(); ++at) {
    if (std::count(query.begin(), query.end(), source[at])) continue;
    for (std::size_t i = 0, next = 0; i < words.size(); ++i) {
      const auto own = cept(corpus.target, i);
      if (own ? own == cept(corpus.source, at) : tied[next++] == static_cast<int>(at)) {
        words[i] = kGap;
      }
    }
  }
  return words;
}

struct MatchedTarget {
  double similarity;
  Words words;
};

class Agreement {
 public:
  // The matches are best first, and must outlive it.
  explicit Agreement(const std::vector<MatchedTarget>& matches) : matches_(matches) {
    for (const auto& [similarity, words] : matches) {
      const double weight = similarity * similarity / matches[0].similarity;
      total_weight_ += weight;
      for_each_ngram({words.data(), words.size()},
                     [&](NGram ngram) { ngrams_.push_back({ngram, weight}); });
    }
    // Each n-gram stays once, with the weight of the best match that has it.
    std::stable_sort(ngrams_.begin(), ngrams_.end());
    ngrams_.erase(std::unique(ngrams_.begin(), ngrams_.end()), ngrams_.end());
  }

  FuzzyFeatures of(Span<const WordId> translation) {
    FuzzyFeatures features;
    for (const auto& [similarity, words] : matches_) {
      const double share = similarity * similarity / total_weight_;
      features.distance -= share * edit_distance(translation, words, row_);
    }
    is_held_.assign(ngrams_.size(), false);
    for_each_ngram(translation, [&](NGram ngram) {
      const auto found = std::lower_bound(ngrams_.begin(), ngrams_.end(), Weighted{ngram, 0});
      if (found != ngrams_.end() && found->ngram == ngram) is_held_[found - ngrams_.begin()] = true;
    });
    for (std::size_t i = 0; i < ngrams_.size(); ++i) {
      const bool is_word = ngrams_[i].ngram.second == kGap;
      if (!is_held_[i]) (is_word ? features.words : features.bigrams) -= ngrams_[i].weight;
    }
    return features;
  }

 private:
  using NGram = std::pair<WordId, WordId>;  // a single word is followed by kGap

  struct Weighted {
    NGram ngram;
    double weight;

    bool operator<(const Weighted& other) const { return ngram < other.ngram; }
    bool operator==(const Weighted& other) const { return ngram == other.ngram; }
  };

  template <typename Visit>
  static void for_each_ngram(Span<const WordId> words, Visit visit) {
    for (std::size_t i = 0; i < words.size(); ++i) {
      if (words[i] == kGap) continue;
      visit({words[i], kGap});
      if (i > 0 && words[i - 1] != kGap) visit({words[i - 1], words[i]});
    }
  }

  const std::vector<MatchedTarget>& matches_;
  double total_weight_ = 0;
  std::vector<Weighted> ngrams_;
  std::vector<std::uint8_t> is_held_;
  std::vector<int> row_;
};

}  // namespace gapsmt::memory
