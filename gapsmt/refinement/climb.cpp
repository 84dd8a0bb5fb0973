#include "gapsmt/refinement/climb.hpp"

namespace gapsmt::refinement {
namespace {

constexpr double kRounding = 1e-4;  // a smaller gain may be an error of single precision

// Extra models are slow to ask, so they see only the best edits of each step by the model's score.
constexpr std::size_t kShortlist = 50;

}  // namespace

EditCounts Climb::run() {
  if (objective_.oracle) bleu_.emplace(*objective_.oracle).assign(derivation_.words());
  if (objective_.extra_models) extra_.emplace(objective_.extra_models);
  while (sweep()) {
  }
  return counts_;
}

// The thesis searches the whole neighbourhood again after each edit. Here one search ranks the
// steps by their best edits, and each in turn is searched again only if it had one.
bool Climb::sweep() {
  const std::vector<Step>& steps = derivation_.steps();
  std::vector<std::pair<Gain, const Match*>> ranked;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    if (const auto best = best_at(i)) ranked.emplace_back(best->gain, steps[i].match);
  }
  std::stable_sort(ranked.begin(), ranked.end(),
                   [](const auto& a, const auto& b) { return a.first > b.first; });
  bool has_changed = false;
  for (const auto& each : ranked) {
    const auto step = std::find_if(steps.begin(), steps.end(),
                                   [&](const Step& step) { return step.match == each.second; });
    if (step == steps.end()) continue;
    if (const auto best = best_at(step - steps.begin())) has_changed |= take(*best);
  }
  return has_changed;
}

std::optional<Climb::Candidate> Climb::best_at(std::size_t step) {
  shortlist_.clear();
  neighbours_.for_each(
      step, [this](Operation operation, const Edit& edit) { consider(operation, edit); });
  std::optional<Candidate> best;
  for (Candidate& candidate : shortlist_) {
    if (extra_ && derivation_.splice(candidate.edit, splice_)) {
      candidate.gain.score += extra_->gain(derivation_.words(), splice_);
    }
    if (candidate.gain > (best ? best->gain : Gain{0, kRounding})) best = std::move(candidate);
  }
  return best;
}

void Climb::consider(Operation operation, const Edit& edit) {
  const bool is_full = shortlist_.size() == (extra_ ? kShortlist : 1);
  const Gain floor = is_full ? shortlist_.back().gain : Gain{0, decoder::kWorst};
  Gain gain{};
  if (bleu_) {
    if (!derivation_.splice(edit, splice_)) return;
    if ((gain.bleu = bleu_->gain(splice_)) < floor.bleu) return;
  }
  gain.score = derivation_.gain(edit).value_or(decoder::kWorst);
  if (gain.score == decoder::kWorst || !(gain > floor)) return;
  if (!objective_.frozen.empty() && !(derivation_.splice(edit, splice_) && keeps_frozen(splice_))) {
    return;
  }
  if (is_full) shortlist_.pop_back();
  const auto place = std::find_if(shortlist_.begin(), shortlist_.end(),
                                  [&](const Candidate& other) { return gain > other.gain; });
  shortlist_.insert(place, {gain, operation, edit});
}

bool Climb::keeps_frozen(const Splice& splice) const {
  const Words& words = derivation_.words();
  const auto first = words.begin() + splice.begin, last = words.begin() + splice.end;
  return std::all_of(first, last, [&](WordId word) {
    const auto count_in = [&](const Words& all) {
      return std::count(all.begin(), all.end(), word);
    };
    const auto lost = std::count(first, last, word) - count_in(splice.words);
    return lost <= 0 || count_in(words) - lost >= count_in(objective_.frozen);
  });
}

// The edit is checked on the whole sentence, since an extra model may look further than a splice.
bool Climb::take(const Candidate& candidate) {
  const std::vector<Step> steps = derivation_.steps();
  const double before = score();
  derivation_.apply(candidate.edit);
  if (candidate.gain.bleu == 0 && !(score() > before)) {
    derivation_.assign(steps);
    return false;
  }
  if (bleu_) bleu_->assign(derivation_.words());
  ++counts_[candidate.operation];
  return true;
}

double Climb::score() {
  return derivation_.score() + (extra_ ? extra_->score(derivation_.words()) : 0);
}

}  // namespace gapsmt::refinement
