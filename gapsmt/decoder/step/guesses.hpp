// The options that guesses give to words that the bank cannot translate.
#pragma once

#include <algorithm>

#include "gapsmt/decoder/step/options.hpp"

namespace gapsmt::decoder {

// Calls `add(feature, value)` for each feature of a guess.
template <typename Add>
void for_each_guess_feature(const Guess& guess, Add add) {
  add(kGuessProbability, guess.log_probability);
  if (guess.kind != Guess::kCopy)
    add(kGuessProbability + std::min(guess.kind, Guess::kCompound), 1);
}

// Makes options that last for one sentence.
class GuessedOptions {
 public:
  GuessedOptions(const Model& model, OptionStore& store) : model_(model), store_(store) {}

  void reset() {
    options_.reset();
    words_.reset();
    scores_.reset();
  }

  // Those of a guess that is not a known form, before `charged`.
  Span<const Option> of(const Guess& guess) {
    entries_.clear();
    if (guess.kind >= Guess::kCompound) {
      const bool is_reversed = guess.kind == Guess::kReversed;
      const std::vector<const Option*> rights = translations(guess.words[!is_reversed]);
      for (const Option* left : translations(guess.words[is_reversed])) {
        for (const Option* right : rights) add_joined(*left, *right);
      }
    } else {
      entries_.push_back(entry(guess.kind == Guess::kCopy ? kCopied : kGuessed, guess.words, 1));
    }
    return store_.of_entries({entries_.data(), entries_.size()});
  }

  // The best of these options, with the guess's score added, and entries that name it: it is the
  // guess of this `rank` for the word at this `offset` in the segment.
  Span<const Option> charged(Span<const Option> options, const Guess& guess, int offset, int rank) {
    float score = 0;
    for_each_guess_feature(guess, [&](std::size_t feature, double value) {
      score += static_cast<float>(model_.weights[feature] * value);
    });
    const Span<Option> copies = options_.take(std::min(options.size(), kMostOptions));
    for (std::uint32_t i = 0; i < copies.size(); ++i) {
      Option& copy = copies[i] = options[i];
      copy.score += score;
      copy.estimate += score;
      if (copy.entry != kCopied) copy.entry = kGuessed | offset << 16 | rank << 8 | i;
    }
    return {copies.begin(), copies.size()};
  }

 private:
  static constexpr std::size_t kMostOptions = 6, kMostOfPart = 4;

  std::vector<const Option*> translations(WordId word) {
    std::vector<const Option*> best;
    const bank::Prefix source = store_.reader().extend(bank::kEmptyPrefix, word);
    if (source == bank::kNoPrefix) return best;
    for (const Option& option : store_.of_source(source, 0)) {
      const bool fits = option.later_runs.empty() && option.head.length <= kMaxSpan / 2;
      if (fits && option.mask && best.size() < kMostOfPart) best.push_back(&option);
    }
    return best;
  }

  void add_joined(const Option& left, const Option& right) {
    const Span<WordId> words = words_.take(left.head.length + right.head.length);
    std::copy_n(right.words, right.head.length,
                std::copy_n(left.words, left.head.length, words.begin()));
    const Span<float> scores = scores_.take(model_.bank.copy_scores.size());
    for (std::size_t i = 0; i < scores.size(); ++i) scores[i] = left.scores[i] + right.scores[i];
    entries_.push_back(entry(kGuessed, words.begin(), static_cast<int>(words.size())));
    entries_.back().scores = scores.begin();
  }

  bank::Entry entry(std::uint32_t kind, const WordId* words, int length) const {
    const Segment target{kind, static_cast<std::uint32_t>(low_bits(length))};
    return {target, 0, words, nullptr, model_.bank.uncounted_orientations.begin()};
  }

  const Model& model_;
  OptionStore& store_;
  std::vector<bank::Entry> entries_;
  Arena<Option> options_;
  Arena<WordId> words_;
  Arena<float> scores_;
};

}  // namespace gapsmt::decoder
