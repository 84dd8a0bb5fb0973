#include "gapsmt/decoder/decoder.hpp"

namespace gapsmt::decoder {

Input Batch::operator[](std::size_t sentence) const {
  const std::size_t first = starts.at(sentence), last = starts.at(sentence + 1);
  const auto forced_before = [&](std::size_t position) {
    const auto is_before = [&](const Forced& each) { return each.source.start < position; };
    return std::partition_point(forced.begin(), forced.end(), is_before) - forced.begin();
  };
  return {words.slice(first, last),
          copies.slice(first, last),
          walls.slice(first, last),
          forced.slice(forced_before(first), forced_before(last)),
          forced_words,
          static_cast<bank::Position>(first)};
}

Decoder::Decoder(Model model) : model_(std::move(model)) {
  if (model_.streams.size() > kMaxStreams || model_.weights.size() != model_.feature_count() ||
      model_.distortion_limit < 0 || model_.distortion_limit > kWindow || model_.max_options == 0) {
    throw std::out_of_range("the settings are out of range");
  }
}

Derivations Decoder::decode(const Batch& batch, const Pruning& pruning, std::size_t nbest) {
  std::unique_ptr<Search> search = borrow_search();
  Derivations derivations;
  for (std::size_t sentence = 0; sentence < batch.size(); ++sentence) {
    const Hypothesis& best = search->run(batch[sentence], pruning, nbest > 1);
    if (nbest > 1) {
      NBest paths(best);
      Path path;
      for (std::size_t rank = 0; rank < nbest && paths.find(rank, path); ++rank) {
        derivations.add(model_, path);
      }
    } else {
      derivations.add(model_, best_path(best));
    }
    derivations.end_list();
  }
  give_back(std::move(search));
  return derivations;
}

Graph Decoder::graph(const Input& input, const Pruning& pruning) {
  std::unique_ptr<Search> search = borrow_search();
  Graph graph = graph_of(search->run(input, pruning, true));
  give_back(std::move(search));
  return graph;
}

std::vector<PlacedOption> Decoder::options(const Input& input) {
  std::unique_ptr<Search> search = borrow_search();
  search->chart().fill(input);
  std::vector<PlacedOption> placed;
  for (const Match& match : search->chart().matches()) {
    const Segment source{static_cast<bank::Position>(match.place.start), match.place.mask};
    for (const Option& option : match.options) {
      placed.push_back({source, static_cast<std::uint32_t>(match.gap_count), option.entry});
    }
  }
  give_back(std::move(search));
  return placed;
}

std::unique_ptr<Search> Decoder::borrow_search() {
  const std::lock_guard<std::mutex> lock(mutex_);
  if (idle_.empty()) return std::make_unique<Search>(model_);
  std::unique_ptr<Search> search = std::move(idle_.back());
  idle_.pop_back();
  return search;
}

void Decoder::give_back(std::unique_ptr<Search> search) {
  const std::lock_guard<std::mutex> lock(mutex_);
  idle_.push_back(std::move(search));
}

}  // namespace gapsmt::decoder
