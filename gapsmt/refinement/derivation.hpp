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

class Derivation {
 public:
  Derivation(const Model& model, const Chart& chart)
      : model_(model, chart), trial_model_(model, chart) {}

  void assign(std::vector<Step> steps);
  void apply(const Edit& edit);

  const std::vector<Step>& steps() const { return steps_; }
  const Words& words() const { return words_; }
  double score() const { return complete().score; }
  const Hypothesis& complete() const { return hypotheses_.back(); }

  // Whether step `later` starts inside a target gap of step `earlier`.
  bool fills_gap(std::size_t earlier, std::size_t later) const {
    return position(later) < position(earlier) + bit_width(steps_[earlier].option->mask);
  }

  // What an edit adds to the score; nothing if the result is no derivation. Scoring starts at the
  // edit, and stops as soon as the hypothesis recombines with the one that it replaces.
  std::optional<double> gain(const Edit& edit);

  // False if target words collide or a gap stays open.
  bool splice(const Edit& edit, Splice& splice) const;

 private:
  std::size_t position(std::size_t step) const { return hypotheses_[step].target.length; }

  decoder::StepModel model_, trial_model_;  // a trial's waiting words are soon dropped
  std::vector<Step> steps_;
  std::vector<Hypothesis> hypotheses_;  // before each step, and after the last
  Words words_;
};

}  // namespace gapsmt::refinement
