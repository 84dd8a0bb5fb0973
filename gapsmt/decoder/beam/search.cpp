#include "gapsmt/decoder/beam/search.hpp"

namespace gapsmt::decoder {
namespace {

// An extension this many thresholds under the best one for its stack is not even gathered.
constexpr double kGatheringThreshold = 0.7;
// The share of the cost of disorder that is charged in advance: some steps are glad to jump.
constexpr double kDisorderOwed = 0.5;

// Whether the option fits the parent's gaps, and if it must, fills them all and opens none.
bool fits(const Extension& extension, bool must_close) {
  const std::uint32_t filled = extension.parent->target.filled(), mask = extension.option->mask;
  return !(mask & filled) && !(must_close && has_gap(mask | filled));
}

// Moves on to the first option that fits, if there is one.
bool seek_option(Extension& extension, bool must_close) {
  for (; extension.option != extension.match->options.end(); ++extension.option) {
    if (fits(extension, must_close)) return true;
  }
  return false;
}

// Starts to load what is read when the extension comes to the top of its agenda.
void prefetch_option(const Extension& extension) {
  prefetch(extension.option->head.cells);
  prefetch(extension.option + 1);
}

// The promise of the hypothesis that the extension would make, but for its n-gram score.
double promise_without_ngrams(const Extension& extension) {
  const Option& option = *extension.option;
  return extension.score + extension.heuristic +
         (option.score + option.backward[extension.orientation] +
          option.forward[extension.likely_exit]);
}

double estimated_promise(const Extension& extension) {
  const Waiting* waiting = extension.parent->target.waiting;
  return promise_without_ngrams(extension) +
         (extension.option->estimate - extension.option->score + (waiting ? waiting->estimate : 0));
}

}  // namespace

const Hypothesis& Search::run(const Input& input, const Pruning& pruning, bool keep_rivals) {
  pruning_ = pruning;
  keep_rivals_ = keep_rivals;
  chart_.fill(input);
  hypotheses_.reset();
  for (Agenda& agenda : agendas_) agenda.clear(chart_.future({}));

  Hypothesis* empty = hypotheses_.add({});
  empty->target = targets_.start();
  if (chart_.length() == 0) return *empty;
  offer_extensions(*empty, 0, true);
  for (int covered = 1; covered < chart_.length(); ++covered) {
    fill_stack(covered);
    bool needs_lifeline = true;
    for (const Hypothesis* leader : stack_.leaders()) {
      const bool is_lifeline = needs_lifeline && !leader->target.is_open();
      needs_lifeline &= !is_lifeline;
      offer_extensions(*leader, covered, is_lifeline);
    }
  }
  fill_stack(chart_.length());
  const std::vector<Hypothesis*>& complete = stack_.leaders();
  if (complete.empty()) throw std::out_of_range("no translation was found");
  return *complete.front();
}

// The best hypothesis without gaps is the lifeline: its steps to the first uncovered word are never
// pruned here, so that every sentence gets a translation.
void Search::offer_extensions(const Hypothesis& parent, int covered, bool is_lifeline) {
  const SourceState& source = parent.source;
  const int first = source.coverage.first, limit = model_.distortion_limit;
  for (const Match& match : chart_.matches_at(first)) {
    if (!(match.place.mask & source.coverage.beyond)) offer(parent, match, covered, is_lifeline);
  }
  // As in Moses, any other step must leave the first uncovered word within reach.
  const int reach = std::min(first + limit, chart_.wall_after(first));
  for (int start = std::max(first + 1, source.cursor - limit);
       start < reach && start <= source.cursor + limit; ++start) {
    const std::uint64_t taken = source.coverage.from(start);
    if (taken & 1) continue;
    for (const Match& match : chart_.matches_at(start)) {
      if (match.place.end > reach) break;
      if (!(match.place.mask & taken)) offer(parent, match, covered, false);
    }
  }
}

void Search::offer(const Hypothesis& parent, const Match& match, int covered, bool is_lifeline) {
  covered += match.word_count;
  Extension extension{&parent, &match, match.options.begin(), 0, 0, {}, bank::kMonotone, false};
  if (!seek_option(extension, covered == chart_.length())) return;
  take_step(extension);
  const SourceState next = parent.source.after(match.place);
  extension.heuristic = chart_.future(next.coverage);
  if (next.coverage.beyond || next.cursor != next.coverage.first) {
    extension.heuristic += reordering_owed(next);
  }
  if (next.cursor != next.coverage.first) {
    extension.likely_exit = next.cursor < next.coverage.first ? bank::kBlockMonotone : bank::kSwap;
  }
  Agenda& agenda = agenda_of(covered);
  const double promise = estimated_promise(extension) + pruning_.surprise;
  if (is_lifeline || promise >= agenda.best_gathered() - kGatheringThreshold * pruning_.threshold) {
    prefetch_option(extension);
    agenda.gather(extension, promise);
  }
}

// Any completion must jump back to the first uncovered word, and later over the covered ones (Moore
// and Quirk 2007). The future cost assumes monotone steps, which these are not; of the two
// orientations that each jump spoils, the first one's forward half is in `likely_exit`.
double Search::reordering_owed(const SourceState& source) const {
  const int back = source.jump_to(source.coverage.first), over = source.words_to_skip();
  return std::min(model_.weights[kJumps], 0.0) * (back + over) -
         kDisorderOwed * chart_.cost_of_disorder() * ((back > 0) + 2 * (over > 0));
}

// Scores the step from the parent to the match.
void Search::take_step(Extension& extension) const {
  const Hypothesis& parent = *extension.parent;
  const Placement& place = extension.match->place;
  extension.orientation = parent.source.orientation_to(place);
  extension.score = parent.score + model_.weights[kJumps] * parent.source.jump_to(place.start);
  if (parent.option) extension.score += parent.option->forward[extension.orientation];
}

void Search::fill_stack(int covered) {
  Agenda& agenda = agenda_of(covered);
  const bool is_last = covered == chart_.length();
  stack_.clear(pruning_, keep_rivals_);
  agenda.order();
  const auto has_hope = [&](const Floor& floor) {
    return !agenda.empty() && agenda.top_promise() >= floor.value();
  };
  for (std::size_t taken = 0; taken < pruning_.candidates && has_hope(stack_.floor()); ++taken) {
    take_top(agenda, is_last, is_last);
  }
  const Floor& closed = stack_.closed_floor();
  for (std::size_t taken = 0; !is_last && !closed.is_full() && has_hope(closed); ++taken) {
    if (taken >= pruning_.candidates && closed.value() > kWorst) break;
    take_top(agenda, is_last, true);
  }
  agenda.clear(chart_.future({}));
}

// Scores the top extension. Its next option takes its place, and its parent's follower hears of it.
void Search::take_top(Agenda& agenda, bool is_last, bool must_close) {
  Extension& top = agenda.top();
  Extension taken = top;
  top.option += 1;
  if (!top.is_echo && seek_option(top, must_close)) {
    prefetch_option(top);
    agenda.requeue_top(estimated_promise(top) + pruning_.surprise);
  } else {
    agenda.pop();
  }
  // The new top is likely to be next: its look-ups load while this one is scored.
  if (!agenda.empty()) targets_.prefetch(*agenda.top().option, agenda.top().parent->target);
  if (!fits(taken, must_close)) return;
  const float ngrams = extend(taken, is_last);
  if (!(taken.parent = taken.parent->follower)) return;
  taken.is_echo = true;
  take_step(taken);
  const double promise = promise_without_ngrams(taken) + ngrams;
  if (is_last || stack_.admits(promise, false)) agenda.push(taken, promise);
}

// Returns what the n-gram models gave, their estimate for waiting words included.
float Search::extend(const Extension& extension, bool is_last) {
  const Hypothesis& parent = *extension.parent;
  const Option& option = *extension.option;
  TargetState target = parent.target;
  float exact = targets_.lay(option, target);
  if (is_last) exact += targets_.finish(target);
  const float ngrams = exact + (target.is_open() ? target.waiting->estimate : 0);
  const double score =
      extension.score + (option.score + option.backward[extension.orientation] + exact);
  const double promise = is_last ? score : promise_without_ngrams(extension) + ngrams;
  if (!keep_rivals_ && !stack_.admits(promise, target.is_open())) return ngrams;

  Hypothesis next{score, promise, {}, target, &parent, extension.match, &option, {}, {}, 0, 0};
  if (!is_last) {
    next.source = parent.source.after(extension.match->place);
    add_hashes(next);
  }
  stack_.add(next);
  return ngrams;
}

void Search::add_hashes(Hypothesis& hypothesis) const {
  const SourceState& source = hypothesis.source;
  const TargetState& target = hypothesis.target;
  const auto pair = [](auto high, auto low) {
    return std::uint64_t{static_cast<std::uint32_t>(high)} << 32 | static_cast<std::uint32_t>(low);
  };
  std::uint64_t key = hash_combine(target.is_open() ? target.waiting->hash : 1, source.resume);
  key = hash_combine(key, pair(source.coverage.first, source.cursor));
  key = hash_combine(key, source.coverage.beyond);
  hypothesis.group = hash_combine(key, target.last_token);
  if (!model_.bank.triggers.empty()) {
    key = hash_combine(hash_combine(key, source.last_start), hypothesis.option->forward_hash);
  }
  for (std::size_t i = 0; i < model_.streams.size(); i += 2) {
    key = hash_combine(key, pair(target.states[i], target.states[i + 1]));
  }
  hypothesis.key = key;
}

}  // namespace gapsmt::decoder
