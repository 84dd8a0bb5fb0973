#include <nanobind/stl/array.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "gapsmt/decoder/bindings.hpp"
#include "gapsmt/refinement/climb.hpp"

namespace gapsmt::refinement {
namespace {

using decoder::LaidSegment;

// The search of one thread.
class Climber {
 public:
  Climber(const Model& model, unsigned operations, InArray<std::uint64_t> pivots,
          double paraphrase_weight)
      : model_(model),
        pivots_(std::move(pivots)),
        chart_(model),
        derivation_(model, chart_),
        paraphrases_(model, view(pivots_), paraphrase_weight),
        neighbours_(chart_, derivation_, paraphrases_, operations) {}

  // Returns the derivation, the log probability of its paraphrases, and the counts of edits.
  auto climb(nb::handle batch, const InArray<std::uint32_t>& segments, Words frozen,
             nb::handle oracle, std::optional<WordScores> extra_models) {
    Objective objective{{}, extra_models.value_or(nullptr), std::move(frozen)};
    const auto words = [&](const char* name) { return nb::cast<Words>(oracle.attr(name)); };
    if (!oracle.is_none()) objective.oracle = {words("reference"), words("before"), words("after")};
    const decoder::Input input = decoder::batch_of(batch)[0];
    const EditCounts counts = without_gil([&] {
      chart_.fill(input);
      paraphrases_.forget();
      std::vector<Step> steps;
      for (const auto& each : view_rows<LaidSegment>(segments)) steps.push_back(step_of(each));
      derivation_.assign(std::move(steps));
      return Climb(derivation_, neighbours_, objective).run();
    });
    decoder::Derivations found;
    found.add_list(model_, derivation_.complete());
    double paraphrase = 0;
    for (const Step& step : derivation_.steps()) paraphrase += step.paraphrase;
    return std::tuple(to_python(std::move(found)), paraphrase, counts);
  }

 private:
  Step step_of(const LaidSegment& segment) const {
    if (segment.source.start < static_cast<bank::Position>(chart_.length())) {
      for (const Match& match : chart_.matches_at(static_cast<int>(segment.source.start))) {
        if (match.place.mask != segment.source.mask) continue;
        for (const Option& option : match.options) {
          if (option.entry == segment.entry && option.mask == segment.target.mask)
            return {&match, &option};
        }
      }
    }
    throw std::invalid_argument("a segment is not an option of the sentence");
  }

  const Model& model_;
  InArray<std::uint64_t> pivots_;
  Chart chart_;
  Derivation derivation_;
  Paraphrases paraphrases_;
  Neighbours neighbours_;
};

}  // namespace

NB_MODULE(_kernel, module) {
  using namespace nb::literals;
  nb::class_<Climber>(module, "Climber")
      .def(nb::init<const Model&, unsigned, InArray<std::uint64_t>, double>(), "model"_a,
           "operations"_a, "pivots"_a, "paraphrase_weight"_a, nb::keep_alive<1, 2>())
      .def("climb", &Climber::climb, "batch"_a, "segments"_a, "frozen"_a, "oracle"_a.none(),
           "extra_models"_a.none());
  module.def("pivot_keys", [](const Model& model, std::size_t first, std::size_t last) {
    return to_numpy<std::uint64_t>(
        without_gil([&] { return pivot_keys(model.bank, first, last); }));
  });
}

}  // namespace gapsmt::refinement
