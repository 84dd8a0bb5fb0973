#include "gapsmt/decoder/forced/search.hpp"

namespace gapsmt::decoder {
namespace {

// The beam is seldom full, since few options spell the right words.
constexpr Pruning kPruning{1000, 1, 0, -kWorst, 0, 0, false};

bool spells(const Option& option, Span<const WordId> target, std::size_t position) {
  if (position + bit_width(option.mask) > target.size()) return false;
  for (std::uint32_t rest = option.mask; rest; rest &= rest - 1) {
    if (option.words[lowest_bit(rest)] != target[position + lowest_bit(rest)]) return false;
  }
  return true;
}

}  // namespace

std::vector<Hypothesis*> force(StepModel& steps, const Chart& chart, Span<const WordId> target,
                               Arena<Hypothesis>& arena) {
  std::vector<Stack> stacks(chart.length() + 1, Stack(arena));  // by the number of words covered
  for (Stack& stack : stacks) stack.clear(kPruning);
  stacks[0].add(steps.start());
  for (int covered = 0; covered < chart.length(); ++covered) {
    for (const Hypothesis* parent : stacks[covered].survivors()) {
      steps.for_each_match(parent->source, [&](const Match& match) {
        for (const Option& option : match.options) {
          if (!spells(option, target, parent->target.length)) continue;
          const Step step = steps.step(*parent, match, option);
          if (!step.fits()) continue;
          Hypothesis next = steps.take(step);
          next.key = hash_combine(step.is_last ? 0 : steps.key_of(next), next.target.length);
          next.priority = next.score + steps.future(next.source);
          stacks[next.covered].add(next);
        }
      });
    }
  }
  return stacks.back().survivors();
}

}  // namespace gapsmt::decoder
