#include <nanobind/stl/tuple.h>

#include "gapsmt/bank/listing.hpp"
#include "gapsmt/bank/opening.hpp"

namespace gapsmt::bank {
namespace {

using Integers = InArray<std::uint32_t>;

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

// The tokens of some pairs, which follow on from those of the pairs before.
auto unpack_pairs(nb::handle given, const InArray<float>& weights, std::size_t first,
                  std::size_t last) {
  const LinkedCorpus corpus = corpus_of(given, weights);
  std::vector<Token> source, target;
  const auto append = [](std::vector<Token>& tokens, Excerpt::Side side, Excerpt::Side other) {
    for (Token token : side.tokens.slice(side.offset > 0, side.tokens.size())) {
      token.partner += token.is_linked() ? other.offset : 0;
      token.next += side.offset;
      tokens.push_back(token);
    }
  };
  UnpackedPair pair;
  for (std::size_t number = first; number < last; ++number) {
    pair.unpack(corpus, number);
    const Excerpt text = pair.excerpt();
    append(source, text.source, text.target);
    append(target, text.target, text.source);
  }
  return std::tuple(to_numpy<std::uint32_t>(std::move(source)),
                    to_numpy<std::uint32_t>(std::move(target)));
}

nb::dict py_count_bisegments(const Integers& source, const Integers& target, nb::handle settings,
                             nb::handle lexicon, const Integers& firsts) {
  Counts counts =
      without_gil([&, rules = settings_of(settings), words = lexicon_of(lexicon, settings)] {
        return count_bisegments(view_rows<Token>(source), view_rows<Token>(target), rules, words,
                                view(firsts));
      });
  nb::dict arrays;
  arrays["nodes"] = to_numpy<std::uint32_t>(std::move(counts.nodes));
  arrays["entries"] = to_numpy<std::uint32_t>(std::move(counts.entries));
  arrays["step_rows"] = to_numpy<std::uint32_t>(std::move(counts.step_rows));
  arrays["source_rows"] = to_numpy<std::uint32_t>(std::move(counts.source_rows));
  arrays["other_targets"] = to_numpy<std::uint32_t>(std::move(counts.other_targets));
  arrays["step_totals"] = to_numpy<std::int64_t>(std::move(counts.step_totals));
  arrays["by_gaps"] = to_numpy<std::int64_t>(std::move(counts.by_gaps));
  return arrays;
}

auto py_count_targets(const Integers& source, const Integers& target, nb::handle settings,
                      const Integers& segments, std::size_t stored, const Integers& firsts) {
  TargetCounts counts = without_gil([&, rules = settings_of(settings)] {
    return count_targets(view_rows<Token>(source), view_rows<Token>(target), rules,
                         view_rows<Segment>(segments), stored, view(firsts));
  });
  return std::tuple(to_numpy<std::uint32_t>(std::move(counts.stored)),
                    to_numpy<std::uint64_t>(std::move(counts.hashes)),
                    to_numpy<std::uint32_t>(std::move(counts.others)));
}

}  // namespace

NB_MODULE(_kernel, module) {
  using namespace nb::literals;
  nb::class_<Bank>(module, "Bank")
      .def_ro("node_count", &Bank::node_count)
      .def("look_up", &look_up, "source"_a)
      .def("list", &list, "after"_a, "enough"_a);
  module.def("open_scored", &open_scored, "bank"_a);
  module.def("open_indexed", &open_indexed, "bank"_a);
  module.def("unpack_pairs", &unpack_pairs, "corpus"_a, "weights"_a, "first"_a, "last"_a);
  module.def("count_bisegments", &py_count_bisegments, "source"_a, "target"_a, "settings"_a,
             "lexicon"_a, "firsts"_a);
  module.def("count_targets", &py_count_targets, "source"_a, "target"_a, "settings"_a, "segments"_a,
             "stored"_a, "firsts"_a);
}

}  // namespace gapsmt::bank
