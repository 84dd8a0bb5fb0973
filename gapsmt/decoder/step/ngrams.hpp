// The n-gram feature. Its state is the target side of a hypothesis: the models' states after the
// gap-free prefix, and the words that wait beyond the first gap.
#pragma once

#include "gapsmt/decoder/step/options.hpp"

namespace gapsmt::decoder {

struct Waiting {
  Span<const Run> runs;  // their offsets count from the leftmost free position
  std::uint32_t mask;
  float estimate;
  std::uint64_t hash;  // of the words and their places
};

struct TargetState {
  States states;
  std::uint32_t length;    // of the gap-free prefix; no score depends on it
  WordId last_token;       // of the prefix, in the first stream
  const Waiting* waiting;  // null if the target has no gap

  bool is_open() const { return waiting != nullptr; }
  std::uint32_t filled() const { return waiting ? waiting->mask : 0; }
};

inline std::uint64_t pack(std::uint32_t high, std::uint32_t low) {
  return std::uint64_t{high} << 32 | low;
}

// An n-gram model that remembers its latest answers, weighted. The same word follows the same state
// under many coverages, and this table, unlike the model, fits in the processor's cache.
class CachedStream {
 public:
  CachedStream(const lm::Automaton& automaton, float weight)
      : automaton_(automaton), weight_(weight), slots_(1 << kBits) {}

  lm::State start() const { return automaton_.start(); }

  lm::Step step(lm::State state, WordId token) {
    const std::uint64_t key = pack(state, token);
    Slot& slot = slots_[index_of(key)];
    if (slot.key != key) {
      const lm::Step step = automaton_.step(state, token);
      slot = {key, {weight_ * step.score, step.next}};
      automaton_.prefetch(step.next);
    }
    return slot.step;
  }

  void prefetch(lm::State state, WordId token) const {
    const std::uint64_t key = pack(state, token);
    if (slots_[index_of(key)].key != key) automaton_.prefetch(state, token);
  }

 private:
  static constexpr int kBits = 12;

  static std::size_t index_of(std::uint64_t key) {
    return key * 0x9e3779b97f4a7c15 >> (64 - kBits);
  }

  struct Slot {
    std::uint64_t key = ~std::uint64_t{0};
    lm::Step step{};
  };

  lm::Automaton automaton_;
  float weight_;
  std::vector<Slot> slots_;
};

class NGrams {
 public:
  struct Scored {
    float score;  // weighted, of the words that joined the gap-free prefix
    TargetState target;
  };

  explicit NGrams(const Model& model) {
    for (std::size_t i = 0; i < model.streams.size(); ++i) {
      streams_.emplace_back(model.streams[i].automaton, static_cast<float>(model.stream_weight(i)));
    }
  }

  // The empty target of a new sentence. Earlier states become invalid.
  TargetState start() {
    waitings_.reset();
    runs_.reset();
    TargetState target{};
    for (std::size_t i = 0; i < streams_.size(); ++i) target.states[i] = streams_[i].start();
    return target;
  }

  // Lays an option that fits on the leftmost free position, and may end the sentence.
  Scored score(const TargetState& before, const Option& option, bool is_last) {
    Scored after{0, before};
    after.score = append(option.head, after.target);
    if (before.is_open() || !option.later_runs.empty())
      after.score += merge_waiting(option, after.target);
    if (is_last) after.score += finish(after.target);
    return after;
  }

  static float estimate(const TargetState& target) {
    return target.is_open() ? target.waiting->estimate : 0;
  }

  std::uint64_t hash(std::uint64_t key, const TargetState& target) const {
    for (std::size_t i = 0; i < streams_.size(); i += 2) {
      key = hash_combine(key, pack(target.states[i], target.states[i + 1]));
    }
    return key;
  }

  // Starts to load what `score` reads first.
  void prefetch(const TargetState& target, const Option& option) const {
    const Run& run = option.head;
    for (std::size_t i = 0; run.length > 0 && i < streams_.size(); ++i) {
      streams_[i].prefetch(target.states[i], run.cells[i * run.length].token);
    }
  }

 private:
  float finish(const TargetState& target) {
    float score = 0;
    for (std::size_t i = 0; i < streams_.size(); ++i) {
      score += streams_[i].step(target.states[i], kSentenceEnd).score;
    }
    return score;
  }

  float append(const Run& run, TargetState& target) {
    target.length += run.length;
    if (run.length == 0 || streams_.empty()) return 0;
    States& states = target.states;
    target.last_token = run.cells[run.length - 1].token;
    float score = 0;
    const Cell* row = run.cells;
    for (std::size_t i = 0; i < streams_.size(); ++i, row += run.length) {
      lm::State state = states[i];
      for (int word = 0; word < run.length; ++word) {
        const lm::Step step = streams_[i].step(state, row[word].token);
        score += step.score;
        state = step.next;
        if (state == row[word].state) {
          score += row[word].rest;
          state = row[run.length - 1].state;
          break;
        }
      }
      states[i] = state;
    }
    return score;
  }

  float merge_waiting(const Option& option, TargetState& target) {
    std::array<Run, kMaxSpan> merged;
    const Span<const Run> earlier = target.is_open() ? target.waiting->runs : Span<const Run>();
    const Run* next = merged.data();
    const Run* end = std::merge(earlier.begin(), earlier.end(), option.later_runs.begin(),
                                option.later_runs.end(), merged.data(),
                                [](const Run& a, const Run& b) { return a.offset < b.offset; });
    float score = 0;
    int prefix = option.head.length;
    for (; next != end && next->offset == prefix; prefix += next++->length) {
      score += append(*next, target);
    }
    target.waiting = next == end ? nullptr : wait({next, std::size_t(end - next)}, prefix);
    return score;
  }

  const Waiting* wait(Span<const Run> runs, int shift) {
    const Span<Run> kept = runs_.take(runs.size());
    Waiting waiting{{kept.begin(), kept.size()}, 0, 0, 0};
    for (std::size_t index = 0; index < runs.size(); ++index) {
      Run& run = kept[index] = runs[index];
      run.offset -= shift;
      waiting.mask |= static_cast<std::uint32_t>(low_bits(run.length)) << run.offset;
      waiting.estimate += run.estimate;
      for (int word = 0; word < run.length; ++word) {
        for (std::size_t i = 0; i < streams_.size(); ++i) {
          waiting.hash = hash_combine(waiting.hash, run.cells[i * run.length + word].token);
        }
      }
    }
    waiting.hash = hash_combine(waiting.hash, waiting.mask);
    return waitings_.add(waiting);
  }

  std::vector<CachedStream> streams_;
  Arena<Waiting> waitings_;
  Arena<Run> runs_;
};

}  // namespace gapsmt::decoder
