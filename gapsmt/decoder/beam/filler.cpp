#include "gapsmt/decoder/beam/filler.hpp"

namespace gapsmt::decoder {
namespace {

constexpr double kBand = 0.32;  // of the threshold

// The extensions of one offer have much the same future, so one that lags behind the best of them
// is less likely to win than its estimate says. To be tried, it must make up for its lag once more,
// by these shares: of its option's and its parent's, or of a follower's lag behind its leader.
constexpr float kOptionLag = 0.35f, kParentLag = 0.7f, kFollowerLag = 2;

// What context adds in the first stream foretells what it adds in the later ones. For all the
// streams' weight, they are expected to add this share of it, give or take this share of the slack.
constexpr float kLaterGain = 0.8f, kLaterSlack = 0.4f;

}  // namespace

void StackFiller::fill(const std::vector<Offer>& offers) {
  double top = kWorst;
  for (const Offer& offer : offers) top = std::max(top, offer.priority);
  agenda_.clear(top, kBand * stack_.pruning().threshold);
  for (const Offer& offer : offers) agenda_.at(offer.priority).offers.push_back(&offer);
  tried_ = 0;
  for (raise_cuts(); !followers_.empty() || (!agenda_.empty() && top >= least_); raise_cuts()) {
    for (const Offer* offer : agenda_.best().offers) {
      if (offer->priority >= least_) queue_extensions(*offer);
    }
    const double bottom = agenda_.bottom_of_best();
    agenda_.take_best(taken_);
    trials_.clear();
    for (const Trial& trial : followers_) {
      if (trial.estimate + trial.gain >= least(trial.is_open)) trials_.emplace_back(trial).gain = 0;
    }
    followers_.clear();
    for (const Extension& extension : taken_) add_trials(extension, bottom);
    score_trials();
    top = bottom;
  }
}

// Under the stack's floor, or past the limit, only options that leave no gap are tried, until there
// are enough of them. One is always found if there is one, so every sentence gets a translation.
void StackFiller::raise_cuts() {
  const Floor& closed = stack_.closed_floor();
  const std::size_t limit = stack_.pruning().pop_limit;
  const bool has_enough = closed.is_full() || (tried_ >= 2 * limit && closed.value() > kWorst);
  least_open_ = tried_ < limit ? stack_.floor().value() : -kWorst;
  least_ = has_enough ? least_open_ : std::min(least_open_, closed.value());
}

void StackFiller::queue_extensions(const Offer& offer) {
  const Option& option = offer.move.match->options[0];
  const double value = offer.value_of(option) + stack_.pruning().slack_of(option);
  for (const Hypothesis* parent = offer.family; parent; parent = parent->next_leader) {
    const double base = base_of(*parent, offer);
    const double priority = base + value - kParentLag * offer.lag_of(*parent);
    if (priority < least_) break;
    agenda_.at(priority).extensions.emplace_back() = {&offer, parent, &option, base};
  }
}

// Takes the options down to `bottom`, and queues the rest.
void StackFiller::add_trials(const Extension& extension, double bottom) {
  const auto [offer, parent, first, base] = extension;
  const std::uint32_t filled = parent->target.filled();
  const double handicap = kParentLag * offer->lag_of(*parent);
  for (const Option *option = first, *end = offer->move.match->options.end(); option != end;
       ++option) {
    const double estimate = base + offer->value_of(*option);
    const double priority = estimate - handicap + stack_.pruning().slack_of(*option) -
                            kOptionLag * offer->lag_of(*option);
    if (priority < least_) return;
    const bool is_open = Segment{0, option->mask | filled}.has_gap();
    if (option->mask & filled) continue;
    if (is_open && (offer->move.is_last || priority < least_open_)) continue;
    if (priority < bottom) {
      agenda_.at(priority).extensions.emplace_back() = {offer, parent, option, base};
      return;
    }
    prefetch(option->head.cells);
    const NGrams::Head head{&option->head, parent->target.states, 0};
    trials_.emplace_back() = {head, is_open, true, offer, parent, option, estimate};
  }
}

void StackFiller::score_trials() {
  tried_ += trials_.size();
  promising_.resize(trials_.size());
  for (std::size_t i = 0; i < trials_.size(); ++i) promising_[i] = &trials_[i];
  const std::uint32_t streams = steps_.ngrams().stream_count();
  if (streams > 1) {
    const float share = steps_.ngrams().share_of_later_streams();
    read_streams(0, 1, 1 + share * kLaterGain, share * kLaterSlack * stack_.pruning().ngram_slack);
  }
  // For n-best lists, a trial that the stack does not admit may still join one that it holds.
  read_streams(streams > 1, streams, 1, stack_.pruning().keeps_graph ? -kWorst : 0);
  for (const Trial* trial : promising_) extend(*trial);
}

// Then drops the trials that the stack would not admit, with `factor` times their gain and `slack`.
// One whose parent has waiting words stays, since those may gain too.
void StackFiller::read_streams(std::uint32_t first, std::uint32_t last, float factor,
                               double slack) {
  steps_.ngrams().read(Span<Trial* const>(promising_.data(), promising_.size()), first, last);
  const double floors[] = {stack_.least(false) - slack, stack_.least(true) - slack};
  std::size_t count = 0;
  for (Trial* trial : promising_) {
    const bool may_pass = trial->estimate + factor * trial->gain >= floors[trial->is_open];
    promising_[count] = trial;
    count += may_pass | trial->parent->target.is_open();
  }
  promising_.resize(count);
}

void StackFiller::extend(const Trial& trial) {
  const Hypothesis& parent = *trial.parent;
  const Move& move = trial.offer->move;
  const Option& option = *trial.option;
  const NGrams::Scored scored = steps_.ngrams().score(parent.target, option, move.is_last, trial);
  float gain = scored.score + NGrams::estimate(scored.target) - NGrams::estimate(parent.target) -
               (option.estimate - option.score);
  // What `read_streams` would have dropped is never admitted, so lists start with the 1-best.
  if (!parent.target.is_open()) gain = std::min(gain, trial.gain);
  const bool is_admitted = stack_.admits(trial.estimate + gain, trial.is_open);
  if (!is_admitted && !stack_.pruning().keeps_graph) return;
  Hypothesis next = steps_.take(steps_.step(parent, move, option), move.next, scored);
  next.key = move.is_last ? 0 : steps_.key_of(next);
  next.priority = move.is_last && is_admitted ? next.score : trial.estimate + gain;
  stack_.add(next);
  if (is_admitted && trial.is_leader) queue_followers(trial, gain);
}

void StackFiller::queue_followers(const Trial& leader, float gain) {
  const Offer* offer = leader.offer;
  const float value = offer->value_of(*leader.option);
  for (const Hypothesis* parent = leader.parent; (parent = parent->next_in_group);) {
    const double estimate = base_of(*parent, *offer) + value;
    const float hope = gain - kFollowerLag * float(leader.parent->priority - parent->priority);
    if (estimate + hope < least(leader.is_open)) break;
    const NGrams::Head head{leader.run, parent->target.states, hope};
    followers_.emplace_back() = {head,   leader.is_open, false,   offer,
                                 parent, leader.option,  estimate};
  }
}

}  // namespace gapsmt::decoder
