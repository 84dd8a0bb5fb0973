#include "gapsmt/decoder/forced/prefix.hpp"

#include <cmath>

namespace gapsmt::decoder {

std::vector<Continuation> PrefixSearch::run(const Prefix& prefix, const Pruning& pruning) {
  prefix_ = prefix;
  pruning_ = pruning;
  steps_.set_distortion_limit(prefix.distortion_limit);
  store_.trim();
  const auto option_of = [&](Segment target) {
    const Forced forced{{}, target, false};
    Option option = store_.of_forced({&forced, 1}, prefix.synthetic)[0];
    option.entry = kSynthetic;
    return option;
  };
  empty_ = option_of({0, 0});
  synthetic_.clear();
  for (std::uint32_t i = 0; i < prefix.synthetic.size(); ++i) {
    synthetic_.push_back(option_of({i, 1}));
  }
  insertions_.clear();
  for (int at = 0; at <= chart_.length(); ++at) insertions_.push_back({{at, at, at, 0}, 0, 0, {}});

  hypotheses_.reset();
  stacks_ = std::vector<Stack>(prefix.next() + 2, Stack(hypotheses_));
  for (Stack& stack : stacks_) stack.clear(pruning);
  Hypothesis empty = steps_.start();
  empty.priority = steps_.future(empty.source);
  stacks_[0].add(empty);
  for (std::size_t position = 0; position <= prefix.next(); ++position) expand_stack(position);
  return continuations();
}

// A step with no target words leads back to the same stack, which is then expanded again.
void PrefixSearch::expand_stack(std::size_t position) {
  Stack& stack = stacks_[position];
  std::vector<Hypothesis*> parents = stack.survivors();
  const double floor = position < prefix_.next() ? stack.floor().value() : kWorst;
  while (!parents.empty()) {
    stack.clear(pruning_, floor);
    for (const Hypothesis* parent : parents) expand(*parent);
    parents = stack.survivors();
  }
}

void PrefixSearch::expand(const Hypothesis& parent) {
  const std::size_t position = parent.target.length;
  const Match& nothing = insertions_[parent.source.cursor];
  add_synthetic_steps(parent, nothing, steps_.future(parent.source));
  if (parent.covered == chart_.length()) {
    const bool may_end = position == prefix_.next() && prefix_.allowed_at(position).empty();
    if (may_end) add(steps_.step(parent, nothing, empty_), 0, 0);
    return;
  }
  steps_.for_each_match(parent.source, [&](const Match& match) {
    const double future = steps_.future(parent.source.after(match.place));
    Step step = steps_.step(parent, match, match.options[0]);
    for (; step.option != match.options.end(); ++step.option) {
      if (agrees(*step.option, position)) add(step, 0, future);
    }
    // The first match at a place is one word, or a whole term of the glossary.
    if (&match == chart_.matches_at(match.place.start).begin()) {
      add_synthetic_steps(parent, match, future);
    }
  });
}

// The costs count from what the match's best option scores. So words that are dear to translate,
// like unknown ones, are no likelier than others to be substituted or omitted.
void PrefixSearch::add_synthetic_steps(const Hypothesis& parent, const Match& match,
                                       double future) {
  const std::size_t position = parent.target.length;
  const bool is_typed = position < prefix_.next(), is_insertion = match.options.empty();
  const double surcharge = is_insertion ? 0 : prefix_.surcharges.at(match.place.start);
  double cost =
      is_insertion ? prefix_.insertion : prefix_.substitution + surcharge - match.options[0].score;
  if (!is_typed) cost += prefix_.guess;
  for (std::size_t i = position; i < (is_typed ? position + 1 : synthetic_.size()); ++i) {
    add(steps_.step(parent, match, synthetic_[i]), cost + synthetic_[i].score, future);
  }
  if (is_typed && !is_insertion) {
    add(steps_.step(parent, match, empty_),
        prefix_.omission + surcharge - match.options[0].estimate + empty_.score, future);
  }
}

// The sentence cannot end inside the prefix, even if no source word is left.
void PrefixSearch::add(Step step, double cost, double future) {
  const Option& option = *step.option;
  const TargetState& before = step.parent->target;
  const std::uint32_t filled = before.filled() | option.mask;
  const std::size_t end = before.length + lowest_bit(~std::uint64_t{filled});
  const bool ends_sentence = !option.mask && step.match->options.empty();
  step.is_last &= end > prefix_.next() || ends_sentence;
  if (!step.fits()) return;
  step.score -= cost;
  future = step.is_last ? 0 : future + option.forward[bank::kMonotone];
  Stack& stack = step.is_last ? stacks_.back() : stacks_[std::min(end, stacks_.size() - 1)];
  const double estimate =
      step.score + option.estimate + option.backward[step.orientation] + NGrams::estimate(before);
  if (!stack.admits(estimate + future + pruning_.ngram_slack, Segment{0, filled}.has_gap())) return;

  Hypothesis next = steps_.take(step);
  next.priority = next.score + NGrams::estimate(next.target) + future;
  next.key = hash_combine(steps_.key_of(next), next_word(next));
  stack.add(next);
}

bool PrefixSearch::agrees(const Option& option, std::size_t position) const {
  for (std::uint32_t rest = option.mask; rest; rest &= rest - 1) {
    const int offset = lowest_bit(rest);
    if (position + offset > prefix_.next()) break;
    const Span<const WordId> words = prefix_.allowed_at(position + offset);
    if (!words.empty() && !std::binary_search(words.begin(), words.end(), option.words[offset]))
      return false;
  }
  return true;
}

// The word that stands right after the prefix, or kSentenceEnd if none does.
WordId PrefixSearch::next_word(const Hypothesis& hypothesis) const {
  const auto reaches = [&](const TargetState& target) {
    return target.length + std::size_t(bit_width(target.filled())) > prefix_.next();
  };
  for (const Hypothesis* step = &hypothesis; reaches(step->target); step = step->parent) {
    const std::size_t offset = prefix_.next() - step->parent->target.length;
    if (offset < kMaxSpan && step->option->mask >> offset & 1) return step->option->words[offset];
  }
  return kSentenceEnd;
}

std::vector<Continuation> PrefixSearch::continuations() {
  std::vector<Continuation> found;
  const std::vector<Hypothesis*>& survivors = stacks_.back().survivors();
  for (const Hypothesis* hypothesis : survivors) {
    const WordId word = next_word(*hypothesis);
    auto same = std::find_if(found.begin(), found.end(),
                             [&](const auto& each) { return each.word == word; });
    if (same == found.end()) same = found.insert(same, {word, 0, {}});
    same->mass += std::exp((hypothesis->priority - survivors[0]->priority) / prefix_.temperature);
    same->hypotheses.push_back(*hypothesis);
  }
  std::stable_sort(found.begin(), found.end(),
                   [](const auto& a, const auto& b) { return a.mass > b.mass; });
  return found;
}

}  // namespace gapsmt::decoder
