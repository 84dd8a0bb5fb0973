#include "gapsmt/decoder/decoder.hpp"

#include "gapsmt/decoder/forced/search.hpp"

namespace gapsmt::decoder {

Decoder::Decoder(Model model) : model_(std::move(model)) {
  if (model_.streams.size() > kMaxStreams || model_.weights.size() != model_.feature_count() ||
      model_.distortion_limit < 0 || model_.distortion_limit > kWindow || model_.max_options == 0) {
    throw std::out_of_range("the settings are out of range");
  }
}

Derivations Decoder::decode(const Batch& batch, Pruning pruning, Span<const std::int64_t> nbest) {
  Derivations derivations;
  for (std::size_t sentence = 0; sentence < batch.size(); ++sentence) {
    pruning.keeps_graph = nbest.at(sentence) > 1;
    workspaces_.lend(model_, [&](Workspace& space) {
      space.chart.fill(batch[sentence]);
      derivations.add_list(model_, space.beam.run(pruning), nbest[sentence]);
    });
  }
  return derivations;
}

Derivations Decoder::force(const Input& input, Span<const WordId> target) {
  Derivations derivations;
  workspaces_.lend(model_, [&](Workspace& space) {
    space.chart.fill(input);
    Arena<Hypothesis> arena;
    for (const Hypothesis* complete : decoder::force(space.steps, space.chart, target, arena)) {
      derivations.add_list(model_, *complete);
    }
  });
  return derivations;
}

Derivations Decoder::complete(const Input& input, const Prefix& prefix, Pruning in_prefix,
                              Pruning pruning, std::size_t count) {
  Derivations derivations;
  workspaces_.lend(model_, [&](Workspace& space) {
    space.chart.fill(input, prefix.distortion_limit);
    space.steps.start();
    if (!space.prefix) space.prefix.emplace(model_, space.chart);
    for (const Continuation& each : space.prefix->run(prefix, in_prefix)) {
      if (derivations.scores.size() == count) break;
      if (const Hypothesis* best = space.beam.finish(each.hypotheses, pruning))
        derivations.add_list(model_, *best);
    }
  });
  return derivations;
}

Graph Decoder::graph(const Input& input, Pruning pruning) {
  pruning.keeps_graph = true;
  Graph graph;
  workspaces_.lend(model_, [&](Workspace& space) {
    space.chart.fill(input);
    graph = graph_of(space.beam.run(pruning));
  });
  return graph;
}

}  // namespace gapsmt::decoder
