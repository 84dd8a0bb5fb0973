#include <nanobind/stl/array.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "gapsmt/refinement/climb.hpp"
#include "gapsmt/refinement/forcing.hpp"
#include "gapsmt/support/numpy.hpp"

namespace gapsmt::refinement {
namespace {

using decoder::LaidSegment;
using SentenceArgument = std::tuple<InArray<WordId>, InArray<WordId>, InArray<std::uint8_t>>;
using OracleArgument = std::optional<std::tuple<Words, Words, Words>>;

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

  // The words, segments and features of the derivation, and the log probability of its paraphrases.
  auto written() const {
    decoder::Derivations found;
    found.add(model_, derivation_.path());
    double paraphrase = 0;
    for (const Step& step : derivation_.steps()) paraphrase += step.paraphrase;
    return std::tuple(std::move(found.words), to_numpy<std::uint32_t>(std::move(found.segments)),
                      to_numpy<double>(std::move(found.features)), paraphrase);
  }

  auto climb(const SentenceArgument& sentence, const InArray<std::uint32_t>& segments, Words frozen,
             const OracleArgument& oracle, std::optional<WordScores> extra_models) {
    Objective objective{{}, extra_models.value_or(nullptr), std::move(frozen)};
    if (oracle)
      objective.oracle = {std::get<0>(*oracle), std::get<1>(*oracle), std::get<2>(*oracle)};
    const Tally tally = without_gil([&] {
      open(sentence);
      std::vector<Step> steps;
      for (const auto& segment : view_rows<LaidSegment>(segments))
        steps.push_back(step_of(segment));
      derivation_.assign(std::move(steps));
      return Climb(derivation_, neighbours_, objective).run();
    });
    return std::tuple(written(), tally);
  }

  auto force(const SentenceArgument& sentence, const InArray<WordId>& target) {
    auto found = without_gil([&] {
      open(sentence);
      return refinement::force(model_, chart_, view(target));
    });
    std::vector<decltype(written())> derivations;
    for (std::vector<Step>& steps : found) {
      derivation_.assign(std::move(steps));
      derivations.push_back(written());
    }
    return derivations;
  }

 private:
  void open(const SentenceArgument& sentence) {
    const auto& [words, copies, walls] = sentence;
    chart_.fill({view(words), view(copies), view(walls), {}, {}, 0});
    paraphrases_.forget();
  }

  Step step_of(const LaidSegment& segment) const {
    if (segment.source.start < static_cast<bank::Position>(chart_.length())) {
      for (const Match& match : chart_.matches_at(static_cast<int>(segment.source.start))) {
        if (match.place.mask != segment.source.mask) continue;
        for (const Option& option : match.options) {
          if (option.entry == segment.entry) return {&match, &option};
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
  nb::class_<Climber>(module, "Climber")
      .def(nb::init<const Model&, unsigned, InArray<std::uint64_t>, double>(),
           nb::keep_alive<1, 2>())
      .def("climb", &Climber::climb, nb::arg(), nb::arg(), nb::arg(), nb::arg().none(),
           nb::arg().none())
      .def("force", &Climber::force);
  module.def("pivot_keys", [](const Model& model, std::size_t first, std::size_t last) {
    return to_numpy<std::uint64_t>(
        without_gil([&] { return pivot_keys(model.bank, first, last); }));
  });
}

}  // namespace gapsmt::refinement
