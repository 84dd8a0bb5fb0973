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

inline std::size_t frequency(const IndexedText& text, WordId word) {
  const std::size_t index = static_cast<std::uint32_t>(word);
  if (index + 1 >= text.word_starts.size()) return 0;
  return text.word_starts[index + 1] - text.word_starts[index];
}

inline bool holds(const IndexedText& text, std::size_t sentence, WordId word) {
  for (std::size_t at = text.starts.at(sentence); at + 1 < text.starts.at(sentence + 1); ++at) {
    if (text.word(at) == word) return true;
  }
  return false;
}

// The share of some pairs, evenly spread over the places of a source word, whose target has
// `word`; or 0 as soon as it cannot exceed kLeastShare.
inline double share_with(const Corpus& corpus, Range places, WordId word) {
  const std::size_t count = std::min(places.size(), kSampledPlaces);
  double most = count;
  for (std::size_t i = 0; i < count; ++i) {
    const Position place = corpus.source.suffix(places.first + i * places.size() / count);
    most -= !holds(corpus.target, corpus.source.sentence_at(place), word);
    if (most / count <= kLeastShare) return 0;
  }
  return most / count;
}

// For each of some target words, the offset of the word of `source` that it is tied to: of those
// whose pairs nearly always have it, the one with the highest Dice coefficient.
inline std::vector<int> ties(const Corpus& corpus, const Words& source, const Words& words) {
  std::vector<int> tied(words.size(), kUntied);
  if (words.empty()) return tied;
  std::vector<double> best(words.size(), kLeastDice);
  for (std::size_t at = 0; at < source.size(); ++at) {
    const Range places = corpus.source.find({&source[at], 1});
    if (places.size() < 2) continue;
    for (std::size_t i = 0; i < words.size(); ++i) {
      const double both = places.size() + frequency(corpus.target, words[i]);
      if (2 * places.size() / both <= best[i]) continue;  // even with a share of 1
      const double dice = 2 * share_with(corpus, places, words[i]) * places.size() / both;
      if (dice <= best[i]) continue;
      best[i] = dice;
      tied[i] = static_cast<int>(at);
    }
  }
  return tied;
}

}  // namespace gapsmt::memory
