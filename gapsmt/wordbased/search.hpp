// The dynamic programming of Nießen, Vogel, Ney and Tillmann (1998), after Awdé (2003, figure 21).
//
// The translation grows by one word at a time. A word accounts for a run of free source positions,
// whose length is its fertility, or for none.
#pragma once

#include <cstdint>
#include <vector>

#include "gapsmt/lm/automaton.hpp"

namespace gapsmt::wordbased {

// A matrix that someone else owns.
template <typename T>
struct Grid {
  Span<const T> cells;
  std::size_t columns;

  Span<const T> operator[](std::size_t row) const {
    return cells.slice(row * columns, (row + 1) * columns);
  }
};

// These two mirror the classes of wordbased/problem.py, which says what the fields mean.
struct Problem {
  Span<const WordId> words;
  Grid<std::int32_t> candidates;
  Grid<double> translations;
  Grid<double> fertilities;
  Grid<double> alignments;
  Span<const double> nulls;
  Span<const double> lengths;
  Grid<double> estimates;
  double language_model_weight;
};

struct Pruning {
  std::size_t beam;
  double beta;
  int window;
  int insertions;
};

constexpr std::int32_t kEmptyWord = -1;

struct Move {
  std::int32_t word;  // an index into Problem::words, or kEmptyWord
  std::int32_t first;
  std::int32_t fertility;
};

struct Solution {
  std::vector<Move> moves;
  double score;
};

Solution search(const Problem& problem, const lm::Automaton& language_model, Pruning pruning);

}  // namespace gapsmt::wordbased
