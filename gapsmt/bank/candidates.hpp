// Gathering the evidence for the bi-segments of one source: from stored entries, or by extraction
// from the corpus, and then from the learnt pairs.
#pragma once

#include "gapsmt/bank/corpus_search.hpp"
#include "gapsmt/bank/indexed.hpp"

namespace gapsmt::bank {

// A bi-segment before it is scored.
struct Candidate {
  Segment target;  // the learnt pairs' positions follow the corpus's
  std::array<WordId, kMaxSpan> words;
  Evidence evidence;

  std::uint64_t hash() const {
    return hash_target(target.mask, [&](auto at) { return words[at]; });
  }
};

class Candidates {
 public:
  explicit Candidates(const IndexedArrays& bank) : bank_(bank) {}

  const std::vector<Candidate>& all() const { return all_; }

  void read(std::size_t node);
  void extract(CorpusSearch& search, const Places& places);
  // After either of the above. A source without entries may yet stand in `trained` places.
  void add_learnt(CorpusSearch& search, const Places& places, std::size_t trained);

 private:
  // A bi-segment among the learnt pairs. Its counts are sums of the pairs' weights.
  struct LearntGroup {
    const Instance* typical;
    std::size_t instances;
    double count;
    StepCounts<double> steps;
  };

  Candidate& add(const LinkedCorpus& corpus, Segment target, SourceScores source);
  void add_counts(Evidence::Half& half, std::size_t row) const;
  Candidate& add_newcomer(CorpusSearch& search, const Instance& typical);
  void merge(CorpusSearch& search, const LearntGroup& learnt, Candidate& candidate) const;

  const IndexedArrays& bank_;
  Evidence::Half source_;  // its counts, which all the candidates share
  std::vector<Candidate> all_;
  std::vector<std::uint64_t> hashes_;
  std::vector<LearntGroup> newcomers_;
};

}  // namespace gapsmt::bank
