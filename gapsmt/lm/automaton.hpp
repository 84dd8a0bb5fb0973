// An n-gram model as the search queries it, whatever tables hold it. Free of Python.
#pragma once

#include "gapsmt/lm/format1.hpp"
#include "gapsmt/lm/tables.hpp"

namespace gapsmt::lm {

// A view, cheap to copy. Damage to what it views throws std::out_of_range.
class Automaton {
 public:
  explicit Automaton(const Tables& tables)
      : start_(tables.has(kSentenceStart) ? tables.unigram(kSentenceStart).first : kEmptyContext),
        tables_(tables) {}
  Automaton(const format1::Tables& tables, State start)
      : kind_(kFormat1), start_(start), format1_(tables) {}

  // The state after the start of a sentence.
  State start() const { return start_; }

  // Scores `word` after `state`. A word that the model lacks counts as kUnknown.
  Step step(State state, WordId word) const {
    return kind_ == kFormat1 ? format1_.step(state, word) : tables_.step(state, word);
  }

  // Starts to load the arcs that step(state, word) may read. It reads the states itself, and pays
  // only if called several steps ahead.
  void prefetch(State state, WordId word) const {
    kind_ == kFormat1 ? format1_.prefetch(state, word) : tables_.prefetch(state, word);
  }

  // Starts to load what any step from `state` reads first. It never waits for memory.
  void prefetch(State state) const {
    kind_ == kFormat1 ? format1_.prefetch(state) : tables_.prefetch(state);
  }

 private:
  enum Kind { kPacked, kFormat1 } kind_ = kPacked;
  State start_;
  Tables tables_;
  format1::Tables format1_;
};

}  // namespace gapsmt::lm
