// Translation options: bi-segments with all that can be scored before they are laid down.
#pragma once

#include "gapsmt/decoder/step/option_cache.hpp"
#include "gapsmt/decoder/step/runs.hpp"

namespace gapsmt::decoder {

// An option's `entry` is where its target stands in the bank's text, or else one of these.
constexpr std::uint32_t kCopied = 0xffffffff, kForced = 0xfffffffe, kLastResort = 0xfffffffd;
constexpr std::uint32_t kTemplate = 0xfffffff5, kMostJoiners = 6;  // plus its joiner's index
constexpr std::uint32_t kGuessed = 0xff000000;  // the low bytes name the guess: see guesses.hpp

// The options that are kept from one sentence to the next take about this much memory.
constexpr std::size_t kMaxStoredBytes = 160 << 20;

struct Option {
  float score;     // of the features that need no context
  float estimate;  // adds the runs' estimates
  std::uint32_t mask;
  std::uint32_t entry;
  std::array<float, kOrientations> backward, forward;
  std::uint64_t forward_hash;
  Run head;
  Span<const Run> later_runs;
  const WordId* words;  // this and the rest are those of bank::Entry
  const float* scores;  // null if it is forced, or spelt out by a guess
  const float* orientations;
  std::uint32_t count;
  float word_choice, template_order;  // these depend on its place: see context.hpp

  // What it is expected to add to a translation in source order.
  float monotone_estimate() const {
    return estimate + backward[bank::kMonotone] + forward[bank::kMonotone];
  }
};

inline WordId token_of(const Stream& stream, const Option& option, int offset) {
  const WordId word = option.words[offset];
  return option.entry < kGuessed ? stream.token_at(option.entry + offset, word)
                                 : stream.token_of_word(word);
}

// Makes options, best first, and keeps those of the bank from one sentence to the next.
class OptionStore {
 public:
  explicit OptionStore(const Model& model, OptionCache* shared = nullptr);

  // Call between sentences: it may drop all options, unless they are shared.
  void trim();
  std::size_t bytes_in_use() const {
    return options_.bytes_in_use() + runs_.bytes_in_use() + reader_->bytes_in_use();
  }

  bank::Reader& reader() { return *reader_; }

  Span<const Option> of_source(bank::Prefix source, int source_gaps);
  Span<const Option> of_entries(Span<const bank::Entry> entries);  // that are not the bank's
  Span<const Option> copy_of(const WordId* word);
  Span<const Option> of_forced(Span<const Forced> forced, Span<const WordId> words);

 private:
  Span<const Option> make_options(Span<const bank::Entry> entries, int source_gaps);
  void add_draft(const bank::Entry& entry, int source_gaps);
  void add_uncounted(std::uint32_t kind, Span<const WordId> words, Segment target);
  void estimate_drafts();
  void add_orientations(Option& option) const;
  Span<const Option> keep_best();

  const Model& model_;
  std::unique_ptr<bank::Reader> reader_;
  OptionCache own_cache_;
  OptionCache& cache_;
  // For each column of orientations, its weight in each step: backward, and then forward.
  std::vector<std::array<float, 2 * kOrientations>> orientation_weights_;
  std::vector<Option> drafts_;
  std::vector<Span<const Run>> runs_of_drafts_;
  std::vector<std::pair<float, std::size_t>> ranks_;
  Arena<Option> options_;
  RunStore runs_;
};

// Calls `add(feature, value)` for each feature of an option that needs no context.
template <typename Add>
void for_each_own_feature(const Model& model, const Option& option, int source_gaps, Add add) {
  const Segment target{0, option.mask};
  add(kWords, target.word_count());
  add(kSegments, 1);
  add(kSourceGaps, source_gaps);
  add(kTargetGaps, target.gap_count());
  add(kCopies, option.entry == kCopied || option.entry == kLastResort);
  add(kWordChoice, option.word_choice);
  add(kTemplateOrder, option.template_order);
  add(kTemplates, option.entry - kTemplate < kMostJoiners);
  for (std::size_t i = 0; option.scores && i < model.bank.copy_scores.size(); ++i) {
    add(model.first_score() + i, option.scores[i]);
  }
}

}  // namespace gapsmt::decoder
