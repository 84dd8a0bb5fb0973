// Scores of a bi-segment that come from its words.
#pragma once

#include <cmath>

#include "gapsmt/bank/extraction.hpp"

namespace gapsmt::bank {

struct WordSums {
  float lexical;  // the log lexical weight of Koehn, Och and Marcu (2003)
  float unlinked;
};

inline WordSums sum_words(Tokens tokens, Segment segment) {
  WordSums sums{0, 0};
  segment.for_each_position([&](Position position) {
    sums.lexical += tokens[position].lexical;
    sums.unlinked += !tokens[position].is_linked();
  });
  return sums;
}

// P(target word | source word), in compressed sparse rows. Row 0 is the empty word's.
struct Lexicon {
  Span<const std::int64_t> starts;
  Span<const WordId> words;
  Span<const float> probabilities;  // empty if no feature needs them

  float probability(WordId given, WordId word) const {
    const Span<const WordId> row = words.slice(starts.at(given), starts.at(std::size_t(given) + 1));
    if (row.empty()) return 0;
    const WordId* found = row.begin();
    for (std::size_t size = row.size(); size > 1; size -= size / 2) {
      found += found[size / 2] <= word ? size / 2 : 0;
    }
    return *found == word ? probabilities.at(found - words.begin()) : 0;
  }
};

// The paper's compositional probability, after IBM-1: log prod_e (sum_f P(e|f)) / |f|. The empty
// word joins the sum, so that a word without a link keeps a probability.
inline float compositional(const Lexicon& lexicon, Tokens source_tokens, Segment source,
                           Tokens target_tokens, Segment target) {
  double product = 1;
  target.for_each_position([&](Position position) {
    const WordId word = target_tokens[position].word;
    double sum = lexicon.probability(0, word);
    source.for_each_position(
        [&](Position given) { sum += lexicon.probability(source_tokens[given].word, word); });
    product *= sum / source.word_count();
  });
  return static_cast<float>(std::log(product));
}

// What a stored entry must keep of its typical instance, since it does not keep the source's place.
struct SourceScores {
  WordSums sums;
  float compositional;
};

inline SourceScores source_scores(const Lexicon& lexicon, const Excerpt& text, Segment source,
                                  Segment target) {
  const Tokens here = text.source.tokens, there = text.target.tokens;
  source = text.source.inside(source);
  if (lexicon.probabilities.empty()) return {sum_words(here, source), 0};
  return {sum_words(here, source),
          compositional(lexicon, here, source, there, text.target.inside(target))};
}

}  // namespace gapsmt::bank
