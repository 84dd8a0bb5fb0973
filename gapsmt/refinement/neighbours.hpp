// The edits of a derivation: those of Marie (2012, table 6 and section 5.3), with gaps.
//
// An edit names only steps and their order. Target words then fall into place as in the beam
// search, so a gap is filled by whichever steps come next.
#pragma once

#include <functional>

#include "gapsmt/refinement/paraphrases.hpp"

namespace gapsmt::refinement {

enum Operation { kMove, kSwap, kReplace, kBiReplace, kMerge, kSplit, kParaphrase, kOperations };

class Neighbours {
 public:
  using Visit = std::function<void(Operation, const Edit&)>;

  // `operations` has a bit for each that is wanted.
  Neighbours(const Chart& chart, const Derivation& derivation, Paraphrases& paraphrases,
             unsigned operations)
      : chart_(chart), derivation_(derivation), paraphrases_(paraphrases), wanted_(operations) {}

  // Visits the edits that start at step `first`. Not all of them give a derivation.
  void for_each(std::size_t first, Visit visit);

 private:
  // Source words: bit i is the word at `start + i`.
  struct Cover {
    int start;
    std::uint64_t mask;
  };

  bool wants(Operation operation) const { return wanted_ >> operation & 1; }
  const Step& step(std::size_t index) const { return derivation_.steps()[index]; }
  bool are_neighbours(std::size_t first, std::size_t second) const;
  std::optional<Cover> cover_of(std::initializer_list<std::size_t> steps) const;
  const Match* match_of(std::optional<Cover> cover) const;

  void reorder(std::size_t first);
  void replace(std::size_t first);
  void split(std::size_t first);
  void merge(std::size_t first, std::size_t second);
  void keep(std::size_t first, std::size_t last, std::size_t kept_first, std::size_t kept_last);
  void try_options(Operation operation, const Match* match, std::size_t slot);
  void try_pairs(Operation operation, std::optional<Cover> cover);

  const Chart& chart_;
  const Derivation& derivation_;
  Paraphrases& paraphrases_;
  unsigned wanted_;
  Visit visit_;
  Edit edit_{};
};

}  // namespace gapsmt::refinement
