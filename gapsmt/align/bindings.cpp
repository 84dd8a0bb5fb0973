#include <nanobind/stl/tuple.h>

#include "gapsmt/align/cepts.hpp"
#include "gapsmt/align/classic/biparser.hpp"
#include "gapsmt/align/classic/models.hpp"
#include "gapsmt/align/classic/placements.hpp"
#include "gapsmt/align/expectation.hpp"
#include "gapsmt/align/factorize.hpp"
#include "gapsmt/align/monotone.hpp"
#include "gapsmt/align/symmetrize.hpp"
#include "gapsmt/support/numpy.hpp"

namespace gapsmt::align {
namespace {

// An array that is a field of a Python object. It is never converted, so it lives as long as that.
template <typename T>
InArray<T> field(nb::handle object, const char* name) {
  return nb::cast<InArray<T>>(object.attr(name), false);
}

Span<const std::int64_t> starts_of(nb::handle rows) {
  return view(field<std::int64_t>(rows, "starts"));
}

Ragged<const WordId> as_sentences(nb::handle sentences) {
  return {view(field<WordId>(sentences, "words")), starts_of(sentences)};
}

Ragged<const Link> as_links(nb::handle links) {
  return {view_rows<Link>(field<std::int16_t>(links, "pairs")), starts_of(links)};
}

Ragged<const Entry> as_table(nb::handle table) {
  return {view_rows<Entry>(field<std::int32_t>(table, "entries")), starts_of(table)};
}

Lexicon as_lexicon(nb::handle lexicon) {
  return {as_table(lexicon.attr("table")), view(field<float>(lexicon, "source_backoff")),
          view(field<float>(lexicon, "target_backoff"))};
}

Side as_side(nb::handle side) {
  return {view(field<WordId>(side, "stems")), view(field<float>(side, "null_odds")),
          view(field<std::int32_t>(side, "jump_rows")),
          view_rows<Jumps>(field<float>(side, "jumps"))};
}

Parameters as_parameters(nb::handle parameters) {
  return {as_side(parameters.attr("source")),          as_side(parameters.attr("target")),
          as_lexicon(parameters.attr("stems")),        as_lexicon(parameters.attr("words")),
          nb::cast<float>(parameters.attr("tension")), as_lexicon(parameters.attr("by_position"))};
}

ClassicModel as_classic(nb::handle model) {
  return {as_table(model.attr("table")), view(field<float>(model, "floors")),
          view(field<float>(model, "offsets")), view_rows<Jumps>(field<float>(model, "jumps")),
          nb::cast<float>(model.attr("null_probability"))};
}

UnitModel as_units(nb::handle model) {
  return {view(field<std::uint64_t>(model, "keys")), view(field<float>(model, "scores")),
          nb::cast<float>(model.attr("penalty")), nb::cast<int>(model.attr("longest"))};
}

auto to_arrays(Links links) {
  return std::tuple(to_numpy<std::int16_t>(std::move(links.pairs)),
                    to_numpy<std::int64_t>(std::move(links.starts)));
}

auto to_arrays(const PairCounts& counts) {
  std::vector<WordId> sources, targets;
  std::vector<float> values;
  without_gil([&] {
    for (const PairCounts::Slot& slot : counts.slots()) {
      if (slot.empty()) continue;
      sources.push_back(slot.source);
      targets.push_back(slot.target);
      values.push_back(slot.value);
    }
  });
  return std::tuple(to_numpy<WordId>(std::move(sources)), to_numpy<WordId>(std::move(targets)),
                    to_numpy<float>(std::move(values)));
}

void add_pairs(PairCounts& counts, const InArray<WordId>& sources, const InArray<WordId>& targets,
               const InArray<float>& values) {
  nb::gil_scoped_release released;
  counts.reserve(counts.size() + values.size());
  for (std::size_t index = 0; index < values.size(); ++index) {
    counts.add(view(sources).at(index), view(targets).at(index), view(values)[index]);
  }
}

auto bound_make_table(const InArray<WordId>& sources, const InArray<WordId>& targets,
                      const InArray<float>& values, std::size_t rows) {
  PairTable table =
      without_gil([&] { return make_table(view(sources), view(targets), view(values), rows); });
  return std::tuple(to_numpy<std::int32_t>(std::move(table.entries)),
                    to_numpy<std::int64_t>(std::move(table.starts)));
}

auto bound_find_cepts(nb::handle links, nb::handle source, nb::handle target) {
  const auto rows = as_links(links);
  const auto sources = as_sentences(source), targets = as_sentences(target);
  std::vector<Cept> source_cepts(sources.values.size(), kUnlinked);
  std::vector<Cept> target_cepts(targets.values.size(), kUnlinked);
  without_gil([&] {
    find_cepts(rows, {{source_cepts.data(), source_cepts.size()}, sources.starts},
               {{target_cepts.data(), target_cepts.size()}, targets.starts});
  });
  return std::tuple(to_numpy<Cept>(std::move(source_cepts)),
                    to_numpy<Cept>(std::move(target_cepts)));
}

auto bound_symmetrize(nb::handle forward, nb::handle backward, int heuristic) {
  const auto forwards = as_links(forward), backwards = as_links(backward);
  Links links;
  without_gil([&] {
    for (std::size_t pair = 0; pair < forwards.size(); ++pair) {
      symmetrize(forwards[pair], backwards[pair], static_cast<Heuristic>(heuristic), links.pairs);
      links.end_sentence_pair();
    }
  });
  return to_arrays(std::move(links));
}

auto bound_factorize(nb::handle cells, const InArray<float>& counts) {
  const auto matrices = as_links(cells);
  const Ragged<const float> values{view(counts), matrices.starts};
  Links links;
  without_gil([&] {
    for (std::size_t pair = 0; pair < matrices.size(); ++pair) {
      factorize(matrices[pair], values[pair], links.pairs);
      links.end_sentence_pair();
    }
  });
  return to_arrays(std::move(links));
}

auto bound_expect(nb::handle parameters, nb::handle source, nb::handle target, bool by_word) {
  const Parameters model = as_parameters(parameters);
  const auto sources = as_sentences(source), targets = as_sentences(target);
  Expectations counts = without_gil([&] { return expect(model, sources, targets, by_word); });
  return std::tuple(to_arrays(counts.links), to_numpy<float>(std::move(counts.source_jumps)),
                    to_numpy<float>(std::move(counts.target_jumps)));
}

auto bound_likely_links(nb::handle parameters, nb::handle source, nb::handle target, float least) {
  const Parameters model = as_parameters(parameters);
  const auto sources = as_sentences(source), targets = as_sentences(target);
  LikelyLinks likely =
      without_gil([&] { return find_likely_links(model, sources, targets, least); });
  return std::tuple(to_arrays(std::move(likely.links)), to_numpy<float>(std::move(likely.forward)),
                    to_numpy<float>(std::move(likely.backward)));
}

auto bound_expect_classic(nb::handle classic, nb::handle source, nb::handle target) {
  const ClassicModel model = as_classic(classic);
  const auto sources = as_sentences(source), targets = as_sentences(target);
  ClassicCounts counts = without_gil([&] { return expect_classic(model, sources, targets); });
  return std::tuple(to_arrays(counts.links), to_numpy<double>(std::move(counts.offsets)),
                    to_numpy<float>(std::move(counts.jumps)));
}

auto bound_classic_links(nb::handle classic, nb::handle source, nb::handle target) {
  const ClassicModel model = as_classic(classic);
  const auto sources = as_sentences(source), targets = as_sentences(target);
  return to_arrays(without_gil([&] { return find_classic_links(model, sources, targets); }));
}

auto bound_expect_units(nb::handle aligner, nb::handle source, nb::handle target) {
  const UnitModel model = as_units(aligner);
  const auto sources = as_sentences(source), targets = as_sentences(target);
  UnitCounts units = without_gil([&] { return expect_units(model, sources, targets); });
  return std::tuple(to_numpy<std::uint64_t>(std::move(units.keys)),
                    to_numpy<double>(std::move(units.counts)));
}

auto bound_monotone_links(nb::handle aligner, nb::handle source, nb::handle target) {
  const UnitModel model = as_units(aligner);
  const auto sources = as_sentences(source), targets = as_sentences(target);
  return to_arrays(without_gil([&] { return find_monotone_links(model, sources, targets); }));
}

auto bound_place(const InArray<double>& weights, const InArray<std::int32_t>& classes,
                 const InArray<std::int64_t>& alignments) {
  if (weights.ndim() != 3) throw std::out_of_range("the weights need three dimensions");
  const Distortion distortion{view(weights), static_cast<int>(weights.shape(1)),
                              static_cast<int>(weights.shape(2) / 2)};
  Placements placed = place(distortion, view(classes), view(alignments));
  return std::tuple(to_numpy<double>(std::move(placed.log_probabilities)),
                    to_numpy<std::int32_t>(std::move(placed.jumps)));
}

auto bound_biparse(const InArray<std::int16_t>& leaves, const InArray<double>& lexical,
                   double straight, double inverted, const InArray<float>& costs, std::size_t width,
                   double ratio) {
  const Grammar grammar{view_rows<Link>(leaves), view(lexical), straight, inverted};
  Biparse parse = without_gil([&] { return biparse(grammar, {view(costs), width, ratio}); });
  return std::tuple(parse.log_probability, to_numpy<double>(std::move(parse.leaves)),
                    parse.straight, parse.inverted,
                    to_numpy<std::int32_t>(std::move(parse.derivation)));
}

}  // namespace

NB_MODULE(_kernel, module) {
  using namespace nb::literals;
  module.attr("MAX_LENGTH") = kMaxLength;
  module.attr("REACH") = kReach;
  module.attr("UNIT_SIZE_MASK") = kUnitSizeMask;
  module.def("expect_units", &bound_expect_units, "aligner"_a, "source"_a, "target"_a);
  module.def("monotone_links", &bound_monotone_links, "aligner"_a, "source"_a, "target"_a);
  module.def("find_cepts", &bound_find_cepts, "links"_a, "source"_a, "target"_a);
  module.def("symmetrize", &bound_symmetrize, "forward"_a, "backward"_a, "heuristic"_a);
  module.def("factorize", &bound_factorize, "cells"_a, "counts"_a);
  module.def("make_table", &bound_make_table, "sources"_a, "targets"_a, "values"_a, "rows"_a);
  module.def("expect", &bound_expect, "parameters"_a, "source"_a, "target"_a, "by_word"_a);
  module.def("likely_links", &bound_likely_links, "parameters"_a, "source"_a, "target"_a,
             "least"_a);
  module.def("expect_classic", &bound_expect_classic, "model"_a, "source"_a, "target"_a);
  module.def("classic_links", &bound_classic_links, "model"_a, "source"_a, "target"_a);
  module.def("place", &bound_place, "weights"_a, "classes"_a, "alignments"_a);
  module.def("biparse", &bound_biparse, "leaves"_a, "lexical"_a, "straight"_a, "inverted"_a,
             "costs"_a, "width"_a, "ratio"_a);
  nb::class_<PairCounts>(module, "PairCounts")
      .def(nb::init<>())
      .def("add", &add_pairs, "sources"_a, "targets"_a, "values"_a)
      .def("entries", [](const PairCounts& counts) { return to_arrays(counts); });
}

}  // namespace gapsmt::align
