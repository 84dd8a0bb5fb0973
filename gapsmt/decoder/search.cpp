#include "gapsmt/decoder/search.hpp"

#include <cstdio>

namespace gapsmt::decoder {

static double env(const char* name, double fallback) {
  const char* text = std::getenv(name);
  return text ? std::atof(text) : fallback;
}
static const double kOfferSlack = env("OFFER", 1), kPopSlack = env("POP", 1),
                    kOwed = env("OWED", 1), kDebt = env("DEBT", 0);

const Hypothesis& Search::run(const Input& input, const Pruning& pruning, bool keep_rivals) {
  pruning_ = pruning;
  keep_rivals_ = keep_rivals;
  chart_.fill(input);
  baseline_ = chart_.future({});
  hypotheses_.reset();
  for (Queue& queue : queues_) queue.extensions.clear(), queue.tickets.clear(), queue.best = kWorst;

  Hypothesis* empty = hypotheses_.add({});
  empty->target = targets_.start();
  if (chart_.length() == 0) return *empty;
  offer_extensions(*empty, 0, true);
  for (int covered = 1; covered < chart_.length(); ++covered) {
    fill_stack(covered);
    bool needs_lifeline = true;
    for (const Hypothesis* survivor : stack_.prune(pruning_)) {
      const bool is_lifeline = needs_lifeline && !survivor->target.is_open();
      needs_lifeline &= !is_lifeline;
      offer_extensions(*survivor, covered, is_lifeline);
    }
  }
  fill_stack(chart_.length());
  const std::vector<Hypothesis*>& complete = stack_.prune(pruning_);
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
  const SourceState next = parent.source.after(match.place);
  const double jump_weight = model_.weights[kJumps];
  Extension extension{&parent,
                      &match,
                      match.options.begin(),
                      parent.score,
                      chart_.future(next.coverage),
                      parent.source.orientation_to(match.place),
                      bank::kMonotone};
  extension.score += jump_weight * parent.source.jump_to(match.place.start);
  if (parent.option) extension.score += parent.option->forward[extension.orientation];
  if (next.coverage.beyond || next.cursor != next.coverage.first) {
    extension.heuristic += kOwed * std::min(jump_weight, 0.0) * next.jumps_owed();
    if (next.cursor != next.coverage.first) {
      extension.heuristic -= kDebt;
      extension.likely_exit =
          next.cursor < next.coverage.first ? bank::kBlockMonotone : bank::kSwap;
    }
  }
  covered += match.word_count;
  if (!seek_option(extension, covered == chart_.length())) return;

  Queue& queue = queue_of(covered);
  const double promise = promise_of(extension);
  if (promise < queue.best - kOfferSlack * pruning_.threshold && !is_lifeline) return;
  queue.best = std::max(queue.best, promise);
  queue.tickets.push_back({static_cast<float>(promise - baseline_),
                           static_cast<std::uint32_t>(queue.extensions.size())});
  queue.extensions.push_back(extension);
}

// Moves on to the first option that fits the parent's gaps, if there is one.
bool Search::seek_option(Extension& extension, bool must_close) const {
  const std::uint32_t filled = extension.parent->target.filled();
  for (; extension.option != extension.match->options.end(); ++extension.option) {
    const std::uint32_t mask = extension.option->mask;
    if (!(mask & filled) && !(must_close && has_gap(mask | filled))) return true;
  }
  return false;
}

double Search::promise_of(const Extension& extension) const {
  const Option& option = *extension.option;
  const Waiting* waiting = extension.parent->target.waiting;
  return extension.score + extension.heuristic + option.estimate +
         option.backward[extension.orientation] + option.forward[extension.likely_exit] +
         (waiting ? waiting->estimate : 0);
}

void Search::fill_stack(int covered) {
  Queue& queue = queue_of(covered);
  const bool is_last = covered == chart_.length();
  stack_.clear(std::min(pruning_.candidates, queue.tickets.size()));
  std::make_heap(queue.tickets.begin(), queue.tickets.end());
  for (std::size_t taken = 0; taken < pruning_.candidates && !queue.tickets.empty(); ++taken) {
    const double promise = baseline_ + queue.tickets.front().promise;
    if (promise < stack_.best() - kPopSlack * pruning_.threshold && !(is_last && keep_rivals_))
      break;
    take_best(queue, is_last, is_last);
  }
  if (!is_last) top_up_closed(queue, is_last);
  queue.extensions.clear();
  queue.tickets.clear();
  queue.best = kWorst;
}

void Search::top_up_closed(Queue& queue, bool is_last) {
  std::size_t budget = pruning_.candidates;
  while (stack_.closed_count() < pruning_.closed_beam && !queue.tickets.empty()) {
    const double promise = baseline_ + queue.tickets.front().promise;
    if (stack_.closed_count() > 0 &&
        (budget-- == 0 || promise < stack_.best_closed() - kPopSlack * pruning_.threshold))
      break;
    take_best(queue, is_last, true);
  }
}

// Scores the extension at the head of the queue, and puts it back with its next option.
void Search::take_best(Queue& queue, bool is_last, bool must_close) {
  std::vector<Ticket>& tickets = queue.tickets;
  Ticket ticket = tickets.front();
  Extension& extension = queue.extensions[ticket.extension];
  bool has_more = seek_option(extension, must_close);
  if (has_more) {
    extend(extension, is_last);
    ++extension.option;
    has_more = seek_option(extension, must_close);
  }
  if (has_more) {
    ticket.promise = static_cast<float>(promise_of(extension) - baseline_);
  } else {
    ticket = tickets.back();
    tickets.pop_back();
    if (tickets.empty()) return;
  }
  std::size_t hole = 0;
  for (std::size_t child = 1; child < tickets.size(); child = 2 * hole + 1) {
    child += child + 1 < tickets.size() && tickets[child] < tickets[child + 1];
    if (!(ticket < tickets[child])) break;
    tickets[hole] = tickets[child];
    hole = child;
  }
  tickets[hole] = ticket;
}

void Search::extend(const Extension& extension, bool is_last) {
  const Hypothesis& parent = *extension.parent;
  const Option& option = *extension.option;
  Hypothesis next{0, 0, {}, parent.target, &parent, extension.match, &option, nullptr, 0};
  next.score = extension.score + option.score + option.backward[extension.orientation] +
               targets_.lay(option, next.target);
  if (is_last) {
    next.promise = next.score += targets_.finish(next.target);
  } else {
    next.promise = next.score + extension.heuristic + option.forward[extension.likely_exit];
    if (next.target.is_open()) next.promise += next.target.waiting->estimate;
    const double best = next.target.is_open() ? stack_.best() : stack_.best_closed();
    if (next.promise < best - pruning_.threshold && !keep_rivals_) return;
    next.source = parent.source.after(extension.match->place);
    next.key = key_of(next);
  }
  stack_.add(next, hypotheses_, keep_rivals_);
}

std::uint64_t Search::key_of(const Hypothesis& hypothesis) const {
  const SourceState& source = hypothesis.source;
  const auto pair = [](int high, int low) {
    return std::uint64_t{static_cast<std::uint32_t>(high)} << 32 | static_cast<std::uint32_t>(low);
  };
  const int last_start = model_.bank.triggers.empty() ? 0 : source.last_start;
  std::uint64_t key =
      hash_combine(hypothesis.option->forward_hash, pair(source.resume, last_start));
  key = hash_combine(key, pair(source.coverage.first, source.cursor));
  key = hash_combine(key, source.coverage.beyond);
  for (std::size_t i = 0; i < model_.streams.size(); ++i) {
    key = hash_combine(key, hypothesis.target.states[i]);
  }
  return hypothesis.target.is_open() ? hash_combine(key, hypothesis.target.waiting->hash) : key;
}

}  // namespace gapsmt::decoder
