// Filling one stack from the offers that lead to it. It goes in rounds, down the agenda a band of
// priorities at a time, so that the n-gram models get many look-ups at once. An option is tried
// only if its estimate, with some slack for what context may add, reaches the stack's floor.
#pragma once

#include "gapsmt/decoder/beam/agenda.hpp"

namespace gapsmt::decoder {

class StackFiller {
 public:
  StackFiller(StepModel& steps, Stack& stack) : steps_(steps), stack_(stack) {}

  void fill(const std::vector<Offer>& offers);

 private:
  // One parent with one option, while the n-gram models read the option's head.
  struct Trial : NGrams::Head {
    bool is_open;    // the target would have a gap
    bool is_leader;  // the parent is the best of its group
    const Offer* offer;
    const Hypothesis* parent;
    const Option* option;
    double estimate;  // of the priority
  };

  double base_of(const Hypothesis& parent, const Offer& offer) const {
    return steps_.score(parent, offer.move) + NGrams::estimate(parent.target) + offer.future;
  }
  double least(bool is_open) const { return is_open ? least_open_ : least_; }

  void raise_cuts();
  void queue_extensions(const Offer& offer);
  void add_trials(const Extension& extension, double bottom);
  void score_trials();
  void read_streams(std::uint32_t first, std::uint32_t last, float factor, double slack);
  void extend(const Trial& trial);
  void queue_followers(const Trial& leader, float gain);

  StepModel& steps_;
  Stack& stack_;
  Agenda agenda_;
  std::vector<Extension> taken_;
  std::vector<Trial> trials_;
  std::vector<Trial> followers_;  // for the next round, each with the gain that it hopes for
  std::vector<Trial*> promising_;
  std::size_t tried_ = 0;
  double least_ = kWorst, least_open_ = kWorst;  // the priorities that are still worth a trial
};

}  // namespace gapsmt::decoder
