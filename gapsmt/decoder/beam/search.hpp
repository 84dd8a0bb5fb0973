// The beam search. Stacks are filled in order, each from an agenda of the extensions that lead to
// it. As in cube pruning, an extension meets the n-gram models only at the top of its agenda.
//
// Hypotheses that agree on their coverage and last word form a group, and an option suits them all
// about equally. So only the best of a group is offered options. The n-gram score that it gets with
// one is the estimate for the next of the group, which thus tries only those that went well.
// Heafield, Kayser and Manning (2014) group hypotheses by their last words to the same end.
#pragma once

#include "gapsmt/decoder/beam/agenda.hpp"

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
  Agenda& agenda_of(int covered) { return agendas_[covered % agendas_.size()]; }

  void offer_extensions();
  void offer(const Hypothesis& parent, const Match& match, bool is_fallback);
  void fill_stack(int covered);
  void take_top(Agenda& agenda, bool must_close);
  float extend(const Extension& extension);

  StepModel& steps_;
  const Chart& chart_;
  Pruning pruning_{};
  Arena<Hypothesis> hypotheses_;
  Stack stack_{hypotheses_};
  Index<&Hypothesis::group> by_group_;
  std::array<Agenda, kMaxSpan + 1> agendas_;
};

}  // namespace gapsmt::decoder
