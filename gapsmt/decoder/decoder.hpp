// Translating batches of sentences, from any number of threads at once.
#pragma once

#include "gapsmt/decoder/beam/graph.hpp"
#include "gapsmt/decoder/derivations.hpp"
#include "gapsmt/decoder/workspaces.hpp"

namespace gapsmt::decoder {

// Sentences laid end to end; the other fields are those of Input.
struct Batch {
  Span<const std::int64_t> starts;
  Span<const WordId> words, copies;
  Span<const std::uint8_t> walls;
  Span<const Forced> forced;
  Span<const WordId> forced_words;
  Span<const Guess> guesses;

  std::size_t size() const { return starts.size() - 1; }
  Input operator[](std::size_t sentence) const {
    const std::size_t first = starts.at(sentence), last = starts.at(sentence + 1);
    const auto forced_before = [&](std::size_t position) {
      const auto is_before = [&](const Forced& each) { return each.source.start < position; };
      return std::partition_point(forced.begin(), forced.end(), is_before) - forced.begin();
    };
    const auto guesses_before = [&](std::size_t position) {
      const auto is_before = [&](const Guess& each) { return each.position < position; };
      return std::partition_point(guesses.begin(), guesses.end(), is_before) - guesses.begin();
    };
    return {words.slice(first, last),
            copies.slice(first, last),
            walls.slice(first, last),
            forced.slice(forced_before(first), forced_before(last)),
            forced_words,
            guesses.slice(guesses_before(first), guesses_before(last)),
            static_cast<bank::Position>(first)};
  }
};

class Decoder {
 public:
  explicit Decoder(Model model);

  const Model& model() const { return model_; }

  Derivations decode(const Batch& batch, Pruning pruning, Span<const std::int64_t> nbest);

  // The best derivation of each prefix of `target` that translates the whole input.
  Derivations force(const Input& input, Span<const WordId> target);

  // For each of the `count` likeliest words after a prefix, the best derivation that has it.
  Derivations complete(const Input& input, const Prefix& prefix, Pruning in_prefix, Pruning pruning,
                       std::size_t count);

  Graph graph(const Input& input, Pruning pruning);

 private:
  const Model model_;
  Workspaces workspaces_;
};

}  // namespace gapsmt::decoder
