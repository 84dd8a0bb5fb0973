// The n-gram feature. Its state is the target side of a hypothesis: the models' states after the
// gap-free prefix, and the words that wait beyond the first gap.
#pragma once

#include <cmath>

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

class NGrams {
 public:
  struct Scored {
    float score;  // weighted, of the words that joined the gap-free prefix
    TargetState target;
  };

  // The first run of an option, on its way through the streams.
  struct Head {
    const Run* run;
    States states;
    float gain;  // over the run's estimate, in the streams so far
  };

  explicit NGrams(const Model& model)
      : model_(model), streams_(static_cast<std::uint32_t>(model.streams.size())), cache_(model) {}

  std::uint32_t stream_count() const { return streams_; }

  // Of the weights of all the streams, the share of those after the first.
  float share_of_later_streams() const {
    double all = 0;
    for (std::size_t i = 0; i < streams_; ++i) all += std::abs(model_.stream_weight(i));
    return all > 0 ? static_cast<float>(1 - std::abs(model_.stream_weight(0)) / all) : 0;
  }

  // The empty target of a new sentence. Earlier states become invalid.
  TargetState start() {
    waitings_.reset();
    runs_.reset();
    TargetState target{};
    for (std::size_t i = 0; i < streams_; ++i)
      target.states[i] = model_.streams[i].automaton.start();
    return target;
  }

  // Lays an option that fits on the leftmost free position, and may end the sentence.
  Scored score(const TargetState& before, const Option& option, bool is_last) {
    Head head{&option.head, before.states, 0};
    read(head);
    return score(before, option, is_last, head);
  }

  // The same, once every stream has read the option's head.
  Scored score(const TargetState& before, const Option& option, bool is_last, const Head& head) {
    Scored after{0, before};
    after.score = append(head, after.target);
    if (before.is_open() || !option.later_runs.empty())
      after.score += merge_waiting(option, after.target);
    if (is_last) after.score += finish(after.target);
    return after;
  }

  static float estimate(const TargetState& target) {
    return target.is_open() ? target.waiting->estimate : 0;
  }

  std::uint64_t hash(std::uint64_t key, const TargetState& target) const {
    for (std::size_t i = 0; i < streams_; i += 2) {
      key = hash_combine(key, pack(target.states[i], target.states[i + 1]));
    }
    return hash_waiting(key, target);
  }
  static std::uint64_t hash_waiting(std::uint64_t key, const TargetState& target) {
    return target.is_open() ? hash_combine(key, target.waiting->hash) : key;
  }

  // The streams from `first` up to `last` read these heads, side by side and a word at a time.
  template <typename SomeHead>
  void read(Span<SomeHead* const> heads, std::uint32_t first, std::uint32_t last) {
    const std::size_t most = heads.size() * (last - first);
    if (rows_.size() < most) rows_.resize(2 * most);
    Row* end = rows_.data();
    for (Head* head : heads) {
      const int length = head->run->length;
      for (std::uint32_t stream = first; stream < last && length > 0; ++stream) {
        const Cell* cell = head->run->cells + stream * length;
        *end++ = {{stream, cell->token, {0, head->states[stream]}}, head, cell, cell + length - 1};
      }
    }
    for (Span<Row> left(rows_.data(), end - rows_.data()); !left.empty(); left = advance(left)) {
      cache_.look_up(left);
    }
  }

 private:
  // One head in one stream.
  struct Row : Lookup {
    Head* head;
    const Cell *cell, *last;
  };

  // Adds the step that each row has taken to its head. Returns those that context still affects.
  static Span<Row> advance(Span<Row> rows) {
    std::size_t count = 0;
    for (const Row& row : rows) {
      const lm::Step step = row.step;
      const Cell *const cell = row.cell, *const last = row.last,
                        *const next = cell + (cell != last);
      const bool has_context = step.next != cell->state;
      const lm::State states[] = {last->state, step.next};
      row.head->gain += step.score - cell->score;
      row.head->states[row.stream] = states[has_context];
      rows[count] = {{row.stream, next->token, step}, row.head, next, last};
      count += has_context & (cell != last);
    }
    return {rows.begin(), count};
  }

  float finish(const TargetState& target) {
    float score = 0;
    for (std::size_t i = 0; i < streams_; ++i) {
      score += cache_.step(i, target.states[i], kSentenceEnd).score;
    }
    return score;
  }

  void read(Head& head) {
    const int length = head.run->length;
    const Cell* row = head.run->cells;
    for (std::size_t i = 0; i < streams_; ++i, row += length) {
      lm::State& state = head.states[i];
      for (int word = 0; word < length; ++word) {
        const lm::Step step = cache_.step(i, state, row[word].token);
        head.gain += step.score - row[word].score;
        state = step.next;
        if (state == row[word].state) {
          state = row[length - 1].state;
          break;
        }
      }
    }
  }

  float append(const Head& head, TargetState& target) const {
    const Run& run = *head.run;
    target.length += run.length;
    if (run.length == 0 || streams_ == 0) return 0;
    target.states = head.states;
    target.last_token = run.cells[run.length - 1].token;
    return run.estimate + head.gain;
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
      Head head{next, target.states, 0};
      read(head);
      score += append(head, target);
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
        for (std::size_t i = 0; i < streams_; ++i) {
          waiting.hash = hash_combine(waiting.hash, run.cells[i * run.length + word].token);
        }
      }
    }
    waiting.hash = hash_combine(waiting.hash, waiting.mask);
    return waitings_.add(waiting);
  }

  const Model& model_;
  const std::uint32_t streams_;
  NGramCache cache_;
  std::vector<Row> rows_;
  Arena<Waiting> waitings_;
  Arena<Run> runs_;
};

}  // namespace gapsmt::decoder
