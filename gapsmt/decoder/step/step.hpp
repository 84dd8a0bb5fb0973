// The model of a step: which steps a hypothesis may take, what they score, and when two hypotheses
// recombine. The beam, forced search and local search all use it. Its twin is plain/space.py.
#pragma once

#include "gapsmt/decoder/step/features.hpp"

namespace gapsmt::decoder {

// What a match does to a source state, whatever the target. Many steps share one move.
struct Move {
  const Match* match;
  SourceState next;
  double score;  // of the features that need only the source state and the match
  Orientation orientation;
  bool is_last;
};

// A step is scored in two parts, so that a search can put off the n-gram models, which are slow.
struct Step {
  const Hypothesis* parent = nullptr;
  const Match* match = nullptr;
  const Option* option = nullptr;  // may be changed for another of the match
  double score = 0;                // of the parent, and of the reordering that leads to the match
  Orientation orientation{};
  bool is_last = false;

  // The option's words must land on free positions, and the last step must leave no gap.
  bool fits(bool must_close = false) const {
    const std::uint32_t filled = parent->target.filled(), mask = option->mask;
    return !(mask & filled) && !((must_close || is_last) && Segment{0, mask | filled}.has_gap());
  }
};

class StepModel {
 public:
  StepModel(const Model& model, const Chart& chart)
      : chart_(chart),
        limit_(model.distortion_limit),
        distortion_{model.weights[kJumps]},
        orientations_{chart, !model.bank.triggers.empty()},
        template_weight_(model.weights[kTemplateOrder]),
        ngrams_(model) {}

  // The chart must be filled for as wide a limit.
  void set_distortion_limit(int limit) { limit_ = limit; }

  NGrams& ngrams() { return ngrams_; }

  // The empty hypothesis of the chart's sentence. Earlier hypotheses become invalid.
  Hypothesis start() { return {0, 0, {}, ngrams_.start()}; }

  // The distortion limit. As in Moses, a step takes the first uncovered word or leaves it in reach.
  bool allows(const SourceState& source, const Placement& place) const {
    const int first = source.coverage.first;
    const bool is_near =
        place.start > first && place.end <= reach(first) && source.jump_to(place.start) <= limit_;
    return (place.start == first || is_near) && !(source.coverage.from(place.start) & place.mask);
  }

  // Visits each match that an incomplete hypothesis is allowed, from left to right.
  template <typename Visit>
  void for_each_match(const SourceState& source, Visit visit) const {
    const int first = source.coverage.first, end = std::max(reach(first), first + 1);
    for (int start = first; start < end; ++start) {
      const std::uint64_t taken = source.coverage.from(start);
      if (taken & 1 || (start > first && source.jump_to(start) > limit_)) continue;
      for (const Match& match : chart_.matches_at(start)) {
        if (start > first && match.place.end > end) break;
        if (!(taken & match.place.mask)) visit(match);
      }
    }
  }

  Move move(const Hypothesis& parent, const Match& match) const {
    const SourceState& source = parent.source;
    const double score =
        distortion_.score(source, match.place) + template_weight_ * match.template_order(source);
    const bool is_last = parent.covered + match.word_count == chart_.length();
    return {&match, source.after(match.place), score, source.orientation_to(match.place), is_last};
  }

  // The score of a parent and of the reordering that a move needs.
  double score(const Hypothesis& parent, const Move& move) const {
    return parent.score + move.score + orientations_.score(parent, move.orientation);
  }

  Step step(const Hypothesis& parent, const Move& move, const Option& option) const {
    return {&parent, move.match, &option, score(parent, move), move.orientation, move.is_last};
  }
  Step step(const Hypothesis& parent, const Match& match, const Option& option) const {
    return step(parent, move(parent, match), option);
  }

  // The hypothesis after a step that fits.
  Hypothesis take(const Step& step, const SourceState& next, const NGrams::Scored& ngrams) const {
    const Option& option = *step.option;
    return {step.score + (option.score + option.backward[step.orientation] + ngrams.score),
            step.parent->covered + step.match->word_count,
            next,
            ngrams.target,
            step.parent,
            step.match,
            &option};
  }
  Hypothesis take(const Step& step) {
    return take(step, step.parent->source.after(step.match->place),
                ngrams_.score(step.parent->target, *step.option, step.is_last));
  }

  // The recombination state, hashed: equal keys mean the same future.
  std::uint64_t key_of(const Hypothesis& hypothesis) const {
    const std::uint64_t key = orientations_.hash(key_of(hypothesis.source), *hypothesis.option);
    return ngrams_.hash(key, hypothesis.target);
  }

  // The part of it that decides which moves are allowed, and what they score.
  std::uint64_t key_of(const SourceState& source) const {
    return orientations_.hash(distortion_.hash(1, source), source);
  }

  // The future cost: an estimate for the uncovered words, and for the reordering that they need.
  double future(const SourceState& source) const {
    const double words = chart_.future(source.coverage);
    if (!source.coverage.beyond && !source.jump_back()) return words;
    return words + (distortion_.estimate(source) + orientations_.estimate(source));
  }

 private:
  int reach(int first) const { return std::min(first + limit_, chart_.wall_after(first)); }

  const Chart& chart_;
  int limit_;
  Distortion distortion_;
  Orientations orientations_;
  double template_weight_;
  NGrams ngrams_;
};

}  // namespace gapsmt::decoder
