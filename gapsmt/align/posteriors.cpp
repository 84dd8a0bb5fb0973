#include "gapsmt/align/posteriors.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gapsmt::align {
namespace {

// Sets up the walk of `steps` over `positions`, but for its emissions.
void prepare(Trellis& trellis, const Tokens& steps, const Side& step_side, const Tokens& positions,
             const Side& position_side) {
  trellis.reset(steps.size(), positions.size());
  for (int step = 0; step < steps.size(); ++step) {
    trellis.nulls[step] = step_side.null_odds.at(steps.words[step]);
  }
  trellis.jump_rows[0] = position_side.jump_rows.at(kSentenceStart);
  for (int word = 0; word < positions.size(); ++word) {
    trellis.jump_rows[word + 1] = position_side.jump_rows.at(positions.words[word]);
  }
}

// IBM-1, with the pull toward the diagonal of Dyer, Chahuneau and Smith (2013): the prior of a
// position is in proportion to exp(-tension |its place - the step's place|), places being 0 to 1.
void find_ibm1_posteriors(float tension, Trellis& trellis) {
  const auto rise = [&](int index, int length) {
    return std::exp(tension * (static_cast<float>(index) + 0.5f) / static_cast<float>(length));
  };
  const int words = trellis.words(), size = padded(words + 2);
  std::vector<float> rises(size), falls(size);
  for (int word = 0; word < words; ++word) {
    rises[word + 1] = rise(word, words);
    falls[word + 1] = 1 / rises[word + 1];
  }
  for (int step = 0; step < trellis.steps(); ++step) {
    const float up = rise(step, trellis.steps()), down = 1 / up;
    const float* emissions = trellis.emissions[step];
    float* row = trellis.posteriors[step];
    for_each_cell(size, [&](auto i) { row[i] = std::min(rises[i] * down, falls[i] * up); });
    const float scale = 1 / (dot(row, emissions, size) + trellis.nulls[step] * sum(row, size));
    for_each_cell(size, [=](auto i) { row[i] *= emissions[i] * scale; });
  }
}

}  // namespace

void Tokens::assign(Sentence sentence, const Side& side) {
  words.clear();
  stems.clear();
  for (const WordId word : sentence) {
    words.push_back(static_cast<std::size_t>(word) < side.stems.size() ? word : kUnknown);
    stems.push_back(side.stems.at(words.back()));
  }
}

bool Posteriors::compute(Sentence source, Sentence target) {
  return compute(source, target, {}, {});
}

bool Posteriors::compute(Sentence source, Sentence target, Span<Jumps> over_source,
                         Span<Jumps> over_target) {
  if (source.empty() || target.empty()) return false;
  if (std::max(source.size(), target.size()) > kMaxLength) return false;
  source_.assign(source, parameters_.source);
  target_.assign(target, parameters_.target);
  set_emissions();
  solve(parameters_.source, forward_, over_source);
  solve(parameters_.target, backward_, over_target);
  return true;
}

void Posteriors::set_emissions() {
  prepare(forward_, target_, parameters_.target, source_, parameters_.source);
  prepare(backward_, source_, parameters_.source, target_, parameters_.target);
  const int rows = source_.size(), columns = target_.size();
  by_source_.reset(rows, columns);
  for (int i = 0; i < rows; ++i) {
    std::fill_n(by_source_[i], columns, 1.0f);
    std::fill_n(backward_.emissions[i] + 1, columns, 1.0f);
  }
  refine_emissions(parameters_.stems, source_.stems, target_.stems);
  refine_emissions(parameters_.words, source_.words, target_.words);
  if (parameters_.by_position.table.size() > 0) {
    std::vector<WordId> positions(std::max(rows, columns));
    std::iota(positions.begin(), positions.end(), 0);
    refine_emissions(parameters_.by_position, positions, positions);
  }
  for (int j = 0; j < columns; ++j) {
    float* forward = forward_.emissions[j] + 1;
    for (int i = 0; i < rows; ++i) forward[i] = by_source_[i][j];
  }
}

// One look-up serves both directions.
void Posteriors::refine_emissions(const Lexicon& lexicon, const std::vector<WordId>& source,
                                  const std::vector<WordId>& target) {
  if (lexicon.table.size() == 0) return;
  const int rows = source_.size(), columns = target_.size();
  float target_backoff[padded(kMaxLength)];
  keys_.clear();
  for (int j = 0; j < columns; ++j) {
    keys_.emplace_back(target[j]);
    target_backoff[j] = lexicon.target_backoff.at(target[j]);
  }
  std::fill(target_backoff + columns, target_backoff + padded(columns), 0.0f);
  associations_.reset(rows, columns);
  for (int i = 0; i < rows; ++i) {
    const Span<const Entry> row = lexicon.table[source[i]];
    float* associations = associations_[i];
    for (int j = 0; j < columns; ++j) associations[j] = look_up(row, keys_[j]);
  }
  for (int i = 0; i < rows; ++i) {
    const float *associations = associations_[i],
                source_backoff = lexicon.source_backoff.at(source[i]);
    float *forward = by_source_[i], *backward = backward_.emissions[i] + 1;
    for_each_cell(padded(columns), [&](auto j) {
      forward[j] = associations[j] + source_backoff * forward[j];
      backward[j] = associations[j] + target_backoff[j] * backward[j];
    });
  }
}

void Posteriors::solve(const Side& side, Trellis& trellis, Span<Jumps> jump_counts) {
  if (side.jumps.empty()) return find_ibm1_posteriors(parameters_.tension, trellis);
  hmm_.find_posteriors(side.jumps, trellis);
  if (!jump_counts.empty()) hmm_.count_jumps(trellis, jump_counts);
}

}  // namespace gapsmt::align
