// Search under a prefix that a translator has typed (Wuebker et al. 2016). The stacks are by target
// position, so that all hypotheses in one have spelt the same words. The beam then finishes them.
//
// No bank spells every prefix, so there are three kinds of synthetic step: a typed word may
// translate nothing (insertion) or any source word (substitution), and a source word may go
// untranslated (omission).
#pragma once

#include "gapsmt/decoder/beam/stack.hpp"

namespace gapsmt::decoder {

constexpr std::uint32_t kSynthetic = kLastResort - 1;  // the `entry` of a synthetic step

// Positions count target words. The last is that of the next word, which may be partly typed.
struct Prefix {
  Span<const std::int64_t> starts;  // of each position in `allowed`
  Span<const WordId> allowed;       // sorted; a position with none takes any word
  Span<const WordId> synthetic;     // a word for each position, and any number for the last
  Span<const double> surcharges;    // on substituting or omitting each source word
  double insertion, substitution, omission;  // their costs
  double guess;          // what the first two cost more if the word is half typed
  double temperature;    // the score of one nat, in the posterior of the next word
  int distortion_limit;  // wider than the model's, since people reorder more than it does

  std::size_t next() const { return starts.size() - 2; }
  Span<const WordId> allowed_at(std::size_t position) const {
    return allowed.slice(starts[position], starts[position + 1]);
  }
};

// The hypotheses that agree on the word after the prefix, which may be kSentenceEnd.
struct Continuation {
  WordId word;
  double mass;  // its posterior probability, not normalised
  std::vector<Hypothesis> hypotheses;
};

class PrefixSearch {
 public:
  PrefixSearch(const Model& model, const Chart& chart)
      : steps_(model, chart), chart_(chart), store_(model) {}

  // The most probable first. They live until the next call.
  std::vector<Continuation> run(const Prefix& prefix, const Pruning& pruning);

 private:
  void expand_stack(std::size_t position);
  void expand(const Hypothesis& parent);
  void add_synthetic_steps(const Hypothesis& parent, const Match& match, double future);
  void add(Step step, double cost, double future);
  bool agrees(const Option& option, std::size_t position) const;
  WordId next_word(const Hypothesis& hypothesis) const;
  std::vector<Continuation> continuations();

  StepModel steps_;
  const Chart& chart_;
  OptionStore store_;
  Prefix prefix_{};
  Pruning pruning_{};
  std::vector<Option> synthetic_;  // one for each of Prefix::synthetic
  Option empty_{};                 // of no words
  std::vector<Match> insertions_;  // a match of no words at each source position
  Arena<Hypothesis> hypotheses_;
  std::vector<Stack> stacks_;  // the last is for hypotheses that have the next word
};

}  // namespace gapsmt::decoder
