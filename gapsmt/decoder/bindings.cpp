#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "gapsmt/context/bindings.hpp"
#include "gapsmt/decoder/bindings.hpp"
#include "gapsmt/decoder/placed_options.hpp"
#include "gapsmt/memory/bindings.hpp"

namespace gapsmt::decoder {
namespace {

std::optional<Context> context_of(nb::handle model, nb::handle bank) {
  if (model.is_none()) return {};
  const nb::object templates = model.attr("templates"), corpus = bank.attr("corpus");
  return Context{
      context::classifier_of(model.attr("choice")),
      templates.is_none() ? std::nullopt : std::optional(context::classifier_of(templates)),
      view_rows<Joiner>(field<std::int32_t>(model, "joiners")),
      PackedColumn(memory::packed_field(model, "outcomes"), 0),
      memory::text_of(corpus.attr("source")),
      memory::text_of(corpus.attr("target"))};
}

// The decoder views the arrays of `bank`, `streams` and `context`, so its binding keeps them alive.
void construct(Decoder* self, nb::handle bank, nb::tuple streams, nb::handle context,
               std::vector<double> weights, int distortion_limit, int max_gaps,
               std::size_t max_options) {
  Model model{nb::cast<Bank>(bank.attr("kernel")),
              {},
              std::move(weights),
              distortion_limit,
              max_gaps,
              max_options,
              context_of(context, bank)};
  for (nb::handle stream : streams) {
    const nb::object cepts = stream.attr("cepts");
    const PackedColumn packed =
        cepts.is_none() ? PackedColumn()
                        : PackedColumn(view(field<std::uint8_t>(cepts, "by_position")), 0);
    model.streams.push_back({nb::cast<lm::Automaton>(stream.attr("model").attr("automaton")),
                             view(field<WordId>(stream, "by_word")), packed,
                             view(field<WordId>(stream, "by_position"))});
  }
  new (self) Decoder(std::move(model));
}

Pruning pruning_of(nb::handle pruning) {
  const auto size = [&](const char* name) { return nb::cast<std::size_t>(pruning.attr(name)); };
  const auto score = [&](const char* name) { return nb::cast<double>(pruning.attr(name)); };
  return {size("beam"),
          size("closed_beam"),
          size("pop_limit"),
          score("threshold"),
          score("ngram_slack"),
          score("cost_slack"),
          false};
}

nb::dict decode(Decoder& decoder, nb::handle batch, nb::handle pruning,
                const InArray<std::int64_t>& nbest) {
  const Batch sentences = batch_of(batch);
  const Pruning limits = pruning_of(pruning);
  return to_python(without_gil([&] { return decoder.decode(sentences, limits, view(nbest)); }));
}

nb::dict bound_force(Decoder& decoder, nb::handle batch, const InArray<WordId>& target) {
  const Input input = batch_of(batch)[0];
  return to_python(without_gil([&] { return decoder.force(input, view(target)); }));
}

nb::dict complete(Decoder& decoder, nb::handle batch, nb::handle prefix, nb::handle prefix_pruning,
                  nb::handle pruning, std::size_t count) {
  const Input input = batch_of(batch)[0];
  const auto score = [&](const char* name) { return nb::cast<double>(prefix.attr(name)); };
  const Prefix typed{view(field<std::int64_t>(prefix, "starts")),
                     view(field<WordId>(prefix, "allowed")),
                     view(field<WordId>(prefix, "synthetic")),
                     view(field<double>(prefix, "surcharges")),
                     score("insertion"),
                     score("substitution"),
                     score("omission"),
                     score("guess"),

                     score("temperature"),
                     nb::cast<int>(prefix.attr("distortion_limit"))};
  const Pruning first = pruning_of(prefix_pruning), then = pruning_of(pruning);
  return to_python(without_gil([&] { return decoder.complete(input, typed, first, then, count); }));
}

auto graph(Decoder& decoder, nb::handle batch, nb::handle pruning) {
  const Input input = batch_of(batch)[0];
  const Pruning limits = pruning_of(pruning);
  Graph found = without_gil([&] { return decoder.graph(input, limits); });
  return std::tuple(to_numpy<std::uint32_t>(std::move(found.edges)),
                    to_numpy<double>(std::move(found.scores)),
                    to_numpy<WordId>(std::move(found.words)));
}

auto options(Decoder& decoder, nb::handle batch) {
  const Input input = batch_of(batch)[0];
  return without_gil([&] { return placed_options(decoder.model(), input); });
}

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
      .def_ro("orientations", &PlacedOption::orientations)
      .def_ro("word_choice", &PlacedOption::word_choice)
      .def_ro("template_order", &PlacedOption::template_order)
      .def_ro("swap_odds", &PlacedOption::swap_odds);
  nb::class_<Decoder>(module, "Decoder")
      .def("__init__", &construct, "bank"_a, "streams"_a, "context"_a.none(), "weights"_a,
           "distortion_limit"_a, "max_gaps"_a, "max_options"_a, nb::keep_alive<1, 2>(),
           nb::keep_alive<1, 3>(), nb::keep_alive<1, 4>())
      .def("model", &Decoder::model, nb::rv_policy::reference_internal)
      .def("decode", &decode, "batch"_a, "pruning"_a, "nbest"_a)
      .def("force", &bound_force, "batch"_a, "target"_a)
      .def("complete", &complete, "batch"_a, "prefix"_a, "prefix_pruning"_a, "pruning"_a, "count"_a)
      .def("graph", &graph, "batch"_a, "pruning"_a)
      .def("options", &options, "batch"_a);
}

}  // namespace gapsmt::decoder
