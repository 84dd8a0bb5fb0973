#include "gapsmt/decoder/step/options.hpp"

#include <cmath>
#include <cstring>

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
  const bool was_cut_short = !drafts_.empty();  // by an exception
  if (!was_cut_short && options_.bytes_in_use() + runs_.bytes_in_use() < kMaxStoredBytes) return;
  drafts_.clear();
  runs_of_drafts_.clear();
  of_nodes_.clear();
  options_.reset();
  runs_.reset();
}

Span<const Option> OptionStore::of_node(std::uint32_t index, int source_gaps) {
  if (const auto stored = of_nodes_.find(index); stored != of_nodes_.end()) return stored->second;
  const Bank& bank = model_.bank;
  const Node& node = bank.nodes[index];
  const std::size_t first = node.first_entry;
  const Span<const Entry> entries = bank.entries.slice(first, first + node.entry_count);
  for (const Entry& entry : entries) prefetch_parts(entry);
  for (std::uint32_t i = 0; i < entries.size(); ++i) {
    if (entries[i].target.gap_count() > model_.max_gaps) continue;
    add_draft(node.first_entry + i, bank.words, entries[i].target, source_gaps);
  }
  return of_nodes_[index] = keep_best();
}

Span<const Option> OptionStore::copy_of(const WordId* word) {
  add_draft(kCopied, {word, 1}, {0, 1}, 0);
  return keep_best();
}

Span<const Option> OptionStore::of_forced(Span<const Forced> forced, Span<const WordId> words) {
  for (const Forced& each : forced) {
    add_draft(each.is_last_resort ? kLastResort : kForced, words, each.target, 0);
  }
  estimate_drafts();
  const Span<Option> options = options_.take(drafts_.size());
  std::copy(drafts_.begin(), drafts_.end(), options.begin());
  drafts_.clear();
  for (Option& option : options) add_orientations(option);
  return {options.begin(), options.size()};
}

void OptionStore::prefetch_parts(const Entry& entry) const {
  prefetch(&model_.bank.words.at(entry.target.start));
  prefetch(model_.bank.orientations_of(entry.orientation_row).begin());
  for (const Stream& stream : model_.streams) {
    if (!stream.by_position.empty()) prefetch(&stream.by_position.at(entry.target.start));
  }
}

void OptionStore::add_draft(std::uint32_t entry, Span<const WordId> words, Segment target,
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
  drafts_.push_back(option);
  runs_of_drafts_.push_back(runs_.add(target.mask, [&](const Stream& stream, int offset) {
    const WordId word = option.words[offset];
    return entry < kLastResort ? stream.token_at(target.start + offset, word)
                               : stream.token_of_word(word);
  }));
}

void OptionStore::estimate_drafts() {
  runs_.score();
  for (std::size_t i = 0; i < drafts_.size(); ++i) {
    Option& option = drafts_[i];
    const Span<const Run> runs = runs_of_drafts_[i];
    option.head = runs[0];
    option.later_runs = runs.slice(1, runs.size());
    double estimate = option.score;
    for (const Run& run : runs) estimate += run.estimate;
    option.estimate = finite(estimate);
  }
  runs_of_drafts_.clear();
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
  estimate_drafts();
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
    ranks.emplace_back(-option.monotone_estimate(), static_cast<std::uint32_t>(ranks.size()));
  }
  std::sort(ranks.begin(), ranks.end(), [&](const auto& a, const auto& b) {
    return a.first != b.first ? a.first < b.first
                              : drafts_[a.second].entry < drafts_[b.second].entry;
  });
  const Span<Option> options = options_.take(drafts_.size());
  for (std::size_t i = 0; i < ranks.size(); ++i) options[i] = drafts_[ranks[i].second];
  drafts_.clear();
  return {options.begin(), options.size()};
}

}  // namespace gapsmt::decoder
