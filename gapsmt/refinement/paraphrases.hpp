// More translations of a source segment: those of other sources that share a target with it
// (the pivot of Marie 2012, section 5.3).
#pragma once

#include <deque>
#include <unordered_map>

#include "gapsmt/refinement/derivation.hpp"

namespace gapsmt::refinement {

// The keys of the bank's nodes from `first` up to `last`. Sorted, all keys are the pivot index,
// which leads from a target to its sources, most frequent first. A source with one target has
// nothing to add, and is left out.
std::vector<std::uint64_t> pivot_keys(const decoder::Bank& bank, std::size_t first,
                                      std::size_t last);

class Paraphrases {
 public:
  // `weight` is that of a paraphrase's log probability.
  Paraphrases(const Model& model, Span<const std::uint64_t> index, double weight)
      : model_(model), store_(model), index_(index), weight_(weight) {}

  // Call between sentences.
  void forget() {
    known_.clear();
    borrowed_.clear();
    store_.trim();
  }

  // Only targets that the match lacks, each by its most probable pivot.
  const std::vector<Step>& of(const Match& match);

 private:
  struct Source {
    bank::Prefix prefix;
    double count;  // with the pivot
  };

  std::vector<Source> sources_of(const Option& pivot);
  void add(const Match& match, bank::Prefix source, double probability, std::vector<Step>& steps);
  const Option& borrowed(const Option& option, const Match& match);

  const Model& model_;
  decoder::OptionStore store_;
  Span<const std::uint64_t> index_;
  double weight_;
  std::unordered_map<const Match*, std::vector<Step>> known_;
  std::deque<Option> borrowed_;
};

}  // namespace gapsmt::refinement
