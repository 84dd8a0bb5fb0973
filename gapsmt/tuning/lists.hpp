// Loops over a pool of n-best lists. Sums run in a fixed order, so results never vary.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "gapsmt/support/kernel.hpp"

namespace gapsmt::tuning {

// Rows of features are padded to whole blocks, which compilers turn into vector instructions.
constexpr std::size_t kBlock = 4;
// The width of a row in metrics/statistics.py.
constexpr std::size_t kColumns = 16;

using Statistics = std::array<float, kColumns>;
using Totals = std::array<double, kColumns>;

struct Features {
  Span<const float> values;
  std::size_t width;

  std::size_t rows() const { return values.size() / width; }
  const float* row(std::size_t index) const { return values.begin() + index * width; }
};

// List i is rows starts[i] to starts[i + 1] - 1, and is never empty.
struct Lists {
  Features features;
  Span<const Statistics> statistics;
  Span<const std::int64_t> starts;
};

// The model score of each row.
std::vector<float> model_scores(const Features& features, Span<const float> weights);

struct Expectation {
  std::vector<float> probabilities;  // of each row: the softmax of the model scores in its list
  Totals totals;                     // the expected statistics, summed over the lists
};

Expectation expect(const Lists& lists, Span<const float> weights);

// The gradient, with respect to the weights, of the dot product of `gains` and the expected totals.
std::vector<double> gradient(const Lists& lists, Span<const float> probabilities,
                             Span<const float> gains);

// For each list in turn, the rows that are best somewhere along `intercept + step * slope`, from
// left to right, and the step at which each takes over: minus infinity for a list's first.
struct Envelopes {
  std::vector<std::int64_t> rows;
  std::vector<double> steps;
};

Envelopes envelopes(Span<const double> intercepts, Span<const float> slopes,
                    Span<const std::int64_t> starts);

}  // namespace gapsmt::tuning
