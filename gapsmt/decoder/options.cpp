#include "gapsmt/decoder/options.hpp"

#include <cmath>
#include <cstring>
#include <utility>

namespace gapsmt::decoder {
namespace {

constexpr std::size_t kMaxStoredBytes = 48 << 20;

// Scores are sorted and compared all through the search, which a NaN would derail.
float finite(double score) {
  if (!(std::abs(score) < 1e30)) throw std::out_of_range("a score is not a finite number");
  return static_cast<float>(score);
}

}  // namespace

void OptionStore::trim() {
  if (options_.bytes_in_use() + cells_.bytes_in_use() < kMaxStoredBytes) return;
  of_nodes_.clear();
  options_.reset();
  runs_.reset();
  cells_.reset();
}

Span<const Option> OptionStore::of_node(std::uint32_t index, int source_gaps) {
  if (const auto stored = of_nodes_.find(index); stored != of_nodes_.end()) return stored->second;
  const Bank& bank = model_.bank;
  const Node& node = bank.nodes[index];
  const std::size_t first = node.first_entry;
  const Span<const Entry> entries = bank.entries.slice(first, first + node.entry_count);
  for (const Entry& entry : entries) prefetch(&bank.words.at(entry.target.start));
  drafts_.clear();
  for (std::uint32_t i = 0; i < entries.size(); ++i) {
    if (entries[i].target.gap_count() > model_.max_gaps) continue;
    drafts_.push_back(make(node.first_entry + i, bank.words, entries[i].target, source_gaps));
  }
  return of_nodes_[index] = keep_best();
}

Span<const Option> OptionStore::copy_of(const WordId* word) {
  drafts_.assign(1, make(kCopied, {word, 1}, {0, 1}, 0));
  return keep_best();
}

Span<const Option> OptionStore::of_forced(Span<const Forced> forced, Span<const WordId> words) {
  const Span<Option> options = options_.take(forced.size());
  for (std::size_t i = 0; i < forced.size(); ++i) {
    options[i] = make(forced[i].is_last_resort ? kLastResort : kForced, words, forced[i].target, 0);
    add_orientations(options[i]);
  }
  return {options.begin(), options.size()};
}

Option OptionStore::make(std::uint32_t entry, Span<const WordId> words, Segment target,
                         int source_gaps) {
  if (target.mask != 0 && !(target.mask & 1)) throw std::out_of_range("a target starts with a gap");
  Option option{};
  option.entry = entry;
  option.mask = target.mask;
  option.words = words.slice(target.start, std::size_t{target.start} + target.span()).begin();
  double score = 0;
  for_each_own_feature(model_, option, source_gaps, [&](std::size_t feature, double value) {
    score += model_.weights[feature] * value;
  });
  option.score = finite(score);

  const std::uint64_t mask = target.mask;
  option.head = make_run(option, target.start, 0, lowest_bit(~mask));
  score += option.head.estimate;
  std::uint64_t starts = mask & ~(mask << 1) & ~std::uint64_t{1};
  const Span<Run> later_runs = runs_.take(count_bits(starts));
  for (Run& run : later_runs) {
    const int offset = lowest_bit(starts);
    run = make_run(option, target.start, offset, lowest_bit(~(mask >> offset)));
    score += run.estimate;
    starts &= starts - 1;
  }
  option.later_runs = {later_runs.begin(), later_runs.size()};
  option.estimate = finite(score);
  return option;
}

Run OptionStore::make_run(const Option& option, bank::Position start, int offset, int length) {
  const Span<Cell> cells = cells_.take(model_.streams.size() * length);
  Run run{cells.begin(), offset, length, 0};
  for (std::size_t index = 0; index < model_.streams.size(); ++index) {
    const Stream& stream = model_.streams[index];
    const auto weight = static_cast<float>(model_.stream_weight(index));
    Cell* row = cells.begin() + index * length;
    lm::State state = lm::kEmptyContext;
    for (int i = 0; i < length; ++i) {
      const WordId word = option.words[offset + i];
      const WordId token = option.entry < kLastResort ? stream.token_at(start + offset + i, word)
                                                      : stream.token_of_word(word);
      const lm::Step step = stream.automaton.step(state, token);
      state = step.next;
      row[i] = {token, state, weight * step.score};
    }
    float rest = 0;
    for (int i = length - 1; i >= 0; --i) rest += std::exchange(row[i].rest, rest);
    run.estimate += rest;
  }
  return run;
}

void OptionStore::add_orientations(Option& option) const {
  const Span<const float> scores = orientations_of(model_.bank, option);
  for (std::size_t column = 0; column < scores.size(); ++column) {
    const float score =
        finite(model_.weights[model_.first_orientation() + column] * scores[column]);
    const Segment steps{0, model_.bank.triggers[column] & ((1u << 2 * kOrientations) - 1)};
    steps.for_each_position([&](std::uint32_t step) {
      (step < kOrientations ? option.backward[step] : option.forward[step - kOrientations]) +=
          score;
    });
  }
  for (const float score : option.forward) {
    std::uint32_t bits;
    std::memcpy(&bits, &score, sizeof bits);
    option.forward_hash = hash_combine(option.forward_hash, bits);
  }
}

// Like Moses's table limit, the cut ignores orientations.
Span<const Option> OptionStore::keep_best() {
  if (drafts_.size() > model_.max_options) {
    std::nth_element(drafts_.begin(), drafts_.begin() + model_.max_options, drafts_.end(),
                     [](const Option& a, const Option& b) {
                       return a.estimate != b.estimate ? a.estimate > b.estimate
                                                       : a.entry < b.entry;
                     });
    drafts_.resize(model_.max_options);
  }
  std::vector<std::pair<float, std::uint32_t>> ranks;
  for (Option& option : drafts_) {
    add_orientations(option);
    ranks.emplace_back(-option.outlook(), static_cast<std::uint32_t>(ranks.size()));
  }
  std::sort(ranks.begin(), ranks.end(), [&](const auto& a, const auto& b) {
    return a.first != b.first ? a.first < b.first
                              : drafts_[a.second].entry < drafts_[b.second].entry;
  });
  const Span<Option> options = options_.take(drafts_.size());
  for (std::size_t i = 0; i < ranks.size(); ++i) options[i] = drafts_[ranks[i].second];
  return {options.begin(), options.size()};
}

}  // namespace gapsmt::decoder
