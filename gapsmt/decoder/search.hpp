// The beam search. Stacks are filled in order, each from a queue of the extensions that lead to it,
// best estimate first; an extension meets the n-gram models only when it is taken from the queue.
#pragma once

#include "gapsmt/decoder/stack.hpp"

namespace gapsmt::decoder {

class Search {
 public:
  explicit Search(const Model& model) : model_(model), chart_(model), targets_(model) {}

  // The best complete hypothesis. It, its ancestors and their rivals live until the next call.
  const Hypothesis& run(const Input& input, const Pruning& pruning, bool keep_rivals);

  Chart& chart() { return chart_; }

 private:
  // A hypothesis and a match that it may take, with the best option that has not been tried.
  struct Extension {
    const Hypothesis* parent;
    const Match* match;
    const Option* option;
    double score;  // of the parent and of the step to the match
    double heuristic;
    Orientation orientation;
    Orientation likely_exit;  // of the step after this one
  };

  struct Ticket {
    float promise;  // relative to the sentence's future cost, which keeps it small
    std::uint32_t extension;

    bool operator<(const Ticket& other) const {
      return promise != other.promise ? promise < other.promise : extension > other.extension;
    }
  };

  struct Queue {
    std::vector<Extension> extensions;
    std::vector<Ticket> tickets;
    double best = kWorst;
  };

  Queue& queue_of(int covered) { return queues_[covered % queues_.size()]; }

  void offer_extensions(const Hypothesis& parent, int covered, bool is_lifeline);
  void offer(const Hypothesis& parent, const Match& match, int covered, bool is_lifeline);
  void fill_stack(int covered);
  void top_up_closed(Queue& queue, bool is_last);
  void take_best(Queue& queue, bool is_last, bool must_close);
  bool seek_option(Extension& extension, bool must_close) const;
  double promise_of(const Extension& extension) const;
  void extend(const Extension& extension, bool is_last);
  std::uint64_t key_of(const Hypothesis& hypothesis) const;

  const Model& model_;
  Chart chart_;
  TargetBuilder targets_;
  Pruning pruning_{};
  bool keep_rivals_ = false;
  double baseline_ = 0;
  Arena<Hypothesis> hypotheses_;
  Stack stack_;
  std::array<Queue, kMaxSpan + 1> queues_;
};

}  // namespace gapsmt::decoder
