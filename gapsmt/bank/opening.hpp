// The banks of scored.py and indexed.py, by the names of their fields. Only bindings include this.
#pragma once

#include "gapsmt/bank/indexed.hpp"
#include "gapsmt/bank/scored_reader.hpp"
#include "gapsmt/memory/bindings.hpp"

namespace gapsmt::bank {

using memory::packed_field;

inline Settings settings_of(nb::handle settings) {
  const auto get = [&](const char* name) { return nb::cast<int>(settings.attr(name)); };
  const auto count = [&](const char* name) { return nb::cast<std::size_t>(settings.attr(name)); };
  return {{get("max_words"), get("max_gaps"), get("source_gap_width")},
          {get("max_words"), get("max_gaps"), 1},
          get("max_cepts"),
          count("min_count"),
          count("min_gapped_count"),
          count("max_targets"),
          count("stored_above")};
}

inline Lexicon lexicon_of(nb::handle lexicon, nb::handle settings) {
  if (!nb::cast<bool>(settings.attr("features").attr("__contains__")("compositional"))) return {};
  return {view(field<std::int64_t>(lexicon, "starts")), view(field<WordId>(lexicon, "words")),
          view(field<float>(lexicon, "probabilities"))};
}

inline LinkedCorpus corpus_of(nb::handle corpus, const InArray<float>& weights) {
  return {memory::text_of(corpus.attr("source")), memory::text_of(corpus.attr("target")),
          view(weights)};
}

// What the layout says of a bank of either kind.
inline Bank bank_of(nb::handle layout) {
  Bank bank{};
  bank.copy_scores = view(field<float>(layout, "copy_scores"));
  bank.triggers = view(field<std::uint32_t>(layout, "triggers"));
  bank.gap_width = nb::cast<int>(layout.attr("source_gap_width"));
  return bank;
}

inline Bank open_scored(nb::handle given) {
  Bank bank = bank_of(given.attr("layout"));
  const ScoredArrays arrays{view(field<std::uint32_t>(given, "roots")),
                            view_rows<ScoredArrays::Node>(field<std::uint32_t>(given, "nodes")),
                            view_rows<ScoredArrays::Row>(field<std::uint32_t>(given, "entries")),
                            view(field<WordId>(given, "words")),
                            view(field<float>(given, "scores")),
                            view(field<float>(given, "orientations")),
                            bank.copy_scores.size(),
                            bank.triggers.size()};
  bank.uncounted_orientations = arrays.orientations.row(0, bank.triggers.size());
  bank.node_count = arrays.nodes.size();
  bank.open_reader = [arrays] { return std::make_unique<ScoredReader>(arrays); };
  return bank;
}

inline Bank open_indexed(nb::handle given) {
  Bank bank = bank_of(given.attr("layout"));
  const auto arrays = std::make_shared<IndexedArrays>();
  arrays->settings = settings_of(given.attr("settings"));
  arrays->corpus = corpus_of(given.attr("corpus"), field<float>(given, "weights"));
  arrays->lexicon = lexicon_of(given.attr("lexicon"), given.attr("settings"));
  arrays->roots = packed_field(given, "roots");
  arrays->nodes = packed_field(given, "nodes");
  arrays->entries = packed_field(given, "entries");
  arrays->step_rows = packed_field(given, "step_rows");
  arrays->source_rows = view_rows<SourceScores>(field<float>(given, "source_rows"));
  arrays->segment_counts = view_rows<SegmentCounts>(field<std::uint32_t>(given, "segment_counts"));
  arrays->targets = {packed_field(given, "bucket_starts"), packed_field(given, "target_rows")};
  for (const nb::handle name : given.attr("layout").attr("features")) {
    arrays->features.push_back(feature_named(nb::cast<const char*>(name)));
  }
  const Span<const double> priors = view(field<double>(given, "priors"));
  for (std::size_t column = 0; column < bank.triggers.size(); ++column) {
    arrays->orientations.push_back({bank.triggers[column], priors.at(column)});
  }
  if (!given.attr("learnt").is_none()) {
    arrays->learnt = {corpus_of(given.attr("learnt"), field<float>(given, "learnt_weights")),
                      view(field<double>(given, "pair_weights")),
                      nb::cast<std::size_t>(given.attr("recency").attr("sample"))};
  }
  bank.uncounted_orientations = view(field<float>(given, "uncounted_orientations"));
  bank.node_count = arrays->nodes.size();
  bank.open_reader = [arrays] { return open_indexed_reader(arrays); };
  return bank;
}

}  // namespace gapsmt::bank
