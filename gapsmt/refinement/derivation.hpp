// A whole derivation that can be edited, and that rescores only what an edit changes.
#pragma once

#include <optional>

#include "gapsmt/decoder/derivations.hpp"

namespace gapsmt::refinement {

using decoder::Chart;
using decoder::Hypothesis;
using decoder::Match;
using decoder::Model;
using decoder::Option;
using decoder::TargetBuilder;
using Words = std::vector<WordId>;

// A bi-segment at its place in the source. Its place in the target follows from the steps before.
struct Step {
  const Match* match;
  const Option* option;
  double paraphrase = 0;  // the log probability of the pivot that led to the option
  double surcharge = 0;   // what the step adds to the option's own score
};

// Other steps in place of those from `first` up to `last`. They cover the same source words.
struct Edit {
  std::size_t first, last;
  std::vector<Step> steps;
};

// What an edit does to the translation: other words in place of those from `begin` up to `end`.
struct Splice {
  std::size_t begin, end;
  Words words;
};

// Takes a step and adds its score, unless the beam search could not take it.
bool advance(const Model& model, const Chart& chart, TargetBuilder& targets, const Step& step,
             Hypothesis& hypothesis);

// Where the next bi-segment starts in the target, and which places from there on are taken.
struct Frontier {
  std::size_t free = 0;
  std::uint64_t filled = 0;

  Frontier after(const Option& option) const {
    const int done = lowest_bit(~(filled | option.mask));
    return {free + done, (filled | option.mask) >> done};
  }
};

class Derivation {
 public:
  Derivation(const Model& model, const Chart& chart)
      : model_(model), chart_(chart), targets_(model), trial_targets_(model) {}

  void assign(std::vector<Step> steps);
  void apply(const Edit& edit);

  const std::vector<Step>& steps() const { return steps_; }
  const Words& words() const { return words_; }
  double score() const { return score_; }
  decoder::Path path() const;

  // Whether step `later` starts inside a target gap of step `earlier`.
  bool fills_gap(std::size_t earlier, std::size_t later) const {
    return frontiers_[later].free <
           frontiers_[earlier].free + bit_width(steps_[earlier].option->mask);
  }

  // What an edit adds to the score; nothing if the result is no derivation. Scoring starts at the
  // edit, and stops as soon as the hypothesis has the same future as the one that it replaces.
  std::optional<double> gain(const Edit& edit);

  // False if target words collide or a gap stays open.
  bool splice(const Edit& edit, Splice& splice) const;

 private:
  const Model& model_;
  const Chart& chart_;
  TargetBuilder targets_, trial_targets_;
  std::vector<Step> steps_;
  std::vector<Hypothesis> hypotheses_;  // before each step, and after the last
  std::vector<Frontier> frontiers_;     // likewise
  Words words_;
  double score_ = 0;
};

}  // namespace gapsmt::refinement
