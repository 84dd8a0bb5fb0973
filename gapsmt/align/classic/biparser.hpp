// Parsing a sentence pair with the bracketing grammar of Wu (1997). classic/itg.py has the model.
#pragma once

#include <vector>

#include "gapsmt/align/links.hpp"

namespace gapsmt::align {

// A leaf is a couple x/y, or a singleton x/e or e/y, whose other position is kNoWord.
constexpr int kNoWord = -1;

// In a derivation, these stand for A -> [A A] and A -> <A A>, and any other number for that leaf.
enum Orientation { kStraight = -1, kInverted = -2 };

struct Grammar {
  Span<const Link> leaves;     // some couples, and the singleton of each word
  Span<const double> lexical;  // b(x/y) of each leaf
  double straight;
  double inverted;
};

// A constituent's merit is its inside probability, times e to the minus the cost of each couple
// that has one word in it and one outside. Of the constituents of one size, those are kept that are
// among the `width` best and have over `ratio` times the merit of the very best.
struct Beam {
  Span<const float> costs;  // of each leaf
  std::size_t width;
  double ratio;
};

struct Biparse {
  double log_probability;      // of the pair; without a derivation, minus infinity
  std::vector<double> leaves;  // the expected uses of each leaf
  double straight = 0;         // and of the two other rules
  double inverted = 0;
  std::vector<std::int32_t> derivation;  // the likeliest: a rule, then its children in source order
};

Biparse biparse(const Grammar& grammar, const Beam& beam);

}  // namespace gapsmt::align
