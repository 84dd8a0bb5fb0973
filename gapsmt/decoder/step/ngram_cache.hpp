// The n-gram models, weighted, with a table of their latest answers. The same word follows the same
// state again and again, and this table, unlike the models, fits in the processor's cache.
#pragma once

#include "gapsmt/decoder/step/model.hpp"

namespace gapsmt::decoder {

inline std::uint64_t pack(std::uint32_t high, std::uint32_t low) {
  return std::uint64_t{high} << 32 | low;
}

struct Lookup {
  std::uint32_t stream;
  WordId token;
  lm::Step step;  // its `next` is the state before the token, until the look-up is done
};

// For one thread.
class NGramCache {
 public:
  explicit NGramCache(const Model& model)
      : streams_(model.streams), slots_(streams_.size() << kBits) {
    for (std::size_t i = 0; i < streams_.size(); ++i) {
      weights_[i] = static_cast<float>(model.stream_weight(i));
    }
  }

  lm::Step step_without_context(std::size_t stream, WordId token) const {
    const lm::Step step = streams_[stream].automaton.step(lm::kEmptyContext, token);
    return {weights_[stream] * step.score, step.next};
  }

  lm::Step step(std::size_t stream, lm::State state, WordId token) {
    const std::uint64_t key = pack(state, token);
    Slot& slot = slot_of(stream, key);
    if (slot.key == key) return slot.step;
    const lm::Automaton& automaton = streams_[stream].automaton;
    const auto [score, next] = automaton.step(state, token);
    automaton.prefetch(next);
    slot = {key, {weights_[stream] * score, next}};
    return {weights_[stream] * score, next};
  }

  // Does many look-ups at once, so that their waits for memory overlap. A Query is a Lookup.
  template <typename Query>
  void look_up(Span<Query> queries) {
    if (missed_.size() < queries.size()) {
      missed_.resize(2 * queries.size());
      contexts_.resize(2 * queries.size());
    }
    for (const Lookup& lookup : queries) {
      gapsmt::prefetch(&slot_of(lookup.stream, pack(lookup.step.next, lookup.token)));
    }
    std::size_t count = 0;
    for (Lookup& lookup : queries) {
      const lm::State state = lookup.step.next;
      const std::uint64_t key = pack(state, lookup.token);
      const Slot& slot = slot_of(lookup.stream, key);
      lookup.step = slot.step;
      missed_[count] = {&lookup, state};
      count += slot.key != key;
    }
    const Span<const Miss> missed(missed_.data(), count);
    if (count > 1) prefetch(missed);
    for (const auto [lookup, state] : missed) {
      lookup->step = step(lookup->stream, state, lookup->token);
    }
  }

 private:
  static constexpr int kBits = 12;

  struct Slot {
    std::uint64_t key = ~std::uint64_t{0};
    lm::Step step{};
  };
  struct Miss {
    Lookup* lookup;
    lm::State state;
  };

  Slot& slot_of(std::size_t stream, std::uint64_t key) {
    return slots_[stream << kBits | key * 0x9e3779b97f4a7c15 >> (64 - kBits)];
  }

  // All back off together, one order at a time, and no branch depends on what they load.
  void prefetch(Span<const Miss> left) {
    for (const auto [lookup, state] : left) {
      const lm::Automaton& automaton = streams_[lookup->stream].automaton;
      automaton.prefetch(state);
      automaton.prefetch_word(lookup->token);
    }
    while (!left.empty()) {
      std::size_t count = 0;
      for (const auto [lookup, state] : left) {
        const lm::State suffix = streams_[lookup->stream].automaton.prefetch(state, lookup->token);
        contexts_[count] = {lookup, suffix};
        count += suffix != lm::kEmptyContext;
      }
      left = {contexts_.data(), count};
    }
  }

  const std::vector<Stream>& streams_;
  std::array<float, kMaxStreams> weights_{};
  std::vector<Slot> slots_;
  std::vector<Miss> missed_, contexts_;
};

}  // namespace gapsmt::decoder
