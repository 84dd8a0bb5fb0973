// The runs of a target segment, and what the n-gram models give them without context.
#pragma once

#include <utility>

#include "gapsmt/decoder/step/model.hpp"
#include "gapsmt/support/arena.hpp"

namespace gapsmt::decoder {

// One target word in one stream, scored as if its run had no context. Once the true state agrees
// with `state`, the context has no more effect and `rest` finishes the run.
struct Cell {
  WordId token;
  lm::State state;
  float rest;  // the weighted score of the run's later words
};

// Target words with no gap between them.
struct Run {
  const Cell* cells;  // stream after stream
  int offset;         // from the first word of the option
  int length;
  float estimate;  // the weighted score of all streams, without context
};

// Most look-ups miss the processor's cache, and each depends on the one before it in its run. So
// many runs are scored side by side, a word at a time, and their waits for memory overlap.
class RunStore {
 public:
  explicit RunStore(const Model& model) : model_(model) {}

  std::size_t bytes_in_use() const { return runs_.bytes_in_use() + cells_.bytes_in_use(); }
  void reset() {
    rows_.clear();
    runs_.reset();
    cells_.reset();
  }

  // The runs of a target, whose scores are missing until `score` is called. An empty target has one
  // empty run. `token_at(stream, offset)` gives the words.
  template <typename TokenAt>
  Span<const Run> add(std::uint64_t mask, TokenAt token_at) {
    std::uint64_t starts = (mask & ~(mask << 1)) | 1;
    const Span<Run> runs = runs_.take(count_bits(starts));
    for (Run& run : runs) {
      const int offset = lowest_bit(starts), length = lowest_bit(~(mask >> offset));
      starts &= starts - 1;
      Cell* cell = cells_.take(model_.streams.size() * length).begin();
      run = {cell, offset, length, 0};
      for (std::size_t index = 0; length > 0 && index < model_.streams.size(); ++index) {
        const Stream& stream = model_.streams[index];
        const auto weight = static_cast<float>(model_.stream_weight(index));
        rows_.push_back({&run, cell, cell, cell + length, &stream.automaton, weight});
        for (int i = 0; i < length; ++i) cell++->token = token_at(stream, offset + i);
      }
    }
    return {runs.begin(), runs.size()};
  }

  void score() {
    for (unfinished_ = rows_; !unfinished_.empty();) score_next_words();
    for (const Row& row : rows_) {
      float rest = 0;
      for (Cell* cell = row.end; cell != row.begin;) rest += std::exchange((--cell)->rest, rest);
      row.run->estimate += rest;
    }
    rows_.clear();
  }

 private:
  // One run in one stream.
  struct Row {
    Run* run;
    Cell *begin, *next, *end;
    const lm::Automaton* automaton;
    float weight;

    lm::State state() const { return next == begin ? lm::kEmptyContext : next[-1].state; }
  };

  // Leaves each word's own score in its `rest`.
  void score_next_words() {
    for (const Row& row : unfinished_) row.automaton->prefetch(row.state(), row.next->token);
    std::size_t left = 0;
    for (Row row : unfinished_) {
      const lm::Step step = row.automaton->step(row.state(), row.next->token);
      *row.next = {row.next->token, step.next, row.weight * step.score};
      if (++row.next == row.end) continue;
      row.automaton->prefetch(step.next);
      unfinished_[left++] = row;
    }
    unfinished_.resize(left);
  }

  const Model& model_;
  std::vector<Row> rows_, unfinished_;
  Arena<Run> runs_;
  Arena<Cell> cells_;
};

}  // namespace gapsmt::decoder
