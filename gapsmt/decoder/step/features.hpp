// Hypotheses, and the features that need their state. As in cdec, each has a small interface:
//
//   score     what a step adds, exactly
//   estimate  what the state is expected to add later, which only ranks hypotheses
//   hash      folds into a key all of the state that later scores depend on
//
// The third such feature is NGrams. Those without state are summed in Option::score.
#pragma once

#include "gapsmt/decoder/step/chart.hpp"
#include "gapsmt/decoder/step/ngrams.hpp"

namespace gapsmt::decoder {

struct Hypothesis {
  double score = 0;  // exact
  int covered = 0;   // source words
  SourceState source{};
  TargetState target{};
  const Hypothesis* parent = nullptr;  // null for the empty hypothesis, like `match` and `option`
  const Match* match = nullptr;
  const Option* option = nullptr;

  // These are the search's to set.
  std::uint64_t key = 0;                   // see StepModel::key_of
  double priority = 0;                     // the score with the future cost added
  const Hypothesis* recombined = nullptr;  // a list of the worse ones with the same key
  std::uint64_t family = 0, group = 0;     // see beam/search.hpp
  const Hypothesis *next_leader = nullptr, *next_in_group = nullptr;
};

struct Distortion {
  double weight;

  double score(const SourceState& source, const Placement& next) const {
    return weight * source.jump_to(next.start);
  }
  // Any completion must jump back to the first uncovered word, and later over the covered ones
  // (Moore and Quirk 2007).
  double estimate(const SourceState& source) const {
    return std::min(weight, 0.0) * (source.jump_back() + source.words_to_skip());
  }
  std::uint64_t hash(std::uint64_t key, const SourceState& source) const {
    key =
        hash_combine(hash_combine(key, source.resume), pack(source.coverage.first, source.cursor));
    return hash_combine(key, source.coverage.beyond);
  }
};

// The forward half of the orientation scores. The backward half is the new option's own.
struct Orientations {
  const Chart& chart;
  bool is_in_model;

  static float score(const Hypothesis& parent, Orientation next) {
    return parent.option ? parent.option->forward[next] : 0;
  }
  // The future cost assumes monotone steps, but each jump that is due spoils two orientation
  // scores. The beam knows the first of them. The others are judged by the words on either side.
  double estimate(const SourceState& source) const {
    const Coverage coverage = source.coverage;
    const float back = chart.turns_at(coverage.first).backward[source.likely_exit()];
    if (source.words_to_skip() == 0) return back;
    const int end = coverage.first + lowest_bit(coverage.beyond);
    return back + chart.turns_at(end - 1).forward[bank::kBlockMonotone] +
           chart.turns_at(coverage.open_from(end)).backward[bank::kBlockMonotone];
  }
  std::uint64_t hash(std::uint64_t key, const SourceState& source) const {
    return is_in_model ? hash_combine(key, source.last_start) : key;
  }
  std::uint64_t hash(std::uint64_t key, const Option& last) const {
    return is_in_model ? hash_combine(key, last.forward_hash) : key;
  }
};

}  // namespace gapsmt::decoder
