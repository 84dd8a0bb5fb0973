#include "gapsmt/decoder/decoder.hpp"

#include "gapsmt/decoder/forced/search.hpp"

namespace gapsmt::decoder {

Decoder::Decoder(Model model) : model_(std::move(model)) {
  if (model_.streams.size() > kMaxStreams || model_.weights.size() != model_.feature_count() ||
      model_.distortion_limit < 0 || model_.distortion_limit > kWindow || model_.max_options == 0) {
    throw std::out_of_range("the settings are out of range");
  }
}

template <typename Work>
auto Decoder::with_workspace(Work work) {
  std::unique_lock<std::mutex> lock(mutex_);
  if (idle_.empty()) idle_.push_back(std::make_unique<Workspace>(model_));
  std::unique_ptr<Workspace> space = std::move(idle_.back());
  idle_.pop_back();
  lock.unlock();
  auto result = work(*space);
  lock.lock();
  idle_.push_back(std::move(space));
  return result;
}

Derivations Decoder::decode(const Batch& batch, Pruning pruning, Span<const std::int64_t> nbest) {
  return with_workspace([&](Workspace& space) {
    Derivations derivations;
    for (std::size_t sentence = 0; sentence < batch.size(); ++sentence) {
      pruning.keeps_graph = nbest.at(sentence) > 1;
      space.chart.fill(batch[sentence]);
      derivations.add_list(model_, space.beam.run(pruning), nbest[sentence]);
    }
    return derivations;
  });
}

Derivations Decoder::force(const Input& input, Span<const WordId> target) {
  return with_workspace([&](Workspace& space) {
    space.chart.fill(input);
    Arena<Hypothesis> arena;
    Derivations derivations;
    for (const Hypothesis* complete : decoder::force(space.steps, space.chart, target, arena)) {
      derivations.add_list(model_, *complete);
    }
    return derivations;
  });
}

Derivations Decoder::complete(const Input& input, const Prefix& prefix, Pruning in_prefix,
                              Pruning pruning, std::size_t count) {
  return with_workspace([&](Workspace& space) {
    space.chart.fill(input, prefix.distortion_limit);
    space.steps.start();
    if (!space.prefix) space.prefix.emplace(model_, space.chart);
    Derivations derivations;
    for (const Continuation& each : space.prefix->run(prefix, in_prefix)) {
      if (derivations.scores.size() == count) break;
      if (const Hypothesis* best = space.beam.finish(each.hypotheses, pruning))
        derivations.add_list(model_, *best);
    }
    return derivations;
  });
}

Graph Decoder::graph(const Input& input, Pruning pruning) {
  pruning.keeps_graph = true;
  return with_workspace([&](Workspace& space) {
    space.chart.fill(input);
    return graph_of(space.beam.run(pruning));
  });
}

}  // namespace gapsmt::decoder
