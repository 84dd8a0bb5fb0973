#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "gapsmt/decoder/bindings.hpp"
#include "gapsmt/decoder/placed_options.hpp"

namespace gapsmt::decoder {
namespace {

using Words = InArray<WordId>;

std::vector<Stream> streams_of(nb::handle given) {
  std::vector<Stream> streams;
  for (nb::handle stream : given) {
    streams.push_back({nb::cast<lm::Automaton>(stream.attr("model").attr("automaton")),
                       view(field<WordId>(stream, "by_word")),
                       view(field<WordId>(stream, "by_position"))});
  }
  return streams;
}

Pruning pruning_of(nb::handle pruning) {
  const auto size = [&](const char* name) { return nb::cast<std::size_t>(pruning.attr(name)); };
  const auto score = [&](const char* name) { return nb::cast<double>(pruning.attr(name)); };
  return {size("beam"),       size("closed_beam"),  size("pop_limit"),
          score("threshold"), score("ngram_slack"), false};
}

// A decoder, and the arrays that it views.
class PyDecoder {
 public:
  PyDecoder(nb::object bank, nb::tuple streams, std::vector<double> weights, int distortion_limit,
            int max_gaps, std::size_t max_options)
      : bank_(std::move(bank)),
        streams_(std::move(streams)),
        decoder_({nb::cast<Bank>(bank_.attr("kernel")), streams_of(streams_), std::move(weights),
                  distortion_limit, max_gaps, max_options}) {}

  const Model& model() const { return decoder_.model(); }

  nb::dict decode(nb::handle batch, nb::handle pruning, std::size_t nbest) {
    const Batch sentences = batch_of(batch);
    const Pruning limits = pruning_of(pruning);
    return to_python(without_gil([&] { return decoder_.decode(sentences, limits, nbest); }));
  }

  nb::dict force(nb::handle batch, const Words& target) {
    const Input input = batch_of(batch)[0];
    return to_python(without_gil([&] { return decoder_.force(input, view(target)); }));
  }

  auto graph(nb::handle batch, nb::handle pruning) {
    const Input input = batch_of(batch)[0];
    const Pruning limits = pruning_of(pruning);
    Graph found = without_gil([&] { return decoder_.graph(input, limits); });
    return std::tuple(to_numpy<std::uint32_t>(std::move(found.edges)),
                      to_numpy<double>(std::move(found.scores)),
                      to_numpy<WordId>(std::move(found.words)));
  }

  auto options(nb::handle batch) {
    const Input input = batch_of(batch)[0];
    return without_gil([&] { return placed_options(model(), input); });
  }

 private:
  nb::object bank_;
  nb::tuple streams_;
  Decoder decoder_;
};

}  // namespace

NB_MODULE(_kernel, module) {
  using namespace nb::literals;
  nb::class_<Model>(module, "Model");  // opaque, for other kernels
  nb::class_<PlacedOption>(module, "PlacedOption")
      .def_ro("start", &PlacedOption::start)
      .def_ro("gaps", &PlacedOption::gaps)
      .def_ro("mask", &PlacedOption::mask)
      .def_ro("entry", &PlacedOption::entry)
      .def_ro("cells", &PlacedOption::cells)
      .def_ro("scores", &PlacedOption::scores)
      .def_ro("orientations", &PlacedOption::orientations);
  nb::class_<PyDecoder>(module, "Decoder")
      .def(nb::init<nb::object, nb::tuple, std::vector<double>, int, int, std::size_t>(), "bank"_a,
           "streams"_a, "weights"_a, "distortion_limit"_a, "max_gaps"_a, "max_options"_a)
      .def("model", &PyDecoder::model, nb::rv_policy::reference_internal)
      .def("decode", &PyDecoder::decode, "batch"_a, "pruning"_a, "nbest"_a)
      .def("force", &PyDecoder::force, "batch"_a, "target"_a)
      .def("graph", &PyDecoder::graph, "batch"_a, "pruning"_a)
      .def("options", &PyDecoder::options, "batch"_a);
}

}  // namespace gapsmt::decoder
