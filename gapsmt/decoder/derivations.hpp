// Derivations written out: their words, their segments, and their features from scratch.
#pragma once

#include "gapsmt/decoder/beam/nbest.hpp"

namespace gapsmt::decoder {

struct LaidSegment {
  Segment source, target;
  std::uint32_t entry;
};

// The n-best lists of a batch of sentences, in ragged arrays.
class Derivations {
 public:
  std::vector<std::int64_t> list_starts{0}, word_starts{0}, segment_starts{0};
  std::vector<WordId> words;
  std::vector<LaidSegment> segments;
  std::vector<double> features;
  std::vector<double> scores;  // the search's own, of the best in each list

  // Adds a list of the best distinct translations in the search graph behind `complete`.
  void add_list(const Model& model, const Hypothesis& complete, std::size_t nbest = 1);

 private:
  static constexpr std::size_t kRecentSteps = 512;  // that are remembered of each stream
  struct RecentStep {
    lm::State state = 0;
    WordId token = -1;
    lm::Step step{};
  };

  void add(const Model& model, const Path& path);
  void lay_out(const Model& model, const Path& path);
  void score_streams(const Model& model, double* values);
  lm::Step step(const Model& model, std::size_t stream, lm::State state, WordId token);

  NBest paths_;
  std::vector<RecentStep> recent_steps_;
  std::vector<WordId> tokens_;  // of the last derivation: for each word, one for each stream
};

}  // namespace gapsmt::decoder
