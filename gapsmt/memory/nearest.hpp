// Fuzzy matches: the sentences of some indexed texts that are nearest to a query, by edit distance.
#pragma once

#include <algorithm>
#include <array>
#include <numeric>
#include <tuple>
#include <vector>

#include "gapsmt/memory/indexed_text.hpp"

namespace gapsmt::memory {

using Words = std::vector<WordId>;

struct Match {
  double similarity;  // 1 - distance / the greater length
  std::uint32_t text, sentence;

  // Of two that are as near, the later is better.
  bool operator<(const Match& other) const {
    return std::tie(other.similarity, other.text, other.sentence) <
           std::tie(similarity, text, sentence);
  }
};

struct Search {
  std::size_t count;
  double least_similarity;
  std::size_t most_places;  // that are read for each position of the query
};

inline void read_sentence(const IndexedText& text, std::size_t sentence, Words& words) {
  words.clear();
  for (std::size_t at = text.starts.at(sentence); at + 1 < text.starts.at(sentence + 1); ++at) {
    words.push_back(text.word(at));
  }
}

// Levenshtein's distance. `row` is scratch space.
inline int edit_distance(Span<const WordId> a, const Words& b, std::vector<int>& row) {
  row.resize(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const WordId word : a) {
    int diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const int best = std::min(diagonal + (word != b[j - 1]), std::min(row[j - 1], row[j]) + 1);
      diagonal = row[j];
      row[j] = best;
    }
  }
  return row.back();
}

// From each position of the query, a phrase grows until it is rare enough, or would occur nowhere.
// The candidates are the sentences that hold one of those phrases.
inline std::vector<std::uint32_t> candidates(const IndexedText& text, Span<const WordId> query,
                                             std::size_t most_places) {
  std::vector<std::uint32_t> sentences;
  for (std::size_t start = 0; start < query.size(); ++start) {
    Range range = text.find(query.slice(start, start + 1));
    const int longest = static_cast<int>(std::min<std::size_t>(kSortedWords, query.size() - start));
    for (int depth = 1; depth < longest && range.size() > most_places; ++depth) {
      const Range longer = text.narrow(range, depth, query[start + depth]);
      if (longer.size() == 0) break;
      range = longer;
    }
    for (std::size_t i = 0; i < std::min(range.size(), most_places); ++i) {
      const std::size_t sentence = text.sentence_at(text.suffix(range.first + i));
      sentences.push_back(static_cast<std::uint32_t>(sentence));
    }
  }
  std::sort(sentences.begin(), sentences.end());
  sentences.erase(std::unique(sentences.begin(), sentences.end()), sentences.end());
  return sentences;
}

// The best candidates, best first.
inline std::vector<Match> nearest(const std::vector<IndexedText>& texts, Span<const WordId> query,
                                  const Search& search) {
  constexpr std::size_t kFilterSize = 1024;
  std::array<bool, kFilterSize> may_be_in_query{};
  for (const WordId word : query) may_be_in_query[word % kFilterSize] = true;
  std::vector<Match> best;
  std::vector<int> row;
  Words words;
  for (std::uint32_t index = 0; index < texts.size(); ++index) {
    for (const std::uint32_t sentence : candidates(texts[index], query, search.most_places)) {
      read_sentence(texts[index], sentence, words);
      const double length = static_cast<double>(std::max(query.size(), words.size()));
      std::size_t shared = 0;  // at least the words that an alignment can keep
      for (const WordId word : words) shared += may_be_in_query[word % kFilterSize];
      const double least =
          best.size() < search.count ? search.least_similarity : best.back().similarity;
      if (std::min(shared, query.size()) / length < least) continue;
      const Match match{(length - edit_distance(query, words, row)) / length, index, sentence};
      if (match.similarity < least) continue;
      best.insert(std::upper_bound(best.begin(), best.end(), match), match);
      if (best.size() > search.count) best.pop_back();
    }
  }
  return best;
}

}  // namespace gapsmt::memory
