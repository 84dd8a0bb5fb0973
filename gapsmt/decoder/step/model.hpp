// What the search reads: views of a model's arrays, and the weights.
//
// The arrays come from files that may be damaged, so each index read from one is checked.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "gapsmt/bank/reader.hpp"
#include "gapsmt/context/classifier.hpp"
#include "gapsmt/lm/automaton.hpp"
#include "gapsmt/memory/indexed_text.hpp"
#include "gapsmt/support/packed.hpp"

namespace gapsmt::decoder {

using bank::Bank;
using bank::kMaxSpan;
using bank::kOrientations;
using bank::Orientation;
using bank::Segment;

// An n-gram model over one view of the target: its words, their classes, or their cepts.
struct Stream {
  lm::Automaton automaton;
  Span<const WordId> by_word;  // the token of each word; if empty, the word itself
  // Or the token of each place in the bank's text: the first places packed, and then the rest.
  PackedColumn packed;
  Span<const WordId> by_position;

  bool is_by_position() const { return packed.size() > 0 || !by_position.empty(); }
  WordId token_of_word(WordId word) const {
    if (is_by_position()) return kUnknown;
    if (by_word.empty()) return word;
    return static_cast<std::uint32_t>(word) < by_word.size() ? by_word[word] : kUnknown;
  }
  WordId token_at(bank::Position position, WordId word) const {
    if (position < packed.size()) return static_cast<WordId>(packed[position]);
    return is_by_position() ? by_position.at(position - packed.size()) : token_of_word(word);
  }
  void prefetch_token(bank::Position position) const {
    packed.prefetch(position);
    if (packed.size() == 0 && position < by_position.size()) prefetch(&by_position[position]);
  }
};

constexpr std::size_t kMaxStreams = 6;
using States = std::array<lm::State, kMaxStreams>;

// A template that puts a word of its own between the translations of two words.
struct Joiner {
  std::int32_t is_swap;
  WordId word;
};

// See ContextModel in context/model.py.
struct Context {
  context::Classifier choice;
  std::optional<context::Classifier> templates;
  Span<const Joiner> joiners;
  PackedColumn outcomes;
  memory::IndexedText source, target;  // the bank's corpus
};

// A feature vector holds these counts, then the bank's scores, its orientations, and the streams.
enum Counter {
  kWords,
  kSegments,
  kSourceGaps,
  kTargetGaps,
  kJumps,
  kCopies,
  kGuessProbability,
  kGuessedSpellings,  // these three are in the order of Guess::Kind
  kGuessedForms,
  kGuessedCompounds,
  kWordChoice,
  kTemplateOrder,
  kTemplates,
  kCounters
};

struct Model {
  Bank bank;
  std::vector<Stream> streams;
  std::vector<double> weights;
  int distortion_limit;
  int max_gaps;
  std::size_t max_options;  // for each source segment
  std::optional<Context> context;

  bool has_templates() const { return context && context->templates; }
  std::size_t first_score() const { return kCounters; }
  std::size_t first_orientation() const { return first_score() + bank.copy_scores.size(); }
  std::size_t first_stream() const { return first_orientation() + bank.triggers.size(); }
  std::size_t feature_count() const { return first_stream() + streams.size(); }
  double stream_weight(std::size_t stream) const { return weights[first_stream() + stream]; }
};

// A translation that the caller imposes on some source words.
struct Forced {
  Segment source;                // in the words of the whole batch
  Segment target;                // in Input::forced_words
  std::uint32_t is_last_resort;  // costs as much as a copy
};

// What a source word may be taken for; see `Guess` in batch.py.
struct Guess {
  enum Kind : std::uint32_t { kCopy, kSpelling, kForm, kCompound, kReversed };

  bank::Position position;  // in the words of the whole batch
  Kind kind;
  WordId words[2];
  float log_probability;
};

// One sentence to translate.
struct Input {
  Span<const WordId> words;
  Span<const WordId> copies;       // each word's id in the target vocabulary
  Span<const std::uint8_t> walls;  // where set, all earlier words must be translated first
  Span<const Forced> forced;       // sorted by source; those with one source stand together
  Span<const WordId> forced_words;
  Span<const Guess> guesses;  // sorted by position
  bank::Position offset;      // of this sentence in the batch
};

}  // namespace gapsmt::decoder
