// Scores of a bi-segment that come from its words.
#pragma once

#include <algorithm>
#include <cmath>

#include "gapsmt/bank/extraction.hpp"

namespace gapsmt::bank {

struct WordSums {
  float lexical;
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

// P(word | given word), in compressed sparse rows. Row 0 is the empty word's.
struct Lexicon {
  Span<const std::int64_t> starts;
  Span<const WordId> words;
  Span<const float> probabilities;

  float probability(WordId given, WordId word) const {
    const WordId* base = words.begin() + starts[given];
    std::size_t size = starts[given + 1] - starts[given];
    if (size == 0) return 0;
    for (; size > 1; size -= size / 2) base += base[size / 2] <= word ? size / 2 : 0;
    return *base == word ? probabilities[base - words.begin()] : 0;
  }
};

// The paper's compositional probability, after IBM-1: log prod_e (sum_f P(e|f)) / |f|. The empty
// word joins the sum, so that a word without a link keeps a probability.
inline float compositional(const Lexicon& lexicon, Tokens given_tokens, Segment given,
                           Tokens tokens, Segment segment) {
  double product = 1;
  segment.for_each_position([&](Position position) {
    const WordId word = tokens[position].word;
    double sum = lexicon.probability(0, word);
    given.for_each_position(
        [&](Position other) { sum += lexicon.probability(given_tokens[other].word, word); });
    product *= sum / given.word_count();
  });
  return static_cast<float>(std::log(product));
}

}  // namespace gapsmt::bank
