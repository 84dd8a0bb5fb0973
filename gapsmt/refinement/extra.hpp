// Language models outside the model, which the caller scores.
#pragma once

#include <functional>
#include <map>
#include <numeric>

#include "gapsmt/refinement/derivation.hpp"

namespace gapsmt::refinement {

// The weighted score of each word of a sentence, and then of its end.
using WordScores = std::function<std::vector<double>(const Words&)>;

class ExtraModels {
 public:
  explicit ExtraModels(const WordScores& scorer) : scorer_(scorer) {}

  double score(const Words& words) { return sum(words, 0, true); }

  // Scores only the splice and the words whose context it is. Exact up to order 6, KenLM's limit.
  double gain(const Words& words, const Splice& splice) {
    const std::size_t context = std::min(splice.begin, kContext);
    const bool reaches_end = splice.end + kContext > words.size();
    const auto left = words.begin() + (splice.begin - context);
    const auto right = reaches_end ? words.end() : words.begin() + splice.end + kContext;
    Words window(left, left + context);
    window.insert(window.end(), splice.words.begin(), splice.words.end());
    window.insert(window.end(), words.begin() + splice.end, right);
    return sum(window, context, reaches_end) - sum({left, right}, context, reaches_end);
  }

 private:
  static constexpr std::size_t kContext = 5, kMostKnown = 1 << 14;

  double sum(const Words& words, std::size_t skipped, bool with_end) {
    if (known_.size() >= kMostKnown) known_.clear();
    std::vector<double>& scores = known_[words];
    if (scores.empty()) scores = scorer_(words);
    if (scores.size() != words.size() + 1) throw std::invalid_argument("a word has no score");
    return std::accumulate(scores.begin() + skipped, scores.end() - !with_end, 0.0);
  }

  const WordScores& scorer_;
  std::map<Words, std::vector<double>> known_;
};

}  // namespace gapsmt::refinement
