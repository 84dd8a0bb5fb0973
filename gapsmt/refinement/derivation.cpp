#include "gapsmt/refinement/derivation.hpp"

namespace gapsmt::refinement {
namespace {

// False if the model does not allow the step. `next` may be `parent` itself.
bool advance(decoder::StepModel& model, const Hypothesis& parent, const Step& step,
             Hypothesis& next) {
  if (!model.allows(parent.source, step.match->place)) return false;
  const decoder::Step scored = model.step(parent, *step.match, *step.option);
  if (!scored.fits()) return false;
  next = model.take(scored);
  next.score += step.surcharge;
  return true;
}

// Lays target words down without scoring them.
struct Layout {
  Words& words;
  std::size_t free = 0;      // the leftmost free position
  std::uint64_t filled = 0;  // the positions from there on

  bool lay(const Option& option) {
    if (option.mask & filled) return false;
    words.resize(std::max(words.size(), free + bit_width(option.mask)));
    bank::Segment{0, option.mask}.for_each_position(
        [&](auto at) { words[free + at] = option.words[at]; });
    const int done = lowest_bit(~(filled |= option.mask));
    free += done;
    filled >>= done;
    return true;
  }
};

}  // namespace

void Derivation::assign(std::vector<Step> steps) {
  steps_ = std::move(steps);
  hypotheses_.assign(steps_.size() + 1, model_.start());
  words_.clear();
  Layout layout{words_};
  for (std::size_t i = 0; i < steps_.size(); ++i) {
    if (!advance(model_, hypotheses_[i], steps_[i], hypotheses_[i + 1])) {
      throw std::invalid_argument("the steps are no derivation");
    }
    hypotheses_[i + 1].key = model_.key_of(hypotheses_[i + 1]);
    layout.lay(*steps_[i].option);
  }
}

void Derivation::apply(const Edit& edit) {
  std::vector<Step> steps(steps_.begin(), steps_.begin() + edit.first);
  steps.insert(steps.end(), edit.steps.begin(), edit.steps.end());
  steps.insert(steps.end(), steps_.begin() + edit.last, steps_.end());
  assign(std::move(steps));
}

std::optional<double> Derivation::gain(const Edit& edit) {
  trial_model_.start();
  Hypothesis trial = hypotheses_[edit.first];
  for (const Step& step : edit.steps) {
    if (!advance(trial_model_, trial, step, trial)) return {};
  }
  for (std::size_t i = edit.last; i < steps_.size(); ++i) {
    if (model_.key_of(trial) == hypotheses_[i].key) return trial.score - hypotheses_[i].score;
    if (!advance(trial_model_, trial, steps_[i], trial)) return {};
  }
  return trial.score - score();
}

// The splice runs between two places where neither the old target nor the new has an open gap.
bool Derivation::splice(const Edit& edit, Splice& splice) const {
  std::size_t first = edit.first, last = edit.last;
  while (hypotheses_[first].target.is_open()) --first;
  splice.words.clear();
  Layout layout{splice.words};
  const auto lay = [&](const Step& step) { return layout.lay(*step.option); };
  std::for_each(steps_.begin() + first, steps_.begin() + edit.first, lay);
  if (!std::all_of(edit.steps.begin(), edit.steps.end(), lay)) return false;
  for (; layout.filled || hypotheses_[last].target.is_open(); ++last) {
    if (last == steps_.size() || !lay(steps_[last])) return false;
  }
  splice.begin = position(first);
  splice.end = position(last);
  return true;
}

}  // namespace gapsmt::refinement
