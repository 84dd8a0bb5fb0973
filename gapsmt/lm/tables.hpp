// The tables of an n-gram model: a back-off automaton in bit-packed rows. Free of Python.
//
// States are numbered by their last word, and then by length. So the state that an arc leads to
// says which word it reads, as in a compressed suffix array, and no word is stored.
//
// The arcs of each state are a small ordered hash table (Amble and Knuth 1974): their next states
// rise along each probe sequence, so a search stops at the first that is not below its word's.
// This file is the format of stored models.
#pragma once

#include <utility>

#include "gapsmt/support/packed.hpp"

namespace gapsmt::lm {

// The longest suffix of the words so far that can change a later score. Every word is a state; a
// longer n-gram is one if something extends it or it has a back-off weight.
using State = std::uint32_t;
constexpr State kEmptyContext = 0;

struct Step {
  float score;  // natural log
  State next;
};

// A word that the model lacks has a copy of kUnknown's row.
struct Unigram {
  State first, end;  // the states that end in this word; the first is the word alone
  float score;
};

[[noreturn]] inline void fail() { throw std::out_of_range("the language model is damaged"); }

// Where the search for a word begins among `slots` arcs, given the word's first state.
inline std::uint64_t home_slot(State first, std::uint64_t slots) {
  return (first * std::uint64_t{0x9e3779b97f4a7c15} >> 32) * slots >> 32;
}

// The order of arcs along a probe sequence. An empty slot leads to kEmptyContext, and comes last.
inline State rank_of(State next) { return next - 1; }

// A column of natural logs: floats if it is 32 bits wide, else multiples of -1/16.
class Logs {
 public:
  Logs() = default;
  explicit Logs(PackedColumn codes) : codes_(codes) {}

  float operator[](std::size_t row) const {
    const auto code = static_cast<std::uint32_t>(codes_[row]);
    if (codes_.width() < 32) return static_cast<std::int32_t>(code) * -0.0625f;
    float value;
    std::memcpy(&value, &code, sizeof value);
    return value;
  }

 private:
  PackedColumn codes_;
};

// A view of a model's arrays. It throws std::out_of_range where damage would lead it outside them.
class Tables {
 public:
  Tables() = default;
  Tables(Span<const Unigram> unigrams, Span<const std::uint8_t> states,
         Span<const std::uint8_t> arcs)
      : unigrams_(unigrams),
        first_arcs_(states, 0),
        suffix_distances_(states, 1),
        backoffs_(PackedColumn(states, 2)),
        nexts_(arcs, 0),
        scores_(PackedColumn(arcs, 1)) {
    if (unigrams.size() <= std::size_t{kSentenceEnd} || first_arcs_.size() < 2) fail();
  }

  // A last row only closes the arcs of the one before it.
  std::size_t state_count() const { return first_arcs_.size() - 1; }

  const Unigram& unigram(WordId word) const {
    const auto index = static_cast<std::uint32_t>(word);
    return unigrams_[index < unigrams_.size() ? index : std::uint32_t{kUnknown}];
  }

  bool has(WordId word) const { return unigram(word).first != unigram(kUnknown).first; }

  // The longest proper suffix that is a state. It is stored as a distance, or as 0 if it is empty.
  State suffix(State state) const {
    const std::uint64_t distance = suffix_distances_[state];
    if (distance > state) fail();
    return distance ? static_cast<State>(state - distance) : kEmptyContext;
  }

  Step step(State state, WordId word) const {
    if (state >= state_count()) fail();
    const Unigram& alone = unigram(word);
    float backoff = 0;
    for (; state != kEmptyContext; state = suffix(state)) {
      const std::uint64_t begin = first_arcs_[state], end = first_arcs_[state + 1];
      if (begin > end || end > nexts_.size()) fail();
      std::uint64_t slot = begin + home_slot(alone.first, end - begin);
      for (std::uint64_t left = end - begin; left > 0; --left) {
        const auto next = static_cast<State>(nexts_[slot]);
        if (rank_of(next) >= rank_of(alone.first)) {
          if (rank_of(next) < rank_of(alone.end)) return {backoff + scores_[slot], next};
          break;
        }
        if (++slot == end) slot = begin;
      }
      backoff += backoffs_[state];
    }
    return {backoff + alone.score, alone.first};
  }

  State prefetch(State state, WordId word) const {
    if (state >= state_count()) return kEmptyContext;
    const std::uint64_t begin = first_arcs_[state];
    nexts_.prefetch(begin + home_slot(unigram(word).first, first_arcs_[state + 1] - begin));
    const State shorter = suffix(state);
    first_arcs_.prefetch(shorter);
    return shorter;
  }

  void prefetch(State state) const { first_arcs_.prefetch(state); }

 private:
  Span<const Unigram> unigrams_;
  PackedColumn first_arcs_, suffix_distances_;
  Logs backoffs_;
  PackedColumn nexts_;
  Logs scores_;
};

// A slot of the table of arcs, before it is packed.
struct Slot {
  State next;
  std::uint32_t score;
};

// An arc takes the first slot that holds one of a higher rank, which moves on in turn. The layout
// that results does not depend on the order of insertion.
inline void insert_arc(Span<Slot> slots, State first, Slot arc) {
  std::size_t slot = home_slot(first, slots.size());
  for (std::size_t probes = 0; arc.next != kEmptyContext; ++probes) {
    if (probes == slots.size()) throw std::out_of_range("a table of arcs is full");
    if (rank_of(slots[slot].next) > rank_of(arc.next)) std::swap(slots[slot], arc);
    if (++slot == slots.size()) slot = 0;
  }
}

}  // namespace gapsmt::lm
