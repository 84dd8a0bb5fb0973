#include "gapsmt/decoder/step/options.hpp"

#include <cmath>
#include <cstring>

namespace gapsmt::decoder {
namespace {

// Scores are sorted and compared all through the search, which a NaN would derail.
float finite(double score) {
  if (!(std::abs(score) < 1e30)) throw std::out_of_range("a score is not a finite number");
  return static_cast<float>(score);
}

}  // namespace

OptionStore::OptionStore(const Model& model, OptionCache* shared)
    : model_(model),
      reader_(model.bank.open_reader()),
      cache_(shared ? *shared : own_cache_),
      runs_(model) {
  for (std::size_t column = 0; column < model.bank.triggers.size(); ++column) {
    auto& weights = orientation_weights_.emplace_back();
    Segment{0, model.bank.triggers[column] & bank::kAllSteps}.for_each_position([&](auto step) {
      weights[step] = finite(model.weights[model.first_orientation() + column]);
    });
  }
}

void OptionStore::trim() {
  const bool was_cut_short = !drafts_.empty();  // by an exception
  if (&cache_ != &own_cache_ || (!was_cut_short && bytes_in_use() < kMaxStoredBytes)) return;
  drafts_.clear();
  runs_of_drafts_.clear();
  cache_.clear();
  reader_->forget();
  options_.reset();
  runs_.reset();
}

Span<const Option> OptionStore::of_source(bank::Prefix source, int source_gaps) {
  return cache_.find_or_add(reader_->key(source),
                            [&] { return make_options(reader_->entries(source), source_gaps); });
}

Span<const Option> OptionStore::make_options(Span<const bank::Entry> entries, int source_gaps) {
  for (const Stream& stream : model_.streams) {
    if (!stream.is_by_position()) continue;
    for (const bank::Entry& entry : entries) stream.prefetch_token(entry.target.start);
  }
  for (const bank::Entry& entry : entries) {
    if (entry.target.gap_count() <= model_.max_gaps) add_draft(entry, source_gaps);
  }
  return keep_best();
}

Span<const Option> OptionStore::of_entries(Span<const bank::Entry> entries) {
  for (const bank::Entry& entry : entries) add_draft(entry, 0);
  return keep_best();
}

Span<const Option> OptionStore::copy_of(const WordId* word) {
  add_uncounted(kCopied, {word, 1}, {0, 1});
  return keep_best();
}

Span<const Option> OptionStore::of_forced(Span<const Forced> forced, Span<const WordId> words) {
  for (const Forced& each : forced) {
    add_uncounted(each.is_last_resort ? kLastResort : kForced, words, each.target);
  }
  estimate_drafts();
  const Span<Option> options = options_.take(drafts_.size());
  std::copy(drafts_.begin(), drafts_.end(), options.begin());
  drafts_.clear();
  for (Option& option : options) add_orientations(option);
  return {options.begin(), options.size()};
}

void OptionStore::add_uncounted(std::uint32_t kind, Span<const WordId> words, Segment target) {
  add_draft({{kind, target.mask},
             0,
             words.slice(target.start, std::size_t{target.start} + target.span()).begin(),
             kind == kForced ? nullptr : model_.bank.copy_scores.begin(),
             model_.bank.uncounted_orientations.begin()},
            0);
}

void OptionStore::add_draft(const bank::Entry& entry, int source_gaps) {
  const Segment target = entry.target;
  if (target.mask != 0 && !(target.mask & 1)) throw std::out_of_range("a target starts with a gap");
  Option& option = drafts_.emplace_back();
  option.entry = target.start;
  option.mask = target.mask;
  option.words = entry.words;
  option.scores = entry.scores;
  option.orientations = entry.orientations;
  option.count = entry.count;
  double score = 0;
  for_each_own_feature(model_, option, source_gaps, [&](std::size_t feature, double value) {
    score += model_.weights[feature] * value;
  });
  option.score = finite(score);
  runs_of_drafts_.push_back(runs_.add(target.mask, [&](const Stream& stream, int offset) {
    return token_of(stream, option, offset);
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
  std::array<float, 2 * kOrientations> scores{};
  const float* value = option.orientations;
  for (const auto& weights : orientation_weights_) {
    for (std::size_t step = 0; step < scores.size(); ++step) scores[step] += weights[step] * *value;
    ++value;
  }
  for (int step = 0; step < kOrientations; ++step) {
    option.backward[step] = finite(scores[step]);
    option.forward[step] = finite(scores[kOrientations + step]);
  }
  std::array<std::uint64_t, kOrientations / 2> pairs;
  std::memcpy(pairs.data(), &scores[kOrientations], sizeof pairs);
  for (const auto pair : pairs) option.forward_hash = hash_combine(option.forward_hash, pair);
}

// Like Moses's table limit, the cut ignores orientations.
Span<const Option> OptionStore::keep_best() {
  estimate_drafts();
  ranks_.clear();  // ties go to the bank's earlier entry
  for (const Option& option : drafts_) ranks_.emplace_back(-option.estimate, ranks_.size());
  if (ranks_.size() > model_.max_options) {
    std::nth_element(ranks_.begin(), ranks_.begin() + model_.max_options, ranks_.end());
    ranks_.resize(model_.max_options);
  }
  for (auto& [cost, index] : ranks_) {
    add_orientations(drafts_[index]);
    cost = -drafts_[index].monotone_estimate();
  }
  std::sort(ranks_.begin(), ranks_.end());
  const Span<Option> options = options_.take(ranks_.size());
  for (std::size_t i = 0; i < ranks_.size(); ++i) options[i] = drafts_[ranks_[i].second];
  drafts_.clear();
  return {options.begin(), options.size()};
}

}  // namespace gapsmt::decoder
