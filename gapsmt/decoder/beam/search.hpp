// The beam search. Stacks are filled in order, each from the matches that earlier ones have
// offered.
//
// Hypotheses with one source state form a family. They are allowed the same matches at the same
// cost, so each match is offered once to the whole family.
//
// Those of a family that end in the same word form a group, and an option suits them all about
// equally. So only its leader, the best of them, tries the options. The n-gram score that it gets
// with one is the estimate for its followers, which thus try only those that went well. Heafield,
// Kayser and Manning (2014) group hypotheses by their last words to the same end.
#pragma once

#include "gapsmt/decoder/beam/filler.hpp"

namespace gapsmt::decoder {

class BeamSearch {
 public:
  BeamSearch(StepModel& steps, const Chart& chart) : steps_(steps), chart_(chart) {}

  // The best complete hypothesis of the chart's sentence. The search graph behind it lives until
  // the next call.
  const Hypothesis& run(const Pruning& pruning);

  // The same, starting from some hypotheses. Null if all have gaps that cannot be filled.
  const Hypothesis* finish(const std::vector<Hypothesis>& seeds, const Pruning& pruning);

 private:
  std::vector<Offer>& offers_to(int covered) { return offers_[covered % offers_.size()]; }

  void form_families();
  void offer_matches(const Hypothesis& family);

  StepModel& steps_;
  const Chart& chart_;
  Arena<Hypothesis> hypotheses_;
  Stack stack_{hypotheses_};
  StackFiller filler_{steps_, stack_};
  Index<&Hypothesis::group> by_group_;
  Index<&Hypothesis::family> by_family_;
  std::vector<const Hypothesis*> families_;  // the first leader of each
  std::array<std::vector<Offer>, 2 * kMaxSpan> offers_;
};

}  // namespace gapsmt::decoder
