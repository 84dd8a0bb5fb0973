#include "gapsmt/context/bindings.hpp"

#include <algorithm>
#include <cmath>

namespace gapsmt::context {
namespace {

constexpr float kLeastError = 0.01f;  // a word that is predicted this well teaches next to nothing

struct TrainedRow {
  Logits weights;
  float squares;  // the sum of its squared gradients
};

// One step of AdaGrad (Duchi, Hazan and Singer 2011), with one rate for each row.
void learn_word(Span<TrainedRow> table, Span<const std::uint32_t> rows, int outcome, float rate) {
  Logits gradient{};
  for (const std::uint32_t row : rows) {
    for (int k = 0; k < kOutcomes; ++k) gradient[k] += table[row].weights[k];
  }
  const float highest = *std::max_element(gradient.begin(), gradient.end());
  float total = 0, squares = 0;
  for (float& each : gradient) total += each = std::exp(each - highest);
  for (float& each : gradient) each /= -total;
  if ((gradient[outcome] += 1) < kLeastError) return;
  for (const float each : gradient) squares += each * each;
  for (const std::uint32_t row : rows) {
    const float step = rate / std::sqrt(1 + (table[row].squares += squares / 4));
    for (int k = 0; k < kOutcomes; ++k) table[row].weights[k] += step * gradient[k];
  }
}

void learn(const nb::ndarray<float, nb::shape<-1, kOutcomes + 1>, nb::c_contig>& trained,
           const InArray<std::uint32_t>& patterns, const InArray<std::int32_t>& classes,
           const InArray<WordId>& words, const InArray<std::int64_t>& starts,
           const InArray<std::int8_t>& outcomes, const InArray<std::int64_t>& order, float rate) {
  nb::gil_scoped_release released;
  const Span<TrainedRow> table(reinterpret_cast<TrainedRow*>(trained.data()), trained.shape(0));
  Features features(view(patterns), view(classes), table.size());
  for (const std::int64_t sentence : view(order)) {
    const std::size_t first = view(starts).at(sentence), last = view(starts).at(sentence + 1);
    const std::vector<std::uint32_t>& found = features.rows_of(view(words).slice(first, last));
    for (const std::uint32_t row : found) {
      prefetch(&table.at(row));
      prefetch(&table[row].squares);
    }
    const Span<const std::uint32_t> rows(found.data(), found.size());
    for (std::size_t at = first; at < last; ++at) {
      const int outcome = view(outcomes).at(at);
      if (outcome < 0 || outcome >= kOutcomes) continue;
      learn_word(table, rows.row(at - first, features.per_word()), outcome, rate);
    }
  }
}

OutArray<float> predict(nb::handle classifier, const InArray<WordId>& sentence) {
  std::vector<Logits> logits;
  classifier_of(classifier).predict(view(sentence), logits);
  return to_numpy<float>(std::move(logits));
}

}  // namespace

NB_MODULE(_kernel, module) {
  using namespace nb::literals;
  module.def("learn", &learn, "table"_a.noconvert(), "patterns"_a, "classes"_a, "words"_a,
             "starts"_a, "outcomes"_a, "order"_a, "rate"_a);
  module.def("predict", &predict, "classifier"_a, "sentence"_a);
}

}  // namespace gapsmt::context
