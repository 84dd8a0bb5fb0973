// The n-gram tables of format 1, which are still read but no longer written.
#pragma once

#include "gapsmt/lm/tables.hpp"

namespace gapsmt::lm::format1 {

// What is stored for each state.
struct Context {
  float backoff;
  State suffix;        // its longest proper suffix that is a state, which has a lower number
  std::uint64_t mask;  // a Bloom filter of the words that follow it, or where to find one
};

// An n-gram. As a unigram, `word` is kUnknown if the model lacks the word.
struct Arc {
  State context;
  WordId word;
  float score;
  State next;
};

static_assert(sizeof(Context) == 16 && sizeof(Arc) == 16);

// A filter is made of cells of 64 bits, and a word sets two bits of one cell. If `mask` has the bit
// kNarrow, it is the only cell. A context with many followers would fill that, so its filter is
// wide: a power of two of cells, in rows that follow the states in the table of contexts. `mask`
// then holds the first row and, in its upper half, the number of cells less one.
constexpr std::uint64_t kNarrow = std::uint64_t{1} << 63;
constexpr std::size_t kCellsPerRow = 2;

inline std::uint64_t filter_bits(WordId word) {
  const std::uint64_t hash = static_cast<std::uint32_t>(word) * std::uint64_t{0x9e3779b97f4a7c15};
  return std::uint64_t{1} << (hash >> 58) | std::uint64_t{1} << (hash >> 52 & 63);
}

inline std::uint64_t wide_cell(std::uint64_t mask, WordId word) {
  return (mask & UINT32_MAX) * kCellsPerRow + (static_cast<std::uint32_t>(word) & mask >> 32);
}

// Arcs are ordered by context, then by word. An empty slot is all zeros and comes last.
inline std::uint64_t key_of(State context, WordId word) {
  return std::uint64_t{context - 1} << 32 | static_cast<std::uint32_t>(word);
}

inline std::size_t home_slot(std::uint64_t key, std::size_t slots) {
  return static_cast<std::size_t>(((key * 0x9e3779b97f4a7c15) >> 32) * slots >> 32);
}

// `arcs` holds the n-grams above order 1 in an ordered hash table (Amble and Knuth 1974): keys rise
// along each probe sequence, so a search stops at the first key that is not lower than its own.
class Tables {
 public:
  Tables() = default;
  Tables(Span<const Context> contexts, Span<const Arc> unigrams, Span<const Arc> arcs)
      : contexts_(contexts), unigrams_(unigrams), arcs_(arcs) {
    if (unigrams.size() <= std::size_t{kSentenceEnd} || arcs.empty() || arcs.size() > UINT32_MAX) {
      fail();
    }
  }

  Step step(State state, WordId word) const {
    if (state >= contexts_.size()) fail();
    const Arc& alone = unigram(word);
    const std::uint64_t bits = filter_bits(alone.word);
    float backoff = 0;
    while (state != kEmptyContext) {
      const Context& context = contexts_[state];
      if ((filter_cell(context, alone.word) & bits) == bits) {
        if (const Arc* arc = find(state, alone.word)) return {backoff + arc->score, arc->next};
      }
      if (context.suffix >= state) fail();
      backoff += context.backoff;
      state = context.suffix;
    }
    return {backoff + alone.score, alone.next};
  }

  State prefetch(State state, WordId word) const {
    if (state >= contexts_.size()) return kEmptyContext;
    const Context& context = contexts_[state];
    const std::uint64_t bits = filter_bits(word);
    if ((filter_cell(context, word) & bits) == bits) {
      gapsmt::prefetch(&arcs_[home_slot(key_of(state, word), arcs_.size())]);
    }
    return context.suffix < state ? context.suffix : kEmptyContext;
  }

  void prefetch(State state) const {
    if (state < contexts_.size()) gapsmt::prefetch(&contexts_[state]);
  }

 private:
  const Arc& unigram(WordId word) const {
    const auto index = static_cast<std::uint32_t>(word);
    return unigrams_[index < unigrams_.size() ? index : std::uint32_t{kUnknown}];
  }

  std::uint64_t filter_cell(const Context& context, WordId word) const {
    std::uint64_t cell = context.mask;
    if (cell & kNarrow) return cell;
    const std::uint64_t index = wide_cell(context.mask, word);
    if (index >= contexts_.size() * kCellsPerRow) fail();
    std::memcpy(&cell, reinterpret_cast<const char*>(contexts_.begin()) + index * sizeof cell,
                sizeof cell);
    return cell;
  }

  const Arc* find(State context, WordId word) const {
    const std::uint64_t key = key_of(context, word);
    bool wrapped = false;
    for (std::size_t slot = home_slot(key, arcs_.size());;) {
      const Arc& arc = arcs_[slot];
      const std::uint64_t held = key_of(arc.context, arc.word);
      if (held >= key) return held == key ? &arc : nullptr;
      if (++slot == arcs_.size()) {
        if (wrapped) fail();
        wrapped = true;
        slot = 0;
      }
    }
  }

  Span<const Context> contexts_;
  Span<const Arc> unigrams_;
  Span<const Arc> arcs_;
};

}  // namespace gapsmt::lm::format1
