// Finding the known words that are spelt like a word, by the trigrams of their letters.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "gapsmt/support/packed.hpp"

namespace gapsmt::guessing {

using Letter = std::int32_t;
using Letters = Span<const Letter>;

// The distinct hash buckets of a word's trigrams, rising. Its two ends count as letters.
inline std::vector<std::uint32_t> trigrams(Letters word, std::size_t buckets) {
  std::vector<std::uint32_t> found(word.size());
  for (std::size_t i = 0; i < word.size(); ++i) {
    const Letter before = i > 0 ? word[i - 1] : kSentenceStart;
    const Letter after = i + 1 < word.size() ? word[i + 1] : kSentenceEnd;
    const std::uint64_t hash = hash_combine(hash_combine(hash_combine(0, before), word[i]), after);
    found[i] = static_cast<std::uint32_t>((hash >> 32) * buckets >> 32);
  }
  std::sort(found.begin(), found.end());
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

// A view of the arrays of `WordIndex` in word_index.py.
struct WordIndex {
  enum Column { kFirstLetter, kLinks, kIsCapitalised, kIsCopied };

  PackedTable<4> words;
  PackedColumn letters, bucket_starts, postings;

  std::size_t buckets() const { return bucket_starts.size() - 1; }
  std::size_t length(std::size_t word) const {
    return words.at(word + 1)[kFirstLetter] - words[word][kFirstLetter];
  }

  std::vector<Letter> spelling(WordId word) const {
    std::vector<Letter> spelt;
    const std::size_t end = words.at(word + 1)[kFirstLetter];
    for (std::size_t at = words[word][kFirstLetter]; at < end; ++at) {
      spelt.push_back(static_cast<Letter>(letters.at(at)));
    }
    return spelt;
  }

  // A trigram's inverse document frequency. Those of stems are rare, and those of affixes are not.
  float rarity(std::uint32_t bucket) const {
    const std::uint64_t count = bucket_starts.at(bucket + 1) - bucket_starts[bucket];
    return std::log(static_cast<float>(words.size()) / (count + 1));
  }

  // The words that have the most in common with this one, and those that lie most within it.
  std::vector<WordId> neighbours(Letters word, WordId left_out) const {
    struct Overlap {
      WordId word;
      float trigrams = 0, rarity = 0;
    };
    std::vector<Overlap> overlaps;
    std::vector<std::uint32_t> places(words.size());  // in `overlaps`, from 1
    for (const std::uint32_t bucket : trigrams(word, buckets())) {
      const std::size_t first = bucket_starts[bucket], last = bucket_starts.at(bucket + 1);
      if (last - first > kMostPostings) continue;
      const float weight = rarity(bucket);
      for (std::size_t at = first; at < last; ++at) {
        const auto other = static_cast<WordId>(postings.at(at));
        if (other == left_out) continue;
        std::uint32_t& place = Span<std::uint32_t>(places.data(), places.size()).at(other);
        if (!place)
          overlaps.push_back({other}), place = static_cast<std::uint32_t>(overlaps.size());
        overlaps[place - 1].trigrams += 1;
        overlaps[place - 1].rarity += weight;
      }
    }
    std::vector<std::pair<float, WordId>> alike, within;
    for (const Overlap& each : overlaps) {
      const std::size_t size = length(each.word);
      alike.emplace_back(-each.rarity / (2 * word.size() + size), each.word);
      if (3 * each.trigrams >= size) within.emplace_back(-each.trigrams / (size + 1), each.word);
    }
    std::vector<WordId> best;
    for (auto* ranked : {&alike, &within}) {
      const auto end = ranked->begin() + std::min(kNeighbours, ranked->size());
      std::partial_sort(ranked->begin(), end, ranked->end());
      std::for_each(ranked->begin(), end, [&](const auto& each) { best.push_back(each.second); });
    }
    std::sort(best.begin(), best.end());
    best.erase(std::unique(best.begin(), best.end()), best.end());
    return best;
  }

 private:
  static constexpr std::size_t kNeighbours = 16, kMostPostings = 1000;
};

}  // namespace gapsmt::guessing
