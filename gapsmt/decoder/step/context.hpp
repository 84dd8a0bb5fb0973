// The features that read the source words around a bi-segment: word choice, and templates.
#pragma once

#include "gapsmt/decoder/step/options.hpp"

namespace gapsmt::decoder {

// Makes options that last for one sentence. The model must have a context model.
class ContextOptions {
 public:
  ContextOptions(const Model& model, OptionStore& store)
      : model_(model), store_(store), context_(*model.context) {}

  void start(const Input& input);

  // The options of a bank's source, with what their place in the sentence adds, and best first.
  // One of its words may be a guess.
  Span<const Option> placed(Span<const Option> options, Segment source, const Guess* guess);

  // What templates make of the options of one word, by putting a word of their own in front.
  Span<const Option> from_templates(Span<const Option> options, int position);

  // The log odds that the translation of this word comes before that of the previous word.
  float swap_odds(int position) const { return position > 0 ? orders_[position - 1][kSwapped] : 0; }

 private:
  enum Order { kKept, kSwapped, kOrders };  // as in outcomes.py
  using Outcomes = const std::uint8_t*;     // for each option, a row as wide as the source

  void predict_templates();
  Outcomes find_outcomes(Span<const Option> options, Span<const WordId> words);
  bank::Position source_of(const Option& option, Span<const WordId> words) const;
  Span<const Option> with_values(Span<const Option> options);

  struct Values {
    float word_choice, template_order;
  };

  const Model& model_;
  OptionStore& store_;
  Context context_;
  Input input_;
  std::vector<context::Logits> choices_;    // at each word, as log ratios to its likeliest
  std::vector<context::Logits> templates_;  // of each word with the next, as probabilities
  std::vector<context::Logits> orders_;     // the log odds of a swap; 0 where the order is kept

  FlatMap<Outcomes> of_sources_;  // these two are kept from one sentence to the next
  Arena<std::uint8_t> outcomes_;

  std::vector<bank::Entry> entries_;
  std::vector<Values> values_;
  std::vector<std::pair<float, std::size_t>> ranks_;
  Arena<Option> options_;
  Arena<WordId> words_;
};

}  // namespace gapsmt::decoder
