#include "gapsmt/refinement/derivation.hpp"

namespace gapsmt::refinement {
namespace {

bool is_within_reach(const Model& model, const Chart& chart, const decoder::SourceState& source,
                     const decoder::Placement& place) {
  const int first = source.coverage.first, limit = model.distortion_limit;
  if (place.start < first) return false;
  const bool is_near = place.end <= std::min(first + limit, chart.wall_after(first)) &&
                       source.jump_to(place.start) <= limit;
  return (place.start == first || is_near) && !(source.coverage.from(place.start) & place.mask);
}

// Both cover the same source words.
bool have_same_future(const Hypothesis& a, const Hypothesis& b) {
  return !a.target.is_open() && !b.target.is_open() && a.target.states == b.target.states &&
         a.source.cursor == b.source.cursor && a.source.resume == b.source.resume &&
         a.source.last_start == b.source.last_start && a.option->forward == b.option->forward;
}

bool lay_words(const Option& option, Frontier& frontier, Words& words) {
  if (option.mask & frontier.filled) return false;
  words.resize(std::max(words.size(), frontier.free + bit_width(option.mask)));
  bank::Segment{0, option.mask}.for_each_position(
      [&](auto at) { words[frontier.free + at] = option.words[at]; });
  frontier = frontier.after(option);
  return true;
}

}  // namespace

bool advance(const Model& model, const Chart& chart, TargetBuilder& targets, const Step& step,
             Hypothesis& hypothesis) {
  const decoder::Placement& place = step.match->place;
  const Option& option = *step.option;
  decoder::SourceState& source = hypothesis.source;
  if (option.mask & hypothesis.target.filled() || !is_within_reach(model, chart, source, place)) {
    return false;
  }
  const bank::Orientation orientation = source.orientation_to(place);
  if (hypothesis.option) hypothesis.score += hypothesis.option->forward[orientation];
  hypothesis.score += model.weights[decoder::kJumps] * source.jump_to(place.start) +
                      step.surcharge + option.score + option.backward[orientation] +
                      targets.lay(option, hypothesis.target);
  source = source.after(place);
  hypothesis.match = step.match;
  hypothesis.option = step.option;
  return true;
}

void Derivation::assign(std::vector<Step> steps) {
  steps_ = std::move(steps);
  hypotheses_.assign(steps_.size() + 1, {});
  frontiers_.assign(steps_.size() + 1, {});
  words_.clear();
  hypotheses_[0].target = targets_.start();
  for (std::size_t i = 0; i < steps_.size(); ++i) {
    Hypothesis& next = hypotheses_[i + 1] = hypotheses_[i];
    next.parent = &hypotheses_[i];
    if (!advance(model_, chart_, targets_, steps_[i], next)) {
      throw std::invalid_argument("the steps are no derivation");
    }
    lay_words(*steps_[i].option, frontiers_[i + 1] = frontiers_[i], words_);
  }
  Hypothesis last = hypotheses_.back();
  score_ = last.score + targets_.finish(last.target);
}

void Derivation::apply(const Edit& edit) {
  std::vector<Step> steps(steps_.begin(), steps_.begin() + edit.first);
  steps.insert(steps.end(), edit.steps.begin(), edit.steps.end());
  steps.insert(steps.end(), steps_.begin() + edit.last, steps_.end());
  assign(std::move(steps));
}

decoder::Path Derivation::path() const {
  decoder::Path path;
  for (std::size_t i = 1; i < hypotheses_.size(); ++i) path.push_back(&hypotheses_[i]);
  return path;
}

std::optional<double> Derivation::gain(const Edit& edit) {
  trial_targets_.start();
  Hypothesis trial = hypotheses_[edit.first];
  for (const Step& step : edit.steps) {
    if (!advance(model_, chart_, trial_targets_, step, trial)) return {};
  }
  for (std::size_t i = edit.last; i < steps_.size(); ++i) {
    if (have_same_future(trial, hypotheses_[i])) return trial.score - hypotheses_[i].score;
    if (!advance(model_, chart_, trial_targets_, steps_[i], trial)) return {};
  }
  if (trial.target.is_open()) return {};
  return trial.score + trial_targets_.finish(trial.target) - score_;
}

// The splice runs between two places where neither the old target nor the new has an open gap.
bool Derivation::splice(const Edit& edit, Splice& splice) const {
  std::size_t first = edit.first, last = edit.last;
  while (frontiers_[first].filled) --first;
  Frontier frontier;
  splice.words.clear();
  const auto lay = [&](const Step& step) {
    return lay_words(*step.option, frontier, splice.words);
  };
  std::for_each(steps_.begin() + first, steps_.begin() + edit.first, lay);
  if (!std::all_of(edit.steps.begin(), edit.steps.end(), lay)) return false;
  for (; frontier.filled || frontiers_[last].filled; ++last) {
    if (last == steps_.size() || !lay(steps_[last])) return false;
  }
  splice.begin = frontiers_[first].free;
  splice.end = frontiers_[last].free;
  return true;
}

}  // namespace gapsmt::refinement
