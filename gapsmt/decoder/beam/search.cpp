#include "gapsmt/decoder/beam/search.hpp"

namespace gapsmt::decoder {
namespace {

// An extension this many thresholds under the best one for its stack is not even gathered.
constexpr double kGatheringThreshold = 0.7;

// Moves on to the first option that fits, if there is one.
bool seek_option(Extension& extension, bool must_close) {
  for (; extension.option != extension.match->options.end(); ++extension.option) {
    if (extension.fits(must_close)) return true;
  }
  return false;
}

// Starts to load what is read when the extension comes to the top of its agenda.
void prefetch_option(const Extension& extension) {
  prefetch(extension.option->head.cells);
  prefetch(extension.option + 1);
}

// The priority of the hypothesis that the extension would make, but for its n-gram score.
double priority_without_ngrams(const Extension& extension) {
  const Option& option = *extension.option;
  return extension.score + extension.future +
         (option.score + option.backward[extension.orientation] +
          option.forward[extension.likely_exit]);
}

double estimated_priority(const Extension& extension) {
  const Option& option = *extension.option;
  return priority_without_ngrams(extension) +
         (option.estimate - option.score + NGrams::estimate(extension.parent->target));
}

}  // namespace

const Hypothesis& BeamSearch::run(const Pruning& pruning) {
  const Hypothesis* best = finish({steps_.start()}, pruning);
  if (!best) throw std::out_of_range("no translation was found");
  return *best;
}

const Hypothesis* BeamSearch::finish(const std::vector<Hypothesis>& seeds, const Pruning& pruning) {
  pruning_ = pruning;
  hypotheses_.reset();
  for (Agenda& agenda : agendas_) agenda.clear(chart_.future({}));
  for (int covered = 0; covered <= chart_.length(); ++covered) {
    stack_.clear(pruning_);
    for (const Hypothesis& seed : seeds) {
      if (seed.covered == covered) stack_.add(seed);
    }
    fill_stack(covered);
    if (covered < chart_.length()) offer_extensions();
  }
  const std::vector<Hypothesis*>& complete = stack_.survivors();
  return complete.empty() ? nullptr : complete.front();
}

// The best hypothesis without gaps is the fallback: its steps to the first uncovered word are never
// pruned here, so that every sentence gets a translation.
void BeamSearch::offer_extensions() {
  const std::vector<Hypothesis*>& survivors = stack_.survivors();
  by_group_.clear(survivors.size());
  bool needs_fallback = true;
  for (Hypothesis* parent : survivors) {
    parent->group = hash_combine(steps_.layout_key(*parent), parent->target.last_token);
    if (Hypothesis* better = std::exchange(by_group_[parent->group], parent)) {
      better->next_in_group = parent;
      continue;
    }
    const bool is_fallback = needs_fallback && !parent->target.is_open();
    needs_fallback &= !is_fallback;
    steps_.for_each_match(parent->source, [&](const Match& match) {
      offer(*parent, match, is_fallback && match.place.start == parent->source.coverage.first);
    });
  }
}

void BeamSearch::offer(const Hypothesis& parent, const Match& match, bool is_fallback) {
  Extension extension{steps_.step(parent, match, match.options[0])};
  if (!seek_option(extension, false)) return;
  const SourceState next = parent.source.after(match.place);
  extension.future = steps_.future(next);
  if (next.jump_back()) {
    extension.likely_exit = next.cursor < next.coverage.first ? bank::kBlockMonotone : bank::kSwap;
  }
  Agenda& agenda = agenda_of(parent.covered + match.word_count);
  const double priority = estimated_priority(extension) + pruning_.ngram_slack;
  if (is_fallback ||
      priority >= agenda.best_gathered() - kGatheringThreshold * pruning_.threshold) {
    prefetch_option(extension);
    agenda.gather(extension, priority);
  }
}

// First takes the best extensions, and then only those that leave no gap.
void BeamSearch::fill_stack(int covered) {
  Agenda& agenda = agenda_of(covered);
  agenda.order();
  const auto may_pass = [&](const Floor& floor) {
    return !agenda.empty() && agenda.top_priority() >= floor.value();
  };
  for (std::size_t taken = 0; taken < pruning_.pop_limit && may_pass(stack_.floor()); ++taken) {
    take_top(agenda, false);
  }
  const Floor& closed = stack_.closed_floor();
  const bool is_last = covered == chart_.length();
  for (std::size_t taken = 0; !is_last && !closed.is_full() && may_pass(closed); ++taken) {
    if (taken >= pruning_.pop_limit && closed.value() > kWorst) break;
    take_top(agenda, true);
  }
  agenda.clear(chart_.future({}));
}

// Scores the top extension, and queues its two neighbours: the same parent with the next option,
// and the same option with the next parent of the group.
void BeamSearch::take_top(Agenda& agenda, bool must_close) {
  Extension& top = agenda.top();
  const Extension taken = top;
  top.option += 1;
  if (top.is_first_of_group && seek_option(top, must_close)) {
    prefetch_option(top);
    agenda.requeue_top(estimated_priority(top) + pruning_.ngram_slack);
  } else {
    agenda.pop();
  }
  // The new top is likely to be next: its look-ups load while this one is scored.
  if (!agenda.empty()) steps_.ngrams().prefetch(agenda.top().parent->target, *agenda.top().option);
  if (!taken.fits(must_close)) return;
  const float ngrams = extend(taken);
  const Hypothesis* parent = taken.parent->next_in_group;
  if (!parent) return;
  const Extension next{steps_.step(*parent, *taken.match, *taken.option), false, taken.likely_exit,
                       taken.future};
  const double priority = priority_without_ngrams(next) + ngrams;
  if (next.is_last || stack_.admits(priority, false)) agenda.push(next, priority);
}

// Returns what the n-gram models gave, their estimate for waiting words included.
float BeamSearch::extend(const Extension& extension) {
  const NGrams::Scored scored =
      steps_.ngrams().score(extension.parent->target, *extension.option, extension.is_last);
  const float ngrams = scored.score + NGrams::estimate(scored.target);
  const double priority = priority_without_ngrams(extension) + ngrams;
  if (extension.is_last || pruning_.keeps_graph ||
      stack_.admits(priority, scored.target.is_open())) {
    Hypothesis next = steps_.take(extension, scored);
    next.key = extension.is_last ? 0 : steps_.key_of(next);
    next.priority = extension.is_last ? next.score : priority;
    stack_.add(next);
  }
  return ngrams;
}

}  // namespace gapsmt::decoder
