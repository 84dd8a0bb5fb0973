// The beam search. Stacks are filled in order, each from an agenda of the extensions that lead to
// it; an extension meets the n-gram models only when it comes to the top of the agenda.
//
// Hypotheses that agree on their coverage and last word form a group, and an option suits them all
// about equally. So only the group's leader is offered options. What it learns of each is echoed to
// its followers, which then try only those that went well. Heafield, Kayser and Manning (2014)
// group hypotheses by their last words to the same end.
#pragma once

#include "gapsmt/decoder/beam/agenda.hpp"

namespace gapsmt::decoder {

class Search {
 public:
  explicit Search(const Model& model)
      : model_(model), chart_(model), targets_(model), stack_(hypotheses_) {}

  // The best complete hypothesis. It, its ancestors and their rivals live until the next call.
  const Hypothesis& run(const Input& input, const Pruning& pruning, bool keep_rivals);

  Chart& chart() { return chart_; }

 private:
  Agenda& agenda_of(int covered) { return agendas_[covered % agendas_.size()]; }

  void offer_extensions(const Hypothesis& parent, int covered, bool is_lifeline);
  void offer(const Hypothesis& parent, const Match& match, int covered, bool is_lifeline);
  double reordering_owed(const SourceState& source) const;
  void take_step(Extension& extension) const;
  void fill_stack(int covered);
  void take_top(Agenda& agenda, bool is_last, bool must_close);
  float extend(const Extension& extension, bool is_last);
  void add_hashes(Hypothesis& hypothesis) const;

  const Model& model_;
  Chart chart_;
  TargetBuilder targets_;
  Pruning pruning_{};
  bool keep_rivals_ = false;
  Arena<Hypothesis> hypotheses_;
  Stack stack_;
  std::array<Agenda, kMaxSpan + 1> agendas_;
};

}  // namespace gapsmt::decoder
