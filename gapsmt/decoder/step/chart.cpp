#include "gapsmt/decoder/step/chart.hpp"

#include <limits>
#include <numeric>

namespace gapsmt::decoder {
namespace {

constexpr float kImpossible = -std::numeric_limits<float>::infinity();

bool is_gap_free(const Option& option) { return option.later_runs.empty(); }

bool translates_one_word(const Match& match) {
  return match.place.mask == 1 &&
         std::any_of(match.options.begin(), match.options.end(), is_gap_free);
}

}  // namespace

void Chart::fill(const Input& input, int widest_limit) {
  store_.trim();
  guessed_.reset();
  if (context_) context_->start(input);
  input_ = input;
  mark_constraints();
  matches_.clear();
  first_match_.assign(1, 0);
  for (int start = 0; start < length(); ++start) {
    is_forced_[start] ? add_forced(start) : add_bank_matches(start);
    std::sort(matches_.begin() + first_match_.back(), matches_.end(),
              [](const Match& a, const Match& b) {
                if (a.place.mask != b.place.mask) return a.place.mask < b.place.mask;
                return a.options[0].entry < b.options[0].entry;
              });
    first_match_.push_back(matches_.size());
  }
  estimate_turns();
  estimate_spans(std::max(model_.distortion_limit, widest_limit));
}

void Chart::mark_constraints() {
  walls_.assign(length() + 1, length());
  for (int position = length() - 2; position >= 0; --position) {
    walls_[position] = input_.walls[position + 1] ? position + 1 : walls_[position + 1];
  }
  is_forced_.assign(length(), false);
  for (const Forced& forced : input_.forced) {
    forced.source.for_each_position([&](auto at) { is_forced_.at(at - input_.offset) = true; });
  }
  next_forced_ = 0;
  first_guess_.assign(length() + 1, 0);
  for (const Guess& guess : input_.guesses) ++first_guess_.at(guess.position - input_.offset + 1);
  std::partial_sum(first_guess_.begin(), first_guess_.end(), first_guess_.begin());
}

void Chart::add_forced(int start) {
  const std::size_t first = next_forced_;
  while (next_forced_ < input_.forced.size() &&
         input_.forced[next_forced_].source.start == input_.offset + start) {
    ++next_forced_;
  }
  if (first == next_forced_) return;
  add_match(start, input_.forced[first].source.mask, 0,
            store_.of_forced(input_.forced.slice(first, next_forced_), input_.forced_words));
}

void Chart::add_bank_matches(int start) {
  const std::size_t first = matches_.size();
  extend_by_word(start, {bank::kEmptyPrefix, 0, start, 0, nullptr});
  for (const Guess& guess : guesses_at(start)) {
    if (guess.kind != Guess::kForm) add_match(start, 1, 0, guessed_.of(guess), &guess);
  }
  if (std::none_of(matches_.begin() + first, matches_.end(), translates_one_word)) {
    add_match(start, 1, 0, store_.copy_of(&input_.copies[start]));
  }
}

// `prefix` ends with a word.
void Chart::visit(int start, Prefix prefix) {
  if (prefix.node == bank::kNoPrefix) return;
  Span<const Option> options = store_.of_source(prefix.node, prefix.gaps);
  const Segment source{static_cast<bank::Position>(start), prefix.mask};
  if (context_) options = context_->placed(options, source, prefix.guess);
  add_match(start, prefix.mask, prefix.gaps, options, prefix.guess);
  if (model_.has_templates() && prefix.mask == 1 && !prefix.guess) {
    add_match(start, 1, 0, context_->from_templates(options, start));
  }
  extend_by_word(start, prefix);
  extend_by_gap(start, prefix);
}

// One word of a segment may be taken for a known form.
void Chart::extend_by_word(int start, Prefix prefix) {
  const int position = prefix.end;
  if (position >= std::min(walls_[start], start + kMaxSpan) || is_forced_[position]) return;
  const auto extend = [&](WordId word, const Guess* guess) {
    visit(start, {store_.reader().extend(prefix.node, word), prefix.mask | 1u << (position - start),
                  position + 1, prefix.gaps, guess});
  };
  extend(input_.words[position], prefix.guess);
  if (prefix.guess) return;
  for (const Guess& guess : guesses_at(position)) {
    if (guess.kind == Guess::kForm) extend(guess.words[0], &guess);
  }
}

void Chart::extend_by_gap(int start, Prefix prefix) {
  if (prefix.gaps >= model_.max_gaps) return;
  const bank::Prefix node = store_.reader().extend(prefix.node, kGap);
  if (node == bank::kNoPrefix) return;
  for (int width = 1; width <= model_.bank.gap_width; ++width) {
    const Prefix longer{node, prefix.mask, prefix.end + width, prefix.gaps + 1, prefix.guess};
    if (longer.end >= start + kMaxSpan) return;
    extend_by_word(start, longer);
    extend_by_gap(start, longer);
  }
}

void Chart::add_match(int start, std::uint32_t mask, int gaps, Span<const Option> options,
                      const Guess* guess) {
  if (options.empty()) return;
  if (guess) {
    const int position = static_cast<int>(guess->position - input_.offset);
    const auto rank = static_cast<int>(guess - guesses_at(position).begin());
    options = guessed_.charged(options, *guess, position - start, rank);
  }
  const Placement place{start, start + bit_width(mask), start + lowest_bit(~std::uint64_t{mask}),
                        mask};
  const float swap_odds = context_ ? context_->swap_odds(start) : 0;
  matches_.push_back({place, count_bits(mask), gaps, options, guess, swap_odds});
}

void Chart::estimate_turns() {
  turns_.assign(length() + 1, {});
  for (int position = 0; position < length(); ++position) {
    if (matches_at(position).empty()) continue;  // it is inside a forced segment
    const Option& best = matches_at(position)[0].options[0];
    for (int way = 0; way < kOrientations; ++way) {
      turns_[position].backward[way] = best.backward[way] - best.backward[bank::kMonotone];
      turns_[position].forward[way] = best.forward[way] - best.forward[bank::kMonotone];
    }
  }
}

// Only spans that can lie between covered words are needed, so the cost is linear in the length.
void Chart::estimate_spans(int widest) {
  for (const Match& match : matches_)
    widest = std::max(widest, match.place.end - match.place.start);
  widths_ = std::min(widest, length()) + 1;
  spans_.assign((length() + 1) * widths_, kImpossible);
  tails_.assign(length() + 1, kImpossible);
  spans_[length() * widths_] = tails_[length()] = 0;

  // A forced segment is shared out among its words, since a span may hold only some of them.
  std::vector<float> shares(input_.forced.empty() ? 0 : length());
  for (const Match& match : matches_) {
    if (!is_forced_[match.place.start]) continue;
    Segment{static_cast<bank::Position>(match.place.start), match.place.mask}.for_each_position(
        [&](auto at) { shares[at] = match.options[0].monotone_estimate() / match.word_count; });
  }

  for (int start = length() - 1; start >= 0; --start) {
    float* row = &spans_[start * widths_];
    row[0] = 0;
    const auto tile = [&](int end, float value) {
      tails_[start] = std::max(tails_[start], value + tails_[end]);
      const float* rest = &spans_[end * widths_];
      for (std::size_t width = end - start; width < widths_; ++width) {
        row[width] = std::max(row[width], value + *rest++);
      }
    };
    if (is_forced_[start]) {
      tile(start + 1, shares[start]);
    } else {
      for (const Match& match : matches_at(start)) tile(match.place.end, estimate_with_gaps(match));
    }
  }
}

// The best option of a match, and the best tiling of each of its source gaps.
float Chart::estimate_with_gaps(const Match& match) const {
  float sum = match.options[0].monotone_estimate();
  int position = match.place.head_end;
  for (std::uint64_t rest = std::uint64_t{match.place.mask} >> (position - match.place.start);
       rest;) {
    const int open = lowest_bit(rest), covered = lowest_bit(~(rest >> open));
    sum += spans_[position * widths_ + open];
    rest >>= open + covered;
    position += open + covered;
  }
  return sum;
}

}  // namespace gapsmt::decoder
