#include <nanobind/stl/pair.h>

#include <algorithm>
#include <functional>

#include "gapsmt/support/numpy.hpp"
#include "gapsmt/tuning/lists.hpp"

namespace gapsmt::tuning {
namespace {

using Floats = InArray<float>;
using Starts = InArray<std::int64_t>;

void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

Span<const float> sized(const Floats& array, std::size_t size) {
  require(array.size() == size, "an array has the wrong size");
  return view(array);
}

Features as_features(const Floats& array) {
  require(array.ndim() == 2 && array.shape(1) > 0 && array.shape(1) % kBlock == 0,
          "rows of features must be whole blocks");
  return {view(array), array.shape(1)};
}

Span<const std::int64_t> as_starts(const Starts& array, std::size_t rows) {
  const auto starts = view(array);
  require(
      !starts.empty() && starts[0] == 0 &&
          starts[starts.size() - 1] == static_cast<std::int64_t>(rows) &&
          std::adjacent_find(starts.begin(), starts.end(), std::greater_equal<>()) == starts.end(),
      "lists must cover the rows, and none may be empty");
  return starts;
}

Lists as_lists(const Floats& features, const Floats& statistics, const Starts& starts) {
  const Features rows = as_features(features);
  sized(statistics, rows.rows() * kColumns);
  return {rows, view_rows<Statistics>(statistics), as_starts(starts, rows.rows())};
}

auto bind_model_scores(const Floats& features, const Floats& weights) {
  const Features rows = as_features(features);
  const auto factors = sized(weights, rows.width);
  return to_numpy<float>(without_gil([&] { return model_scores(rows, factors); }));
}

auto bind_expect(const Floats& features, const Floats& statistics, const Starts& starts,
                 const Floats& weights) {
  const Lists lists = as_lists(features, statistics, starts);
  const auto factors = sized(weights, lists.features.width);
  Expectation result = without_gil([&] { return expect(lists, factors); });
  return std::pair(
      to_numpy<float>(std::move(result.probabilities)),
      to_numpy<double>(std::vector<double>(result.totals.begin(), result.totals.end())));
}

auto bind_gradient(const Floats& features, const Floats& statistics, const Starts& starts,
                   const Floats& probabilities, const Floats& gains) {
  const Lists lists = as_lists(features, statistics, starts);
  const auto shares = sized(probabilities, lists.features.rows());
  const auto factors = sized(gains, kColumns);
  return to_numpy<double>(without_gil([&] { return gradient(lists, shares, factors); }));
}

auto bind_envelopes(const InArray<double>& intercepts, const Floats& slopes, const Starts& starts) {
  const auto rises = sized(slopes, intercepts.size());
  const auto bounds = as_starts(starts, intercepts.size());
  Envelopes result = without_gil([&] { return envelopes(view(intercepts), rises, bounds); });
  return std::pair(to_numpy<std::int64_t>(std::move(result.rows)),
                   to_numpy<double>(std::move(result.steps)));
}

}  // namespace
}  // namespace gapsmt::tuning

NB_MODULE(_kernel, module) {
  using namespace gapsmt::tuning;
  module.attr("BLOCK") = kBlock;
  module.def("model_scores", bind_model_scores);
  module.def("expect", bind_expect);
  module.def("gradient", bind_gradient);
  module.def("envelopes", bind_envelopes);
}
