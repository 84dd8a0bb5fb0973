#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "gapsmt/decoder/decoder.hpp"
#include "gapsmt/support/numpy.hpp"

namespace gapsmt::decoder {
namespace {

using Integers = InArray<std::uint32_t>;
using Words = InArray<WordId>;
using Floats = InArray<float>;
using BankArgument =
    std::tuple<Integers, Integers, Integers, Words, Floats, Floats, Floats, Integers, int>;
using StreamArgument = std::tuple<Integers, Integers, Integers, lm::State, Words, Words>;
using BatchArgument =
    std::tuple<InArray<std::int64_t>, Words, Words, InArray<std::uint8_t>, Integers, Words>;
using PruningArgument = std::tuple<std::size_t, std::size_t, std::size_t, double, double>;

Bank bank_of(const BankArgument& argument) {
  const auto& [roots, nodes, entries, words, scores, copy_scores, orientations, triggers,
               gap_width] = argument;
  return {view(roots),        view_rows<Node>(nodes), view_rows<Entry>(entries),
          view(words),        view(scores),           view(copy_scores),
          view(orientations), view(triggers),         gap_width};
}

std::vector<Stream> streams_of(const std::vector<StreamArgument>& arguments) {
  std::vector<Stream> streams;
  for (const auto& [contexts, unigrams, arcs, start, by_word, by_position] : arguments) {
    const lm::Automaton automaton(view_rows<lm::Context>(contexts), view_rows<lm::Arc>(unigrams),
                                  view_rows<lm::Arc>(arcs), start);
    streams.push_back({automaton, view(by_word), view(by_position)});
  }
  return streams;
}

Batch batch_of(const BatchArgument& argument) {
  const auto& [starts, words, copies, walls, forced, forced_words] = argument;
  return {view(starts),      view(words), view(copies), view(walls), view_rows<Forced>(forced),
          view(forced_words)};
}

Pruning pruning_of(const PruningArgument& argument) {
  const auto [beam, closed_beam, candidates, threshold, surprise] = argument;
  return {beam, closed_beam, candidates, threshold, surprise};
}

// A decoder, and the arrays that it views.
class PyDecoder {
 public:
  PyDecoder(BankArgument bank, std::vector<StreamArgument> streams, std::vector<double> weights,
            int distortion_limit, int max_gaps, std::size_t max_options)
      : bank_(std::move(bank)),
        streams_(std::move(streams)),
        decoder_({bank_of(bank_), streams_of(streams_), std::move(weights), distortion_limit,
                  max_gaps, max_options}) {}

  const Model& model() const { return decoder_.model(); }

  auto decode(const BatchArgument& batch, const PruningArgument& pruning, std::size_t nbest) {
    Derivations found =
        without_gil([&] { return decoder_.decode(batch_of(batch), pruning_of(pruning), nbest); });
    return std::tuple(to_numpy<std::int64_t>(std::move(found.list_starts)),
                      to_numpy<WordId>(std::move(found.words)),
                      to_numpy<std::int64_t>(std::move(found.word_starts)),
                      to_numpy<std::uint32_t>(std::move(found.segments)),
                      to_numpy<std::int64_t>(std::move(found.segment_starts)),
                      to_numpy<double>(std::move(found.features)));
  }

  auto graph(const BatchArgument& batch, const PruningArgument& pruning) {
    Graph found =
        without_gil([&] { return decoder_.graph(batch_of(batch)[0], pruning_of(pruning)); });
    return std::tuple(to_numpy<std::uint32_t>(std::move(found.edges)),
                      to_numpy<double>(std::move(found.scores)),
                      to_numpy<WordId>(std::move(found.words)));
  }

  auto options(const BatchArgument& batch) {
    return to_numpy<std::uint32_t>(
        without_gil([&] { return decoder_.options(batch_of(batch)[0]); }));
  }

 private:
  BankArgument bank_;
  std::vector<StreamArgument> streams_;
  Decoder decoder_;
};

}  // namespace

NB_MODULE(_kernel, module) {
  nb::class_<Model>(module, "Model");  // opaque, for other kernels
  nb::class_<PyDecoder>(module, "Decoder")
      .def(nb::init<BankArgument, std::vector<StreamArgument>, std::vector<double>, int, int,
                    std::size_t>())
      .def("model", &PyDecoder::model, nb::rv_policy::reference_internal)
      .def("decode", &PyDecoder::decode)
      .def("graph", &PyDecoder::graph)
      .def("options", &PyDecoder::options);
}

}  // namespace gapsmt::decoder
