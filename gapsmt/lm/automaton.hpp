// An n-gram model as the search queries it, whatever tables hold it. Free of Python.
#pragma once

#include <memory>

#include "gapsmt/lm/format1.hpp"
#include "gapsmt/lm/learnt.hpp"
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

  // This model, and these sentences, learnt in order. `starts` is as in corpus/sentences.py.
  Automaton with_sentences(Span<const WordId> words, Span<const std::int64_t> starts,
                           bool lightly) const {
    if (kind_ == kFormat1) throw std::invalid_argument("tables of format 1 cannot learn");
    const auto learnt = learnt_ ? std::make_shared<LearntNgrams>(*learnt_)
                                : std::make_shared<LearntNgrams>(tables_, lightly);
    for (std::size_t i = 1; i < starts.size(); ++i) {
      learnt->add(words.slice(starts[i - 1], starts[i]), start_);
    }
    Automaton result = *this;
    result.kind_ = kLearnt;
    result.learnt_ = learnt;
    return result;
  }

  double gain() const { return learnt_ ? learnt_->gain() : 0; }

  // The state after the start of a sentence.
  State start() const { return start_; }

  // Scores `word` after `state`. A word that the model lacks counts as kUnknown.
  Step step(State state, WordId word) const {
    if (kind_ == kPacked) return tables_.step(state, word);
    return kind_ == kFormat1 ? format1_.step(state, word) : learnt_->step(state, word);
  }

  // Starts to load the first arc that step(state, word) reads, and returns the state that it would
  // back off to. It reads `state` itself, and pays only if called for several steps in a row.
  State prefetch(State state, WordId word) const {
    if (kind_ == kLearnt) state = learnt_->trained_state(state);
    return kind_ == kFormat1 ? format1_.prefetch(state, word) : tables_.prefetch(state, word);
  }

  // Starts to load what any step from `state` reads first. It never waits for memory.
  void prefetch(State state) const {
    kind_ == kFormat1 ? format1_.prefetch(state) : tables_.prefetch(state);
  }

  // The same for any step that reads `word`.
  void prefetch_word(WordId word) const {
    if (kind_ != kFormat1) gapsmt::prefetch(&tables_.unigram(word));
  }

 private:
  enum Kind { kPacked, kLearnt, kFormat1 } kind_ = kPacked;
  State start_;
  Tables tables_;
  std::shared_ptr<const LearntNgrams> learnt_;
  format1::Tables format1_;
};

}  // namespace gapsmt::lm
