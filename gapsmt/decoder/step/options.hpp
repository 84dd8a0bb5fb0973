// Translation options: bi-segments with all that can be scored before they are laid down.
#pragma once

#include <unordered_map>

#include "gapsmt/decoder/step/runs.hpp"

namespace gapsmt::decoder {

// In place of an entry's index, for options that are not in the bank.
constexpr std::uint32_t kCopied = 0xffffffff, kForced = 0xfffffffe, kLastResort = 0xfffffffd;

struct Option {
  float score;     // of the features that need no context
  float estimate;  // adds the runs' estimates
  std::uint32_t mask;
  std::uint32_t entry;
  std::array<float, kOrientations> backward, forward;
  std::uint64_t forward_hash;
  Run head;
  Span<const Run> later_runs;
  const WordId* words;  // the word at offset i is words[i]

  // What it is expected to add to a translation in source order.
  float monotone_estimate() const {
    return estimate + backward[bank::kMonotone] + forward[bank::kMonotone];
  }
};

// Makes options, best first, and keeps those of the bank from one sentence to the next.
class OptionStore {
 public:
  explicit OptionStore(const Model& model) : model_(model), runs_(model) {}

  // Call between sentences: it may drop all options.
  void trim();

  Span<const Option> of_node(std::uint32_t node, int source_gaps);
  Span<const Option> copy_of(const WordId* word);
  Span<const Option> of_forced(Span<const Forced> forced, Span<const WordId> words);

 private:
  void add_draft(std::uint32_t entry, Span<const WordId> words, Segment target, int source_gaps);
  void estimate_drafts();
  void prefetch_parts(const Entry& entry) const;
  void add_orientations(Option& option) const;
  Span<const Option> keep_best();

  const Model& model_;
  std::unordered_map<std::uint32_t, Span<const Option>> of_nodes_;
  std::vector<Option> drafts_;
  std::vector<Span<const Run>> runs_of_drafts_;
  Arena<Option> options_;
  RunStore runs_;
};

// Calls `add(feature, value)` for each feature of an option that needs no context.
template <typename Add>
void for_each_own_feature(const Model& model, const Option& option, int source_gaps, Add add) {
  const Segment target{0, option.mask};
  const bool is_copy = option.entry == kCopied || option.entry == kLastResort;
  add(kWords, target.word_count());
  add(kSegments, 1);
  add(kSourceGaps, source_gaps);
  add(kTargetGaps, target.gap_count());
  add(kCopies, is_copy);
  if (option.entry == kForced) return;
  const auto scores = is_copy ? model.bank.copy_scores : model.bank.scores_of(option.entry);
  for (std::size_t i = 0; i < scores.size(); ++i) add(model.first_score() + i, scores[i]);
}

inline Span<const float> orientations_of(const Bank& bank, const Option& option) {
  return bank.orientations_of(
      option.entry < kLastResort ? bank.entries[option.entry].orientation_row : 0);
}

}  // namespace gapsmt::decoder
