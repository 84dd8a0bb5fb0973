#include <nanobind/stl/tuple.h>

#include "gapsmt/bank/counting.hpp"
#include "gapsmt/bank/lexical.hpp"
#include "gapsmt/bank/listing.hpp"
#include "gapsmt/bank/scored_reader.hpp"
#include "gapsmt/support/numpy.hpp"

namespace gapsmt::bank {
namespace {

using Integers = InArray<std::uint32_t>;

Bank open_scored(nb::handle bank) {
  const nb::object layout = bank.attr("layout");
  const auto copy_scores = view(field<float>(layout, "copy_scores"));
  const auto triggers = view(field<std::uint32_t>(layout, "triggers"));
  const ScoredArrays arrays{view(field<std::uint32_t>(bank, "roots")),
                            view_rows<ScoredArrays::Node>(field<std::uint32_t>(bank, "nodes")),
                            view_rows<ScoredArrays::Row>(field<std::uint32_t>(bank, "entries")),
                            view(field<WordId>(bank, "words")),
                            view(field<float>(bank, "scores")),
                            view(field<float>(bank, "orientations")),
                            copy_scores.size(),
                            triggers.size()};
  return {copy_scores,
          arrays.orientations.row(0, triggers.size()),
          triggers,
          nb::cast<int>(layout.attr("source_gap_width")),
          arrays.nodes.size(),
          [arrays] { return std::make_unique<ScoredReader>(arrays); }};
}

template <typename Fill>
nb::dict listed(const Bank& bank, Fill fill) {
  Listing listing(bank);
  without_gil([&] { fill(listing); });
  nb::dict arrays;
  arrays["rows"] = to_numpy<std::uint32_t>(std::move(listing.rows));
  arrays["sources"] = to_numpy<WordId>(std::move(listing.sources));
  arrays["targets"] = to_numpy<WordId>(std::move(listing.targets));
  arrays["scores"] = to_numpy<float>(std::move(listing.scores));
  arrays["orientations"] = to_numpy<float>(std::move(listing.orientations));
  return arrays;
}

nb::dict look_up(const Bank& bank, const InArray<WordId>& source) {
  return listed(bank, [&](Listing& listing) { listing.add_source(view(source)); });
}

nb::dict list(const Bank& bank, const InArray<WordId>& after, std::size_t enough) {
  return listed(bank, [&](Listing& listing) { listing.add_sources(view(after), enough); });
}

Settings settings_of(nb::handle settings) {
  const auto get = [&](const char* name) { return nb::cast<int>(settings.attr(name)); };
  return {{get("max_words"), get("max_gaps"), get("source_gap_width")},
          {get("max_words"), get("max_gaps"), 1},
          get("max_cepts"),
          nb::cast<std::uint32_t>(settings.attr("min_count")),
          nb::cast<std::uint32_t>(settings.attr("min_gapped_count")),
          nb::cast<std::size_t>(settings.attr("max_targets"))};
}

auto py_count_bisegments(const Integers& source, const Integers& target, nb::handle settings,
                         const Integers& firsts) {
  Counts counts = without_gil([&, rules = settings_of(settings)] {
    return count_bisegments(view_rows<Token>(source), view_rows<Token>(target), rules,
                            view(firsts));
  });
  return std::tuple(to_numpy<std::uint32_t>(std::move(counts.prefixes)),
                    to_numpy<std::uint32_t>(std::move(counts.entries)),
                    to_numpy<std::uint32_t>(std::move(counts.orientations)));
}

auto py_count_targets(const Integers& source, const Integers& target, nb::handle settings,
                      const Integers& segments, const Integers& firsts) {
  return to_numpy<std::uint32_t>(without_gil([&, rules = settings_of(settings)] {
    return count_targets(view_rows<Token>(source), view_rows<Token>(target), rules,
                         view_rows<Segment>(segments), view(firsts));
  }));
}

auto py_sum_words(const Integers& tokens, const Integers& segments) {
  return to_numpy<float>(without_gil([&] {
    const auto text = view_rows<Token>(tokens);
    std::vector<WordSums> sums;
    for (const Segment each : view_rows<Segment>(segments)) sums.push_back(sum_words(text, each));
    return sums;
  }));
}

auto py_compositional(nb::handle arrays, const Integers& given_tokens,
                      const Integers& given_segments, const Integers& tokens,
                      const Integers& segments) {
  const Lexicon lexicon{view(field<std::int64_t>(arrays, "starts")),
                        view(field<WordId>(arrays, "words")),
                        view(field<float>(arrays, "probabilities"))};
  return to_numpy<float>(without_gil([&] {
    const auto given_text = view_rows<Token>(given_tokens), text = view_rows<Token>(tokens);
    const auto given = view_rows<Segment>(given_segments), scored = view_rows<Segment>(segments);
    std::vector<float> scores(scored.size());
    for (std::size_t index = 0; index < scores.size(); ++index) {
      scores[index] = compositional(lexicon, given_text, given.at(index), text, scored[index]);
    }
    return scores;
  }));
}

}  // namespace

NB_MODULE(_kernel, module) {
  using namespace nb::literals;
  nb::class_<Bank>(module, "Bank")
      .def_ro("node_count", &Bank::node_count)
      .def("look_up", &look_up, "source"_a)
      .def("list", &list, "after"_a, "enough"_a);
  module.def("open_scored", &open_scored, "bank"_a);
  module.def("count_bisegments", &py_count_bisegments, "source"_a, "target"_a, "settings"_a,
             "firsts"_a);
  module.def("count_targets", &py_count_targets, "source"_a, "target"_a, "settings"_a, "segments"_a,
             "firsts"_a);
  module.def("sum_words", &py_sum_words, "tokens"_a, "segments"_a);
  module.def("compositional", &py_compositional, "lexicon"_a, "given_tokens"_a, "given_segments"_a,
             "tokens"_a, "segments"_a);
}

}  // namespace gapsmt::bank
