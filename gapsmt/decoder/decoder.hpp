// Translating batches of sentences, from any number of threads at once.
#pragma once

#include <memory>
#include <mutex>

#include "gapsmt/decoder/beam/graph.hpp"
#include "gapsmt/decoder/beam/search.hpp"
#include "gapsmt/decoder/derivations.hpp"

namespace gapsmt::decoder {

// Sentences laid end to end; the other fields are those of Input.
struct Batch {
  Span<const std::int64_t> starts;
  Span<const WordId> words, copies;
  Span<const std::uint8_t> walls;
  Span<const Forced> forced;
  Span<const WordId> forced_words;

  std::size_t size() const { return starts.size() - 1; }
  Input operator[](std::size_t sentence) const;
};

// An option at its place in a sentence.
struct PlacedOption {
  Segment source;
  std::uint32_t source_gaps, entry;
};

class Decoder {
 public:
  explicit Decoder(Model model);

  const Model& model() const { return model_; }

  Derivations decode(const Batch& batch, const Pruning& pruning, std::size_t nbest);

  Graph graph(const Input& input, const Pruning& pruning);

  // The options that the search chooses from.
  std::vector<PlacedOption> options(const Input& input);

 private:
  // A search keeps its options and its memory, so each is used again by the next free thread.
  std::unique_ptr<Search> borrow_search();
  void give_back(std::unique_ptr<Search> search);

  const Model model_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Search>> idle_;
};

}  // namespace gapsmt::decoder
