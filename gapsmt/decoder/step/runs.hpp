// The runs of a target segment, and what the n-gram models give them without context.
#pragma once

#include "gapsmt/decoder/step/ngram_cache.hpp"
#include "gapsmt/support/arena.hpp"

namespace gapsmt::decoder {

// One target word in one stream, scored as if its run had no context. Once the true state agrees
// with `state`, the context has no more effect.
struct Cell {
  WordId token;
  lm::State state;
  float score;  // weighted
};

// Target words with no gap between them.
struct Run {
  const Cell* cells;  // stream after stream
  int offset;         // from the first word of the option
  int length;
  float estimate;  // the sum of the cells' scores
};

// Each look-up depends on the one before it in its run. So many runs are scored side by side, a
// word at a time.
class RunStore {
 public:
  explicit RunStore(const Model& model) : model_(model), ngrams_(model) {}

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
    const auto streams = static_cast<std::uint32_t>(model_.streams.size());
    for (Run& run : runs) {
      const int offset = lowest_bit(starts), length = lowest_bit(~(mask >> offset));
      starts &= starts - 1;
      Cell* row = cells_.take(streams * length).begin();
      run = {row, offset, length, 0};
      for (std::uint32_t stream = 0; length > 0 && stream < streams; ++stream, row += length) {
        for (int i = 0; i < length; ++i)
          row[i].token = token_at(model_.streams[stream], offset + i);
        rows_.emplace_back() = {{stream, row->token, {}}, &run, row, row + length - 1};
      }
    }
    return {runs.begin(), runs.size()};
  }

  void score() {
    for (Row& row : rows_) row.step = ngrams_.step_without_context(row.stream, row.token);
    for (Span<Row> left = advance({rows_.data(), rows_.size()}); !left.empty();) {
      ngrams_.look_up(left);
      left = advance(left);
    }
    rows_.clear();
  }

 private:
  // One run in one stream.
  struct Row : Lookup {
    Run* run;
    Cell *cell, *last;
  };

  // Stores the step that each row has taken, and returns those that have words left.
  static Span<Row> advance(Span<Row> rows) {
    std::size_t count = 0;
    for (const Row& row : rows) {
      Cell *const cell = row.cell, *const last = row.last, *const next = cell + (cell != last);
      const lm::Step step = row.step;
      cell->state = step.next;
      cell->score = step.score;
      row.run->estimate += step.score;
      rows[count] = {{row.stream, next->token, step}, row.run, next, last};
      count += cell != last;
    }
    return {rows.begin(), count};
  }

  const Model& model_;
  NGramCache ngrams_;
  std::vector<Row> rows_;
  Arena<Run> runs_;
  Arena<Cell> cells_;
};

}  // namespace gapsmt::decoder
