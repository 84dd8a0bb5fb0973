// All that is known of a sentence before the search: where the bank matches it, and what its
// uncovered parts are expected to score.
#pragma once

#include "gapsmt/decoder/step/context.hpp"
#include "gapsmt/decoder/step/guesses.hpp"
#include "gapsmt/decoder/step/source.hpp"

namespace gapsmt::decoder {

struct Match {
  Placement place;
  int word_count;
  int gap_count;
  Span<const Option> options;    // best first; never empty
  const Guess* guess = nullptr;  // that one of its words was taken for
  float swap_odds = 0;           // with the word before it, by the templates

  // What taking it adds to kTemplateOrder. A swap is scored by the first of its two steps.
  float template_order(const SourceState& source) const {
    return source.coverage.covers_all(place.start - 1, place.start) ? 0 : swap_odds;
  }
};

// What a word's best option gains over a monotone step with each orientation, into it and out.
struct Turns {
  std::array<float, kOrientations> backward, forward;
};

class Chart {
 public:
  explicit Chart(const Model& model, OptionCache* shared = nullptr)
      : model_(model), store_(model, shared), guessed_(model, store_) {
    if (model.context) context_.emplace(model, store_);
  }

  std::size_t bytes_in_use() const { return store_.bytes_in_use(); }

  // `widest_limit` is for a search that goes beyond the model's distortion limit.
  void fill(const Input& input, int widest_limit = 0);

  int length() const { return static_cast<int>(input_.words.size()); }
  const std::vector<Match>& matches() const { return matches_; }

  // Shortest first. Some match always covers the first uncovered word and has a gap-free target.
  Span<const Match> matches_at(int start) const {
    return {matches_.data() + first_match_[start], first_match_[start + 1] - first_match_[start]};
  }

  // No segment may reach this position while `position` is uncovered.
  int wall_after(int position) const { return walls_[position]; }

  const Turns& turns_at(int position) const { return turns_[position]; }

  // The future cost: the sum, over the runs of uncovered words, of their best tiling by options.
  double future(Coverage coverage) const {
    double sum = 0;
    int position = coverage.first;
    for (std::uint64_t rest = coverage.beyond; rest;) {
      const int open = lowest_bit(rest);
      sum += spans_[position * widths_ + open];
      rest >>= open;
      const int covered = lowest_bit(~rest);
      rest >>= covered;
      position += open + covered;
    }
    return sum + tails_[position];
  }

 private:
  struct Prefix {
    bank::Prefix node;
    std::uint32_t mask;
    int end;
    int gaps;
    const Guess* guess;
  };

  Span<const Guess> guesses_at(int position) const {
    return input_.guesses.slice(first_guess_[position], first_guess_[position + 1]);
  }

  void mark_constraints();
  void add_forced(int start);
  void add_bank_matches(int start);
  void extend_by_word(int start, Prefix prefix);
  void visit(int start, Prefix prefix);
  void extend_by_gap(int start, Prefix prefix);
  void add_match(int start, std::uint32_t mask, int gaps, Span<const Option> options,
                 const Guess* guess = nullptr);
  void estimate_turns();
  void estimate_spans(int widest);
  float estimate_with_gaps(const Match& match) const;

  const Model& model_;
  OptionStore store_;
  GuessedOptions guessed_;
  std::optional<ContextOptions> context_;
  Input input_;
  std::vector<Match> matches_;
  std::vector<std::size_t> first_match_, first_guess_;
  std::vector<int> walls_;
  std::vector<std::uint8_t> is_forced_;
  std::size_t next_forced_ = 0;
  std::vector<Turns> turns_;
  std::size_t widths_ = 0;
  std::vector<float> spans_;   // [start * widths_ + width]
  std::vector<double> tails_;  // from each position to the end
};

}  // namespace gapsmt::decoder
