// The probability of each link of a sentence pair, by the model of each direction.
#pragma once

#include <vector>

#include "gapsmt/align/hmm.hpp"
#include "gapsmt/align/links.hpp"
#include "gapsmt/align/pair_table.hpp"

namespace gapsmt::align {

using Sentence = Span<const WordId>;

constexpr std::size_t kMaxLength = 1000;

// These three mirror the classes of align/parameters.py, which says what the fields mean.
struct Lexicon {
  Ragged<const Entry> table;
  Span<const float> source_backoff;
  Span<const float> target_backoff;
};

struct Side {
  Span<const WordId> stems;
  Span<const float> null_odds;
  Span<const std::int32_t> jump_rows;
  Span<const Jumps> jumps;
};

struct Parameters {
  Side source;
  Side target;
  Lexicon stems;
  Lexicon words;
  float tension;
  Lexicon by_position;
};

// The words of a sentence and their stems. Ids that the model lacks become kUnknown.
struct Tokens {
  std::vector<WordId> words;
  std::vector<WordId> stems;

  void assign(Sentence sentence, const Side& side);
  int size() const { return static_cast<int>(words.size()); }
};

class Posteriors {
 public:
  explicit Posteriors(const Parameters& parameters) : parameters_(parameters) {}

  // False, with nothing computed, for a pair with an empty or overlong side.
  bool compute(Sentence source, Sentence target);
  // Also adds the expected jumps over each side.
  bool compute(Sentence source, Sentence target, Span<Jumps> over_source, Span<Jumps> over_target);

  const Tokens& source() const { return source_; }
  const Tokens& target() const { return target_; }
  // The probability that target word j picks source word i.
  float forward(int i, int j) const { return forward_.posteriors[j][i + 1]; }
  // The probability that source word i picks target word j.
  float backward(int i, int j) const { return backward_.posteriors[i][j + 1]; }

 private:
  void set_emissions();
  void refine_emissions(const Lexicon& lexicon, const std::vector<WordId>& source,
                        const std::vector<WordId>& target);
  void solve(const Side& side, Trellis& trellis, Span<Jumps> jump_counts);

  const Parameters& parameters_;
  Tokens source_;
  Tokens target_;
  Trellis forward_;
  Trellis backward_;
  Hmm hmm_;
  Matrix associations_;  // [source word][target word], in one lexicon
  Matrix by_source_;     // the forward emissions, transposed
  std::vector<Key> keys_;
};

}  // namespace gapsmt::align
