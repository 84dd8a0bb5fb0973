#include <nanobind/stl/tuple.h>

#include "gapsmt/bank/counting.hpp"
#include "gapsmt/bank/lexical.hpp"
#include "gapsmt/support/numpy.hpp"

namespace gapsmt::bank {
namespace {

using Integers = InArray<std::uint32_t>;
using SideArgument = std::tuple<Integers, int, int, int>;

Side side_of(const SideArgument& argument) {
  const auto& [tokens, max_words, max_gaps, gap_width] = argument;
  return {view_rows<Token>(tokens), max_words, max_gaps, gap_width};
}

auto py_count_bisegments(const SideArgument& source, const SideArgument& target, int max_cepts,
                         std::uint32_t min_count, std::uint32_t min_gapped_count,
                         std::size_t max_targets, const Integers& firsts) {
  Counts counts = without_gil([&] {
    return count_bisegments(side_of(source), side_of(target), max_cepts,
                            {min_count, min_gapped_count, max_targets}, view(firsts));
  });
  return std::tuple(to_numpy<std::uint32_t>(std::move(counts.prefixes)),
                    to_numpy<std::uint32_t>(std::move(counts.entries)),
                    to_numpy<std::uint32_t>(std::move(counts.orientations)));
}

auto py_count_targets(const SideArgument& source, const SideArgument& target, int max_cepts,
                      const Integers& segments, const Integers& firsts) {
  return to_numpy<std::uint32_t>(without_gil([&] {
    return count_targets(side_of(source), side_of(target), max_cepts, view_rows<Segment>(segments),
                         view(firsts));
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

auto py_compositional(const InArray<std::int64_t>& starts, const InArray<WordId>& words,
                      const InArray<float>& probabilities, const Integers& given_tokens,
                      const Integers& given_segments, const Integers& tokens,
                      const Integers& segments) {
  return to_numpy<float>(without_gil([&] {
    const Lexicon lexicon{view(starts), view(words), view(probabilities)};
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
  module.def("count_bisegments", &py_count_bisegments);
  module.def("count_targets", &py_count_targets);
  module.def("sum_words", &py_sum_words);
  module.def("compositional", &py_compositional);
}

}  // namespace gapsmt::bank
