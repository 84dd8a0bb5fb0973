// Word links miss some words, like the "on" of "allume" -> "switch ... on". The concordance tells
// which source word such a word belongs to. docs/research/method.md has the rule.
#pragma once

#include "gapsmt/memory/nearest.hpp"

namespace gapsmt::memory {

struct Corpus {
  IndexedText source, target;
};

constexpr std::size_t kSampledPlaces = 16;
constexpr double kLeastShare = 0.75, kLeastDice = 0.1;
constexpr int kUntied = -1;

// Of a word that the text has.
inline std::size_t frequency(const IndexedText& text, WordId word) {
  return text.word_starts.at(word + 1) - text.word_starts.at(word);
}

// The targets of some pairs whose source has a word, evenly spread over its places.
inline void sample_targets(const Corpus& corpus, Range places, std::vector<Words>& targets) {
  targets.resize(std::min(places.size(), kSampledPlaces));
  for (std::size_t i = 0; i < targets.size(); ++i) {
    const Position place = corpus.source.suffix(places.first + i * places.size() / targets.size());
    read_sentence(corpus.target, corpus.source.sentence_at(place), targets[i]);
  }
}

// For each of some target words, the offset of the word of `source` that it is tied to: of those
// whose pairs nearly always have it, the one with the highest Dice coefficient.
inline std::vector<int> ties(const Corpus& corpus, const Words& source, const Words& words) {
  std::vector<int> tied(words.size(), kUntied);
  if (words.empty()) return tied;
  std::vector<double> best(words.size(), kLeastDice);
  std::vector<Words> sample;
  for (std::size_t at = 0; at < source.size(); ++at) {
    const Range places = corpus.source.find({&source[at], 1});
    if (places.size() < 2) continue;
    sample_targets(corpus, places, sample);
    for (std::size_t i = 0; i < words.size(); ++i) {
      double share = 0;
      for (const Words& each : sample) share += std::count(each.begin(), each.end(), words[i]) > 0;
      share /= sample.size();
      if (share <= kLeastShare) continue;
      const double dice =
          2 * share * places.size() / (places.size() + frequency(corpus.target, words[i]));
      if (dice <= best[i]) continue;
      best[i] = dice;
      tied[i] = static_cast<int>(at);
    }
  }
  return tied;
}

}  // namespace gapsmt::memory
