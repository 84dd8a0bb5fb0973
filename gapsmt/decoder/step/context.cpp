#include "gapsmt/decoder/step/context.hpp"

#include <cmath>

namespace gapsmt::decoder {
namespace {

using context::kOutcomes;
using context::Logits;
using memory::IndexedText;

constexpr std::size_t kMaxOutcomeBytes = 4 << 20;
constexpr std::uint8_t kNotInCorpus = 0xff;

// A template with a word of its own makes bi-segments where its probability is above this, from
// this many options.
constexpr float kLeastProbability = 0.2f;
constexpr std::size_t kMostJoined = 3;

void subtract_highest(Logits& logits) {
  const float highest = *std::max_element(logits.begin(), logits.end());
  for (float& each : logits) each -= highest;
}

}  // namespace

void ContextOptions::start(const Input& input) {
  input_ = input;
  options_.reset();
  words_.reset();
  if (outcomes_.bytes_in_use() > kMaxOutcomeBytes) {
    of_sources_.clear();
    outcomes_.reset();
  }
  context_.choice.predict(input.words, choices_);
  for (Logits& word : choices_) subtract_highest(word);
  orders_.assign(input.words.size(), {});
  if (context_.templates) predict_templates();
}

void ContextOptions::predict_templates() {
  std::array<bool, kOutcomes> is_swap{false, true};
  for (std::size_t i = 0; i < context_.joiners.size(); ++i) {
    is_swap.at(kOrders + i) = context_.joiners[i].is_swap;
  }
  context_.templates->predict(input_.words, templates_);
  for (std::size_t at = 0; at + 1 < templates_.size(); ++at) {
    Logits& each = templates_[at];
    subtract_highest(each);
    std::array<float, kOrders> sums{};
    for (int k = 0; k < kOutcomes; ++k) sums[is_swap[k]] += each[k] = std::exp(each[k]);
    const float odds = std::log(sums[kSwapped] / sums[kKept]);
    for (int k = 0; k < kOutcomes; ++k) {
      each[k] /= sums[kKept] + sums[kSwapped];
      orders_[at][k] = is_swap[k] ? odds : 0;
    }
  }
}

Span<const Option> ContextOptions::placed(Span<const Option> options, Segment source,
                                          const Guess* guess) {
  if (options.empty()) return options;
  const std::size_t span = source.span();
  std::array<WordId, kMaxSpan> words;
  std::uint32_t scored = source.mask;
  std::uint64_t key = options[0].entry;
  for (std::size_t at = 0; at < span; ++at) {
    words[at] = source.mask >> at & 1 ? input_.words[source.start + at] : kGap;
    if (guess && guess->position == input_.offset + source.start + at) {
      words[at] = guess->words[0];
      scored ^= 1u << at;
    }
    key = hash_combine(hash_combine(key, 1), words[at]);
  }
  Outcomes row =
      of_sources_.find_or_add(key >> 1, [&] { return find_outcomes(options, {&words[0], span}); });
  values_.assign(options.size(), {});
  for (Values& values : values_) {
    for (std::size_t at = 0; at < span && row[0] != kNotInCorpus; ++at) {
      if (scored >> at & 1) values.word_choice += choices_[source.start + at][row[at] % kOutcomes];
      if (at + 1 < span) values.template_order += orders_[source.start + at][row[at] / kOutcomes];
    }
    row += span;
  }
  return with_values(options);
}

// A gap has the outcomes of what filled it in the instance. If its width is not the same there, the
// word after it is sought.
ContextOptions::Outcomes ContextOptions::find_outcomes(Span<const Option> options,
                                                       Span<const WordId> words) {
  const Span<std::uint8_t> rows = outcomes_.take(options.size() * words.size());
  std::uint8_t* row = rows.begin();
  for (const Option& option : options) {
    bank::Position position = source_of(option, words), last_word = position;
    row[0] = kNotInCorpus;
    for (std::size_t at = 0; last_word && at < words.size(); ++at, ++position) {
      if (at > 0 && words[at] != kGap && words[at - 1] == kGap && model_.bank.gap_width > 1) {
        for (position = last_word + 2; context_.source.word(position) != words[at];) ++position;
      }
      if (words[at] != kGap) last_word = position;
      const std::size_t within = std::min<std::size_t>(position, context_.outcomes.size() - 1);
      row[at] = static_cast<std::uint8_t>(context_.outcomes.at(within) % (kOutcomes * kOutcomes));
    }
    row += words.size();
  }
  return rows.begin();
}

// Where the instance that gave an option its target has these source words; 0 for a learnt pair.
// Cepts are numbered by their first source words, and only unlinked words come before the lowest.
bank::Position ContextOptions::source_of(const Option& option, Span<const WordId> words) const {
  const IndexedText &source = context_.source, &target = context_.target;
  if (option.entry >= target.tokens.size()) return 0;
  std::uint64_t cept = ~std::uint64_t{0};
  Segment{option.entry, option.mask}.for_each_position([&](auto at) {
    if (const auto own = target.tokens.at(at)[IndexedText::kCept]) cept = std::min(cept, own);
  });
  const bank::Position first = source.starts.at(target.sentence_at(option.entry));
  bank::Position linked = first + static_cast<bank::Position>(cept) - 1;
  while (source.tokens.at(linked)[IndexedText::kCept] != cept) ++linked;
  for (bank::Position before = 0; before < words.size() && first + before <= linked; ++before) {
    std::size_t at = 0;
    while (at < words.size() && source.word(linked - before + at) == words[at]) ++at;
    if (at == words.size() || (at > before && words[at] == kGap)) return linked - before;
  }
  throw std::out_of_range("a bi-segment is not in the corpus");
}

// The word comes before A's translation in "B de A", and before B's in "A de B".
Span<const Option> ContextOptions::from_templates(Span<const Option> options, int position) {
  entries_.clear();
  values_.clear();
  for (std::uint32_t index = 0; index < context_.joiners.size(); ++index) {
    const Joiner joiner = context_.joiners[index];
    const std::size_t first = joiner.is_swap ? position : position - 1;
    if (position == 0 && !joiner.is_swap) continue;
    if (first + 1 == input_.words.size()) continue;
    const float probability = templates_[first][kOrders + index];
    if (probability < kLeastProbability) continue;
    for (const Option& option : options.slice(0, std::min(options.size(), kMostJoined))) {
      const int length = option.head.length;
      if (!option.later_runs.empty() || length == 0 || length == kMaxSpan) continue;
      if (option.words[0] == joiner.word) continue;
      const Span<WordId> words = words_.take(length + 1);
      words[0] = joiner.word;
      std::copy_n(option.words, length, &words[1]);
      const Segment target{kTemplate + index, option.mask << 1 | 1};
      entries_.push_back({target, 0, words.begin(), option.scores, option.orientations});
      values_.push_back({option.word_choice, std::log(probability)});
    }
  }
  if (entries_.empty()) return {};
  const Span<const Option> made = store_.of_entries({entries_.data(), entries_.size()});
  const std::vector<Values> of_entries = std::exchange(values_, {});
  for (const Option& option : made) {
    std::size_t own = 0;
    while (entries_[own].words != option.words) ++own;
    values_.push_back(of_entries[own]);
  }
  return with_values(made);
}

// Copies of the options with `values_`, best first.
Span<const Option> ContextOptions::with_values(Span<const Option> options) {
  const auto score_of = [&](const Values& values) {
    return static_cast<float>(model_.weights[kWordChoice] * values.word_choice +
                              model_.weights[kTemplateOrder] * values.template_order);
  };
  ranks_.clear();
  for (std::size_t i = 0; i < options.size(); ++i) {
    ranks_.emplace_back(-(options[i].monotone_estimate() + score_of(values_[i])), i);
  }
  std::sort(ranks_.begin(), ranks_.end());
  const Span<Option> copies = options_.take(options.size());
  for (std::size_t i = 0; i < copies.size(); ++i) {
    const Values& values = values_[ranks_[i].second];
    Option& copy = copies[i] = options[ranks_[i].second];
    copy.word_choice = values.word_choice;
    copy.template_order = values.template_order;
    copy.score += score_of(values);
    copy.estimate += score_of(values);
  }
  return {copies.begin(), copies.size()};
}

}  // namespace gapsmt::decoder
