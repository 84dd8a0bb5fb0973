// From the packed words and cepts of an indexed corpus to the tokens that extraction reads.
#pragma once

#include <algorithm>
#include <utility>

#include "gapsmt/bank/extraction.hpp"
#include "gapsmt/memory/indexed_text.hpp"

namespace gapsmt::bank {

using memory::IndexedText;

struct LinkedCorpus {
  IndexedText source, target;
  Span<const float> weights;  // the log lexical weights that the tokens name
};

// One sentence pair, each side between two boundaries. Whatever a damaged file holds, the tokens
// point at each other correctly, so extraction needs no checks of its own.
class UnpackedPair {
 public:
  Excerpt excerpt() const { return {source_.excerpt(), target_.excerpt()}; }

  void unpack(const LinkedCorpus& corpus, std::size_t pair) {
    source_.unpack(corpus.source, pair, corpus.weights);
    target_.unpack(corpus.target, pair, corpus.weights);
    source_.link_to(target_);
    target_.link_to(source_);
  }

 private:
  struct Side {
    std::vector<Token> room;
    Span<Token> tokens;
    std::vector<Position> firsts;  // the first word of each cept
    Position offset = 0;

    Excerpt::Side excerpt() const { return {{tokens.begin(), tokens.size()}, offset}; }

    // Leaves the number of each word's cept in its `partner`.
    void unpack(const IndexedText& text, std::size_t sentence, Span<const float> weights) {
      offset = text.starts.at(sentence) - 1;
      const Position end = text.starts.at(sentence + 1);
      if (end > text.tokens.size() || end < 2 || offset > end - 2) {
        throw std::out_of_range("a sentence lies outside its text");
      }
      if (room.size() < end - offset) room.resize(end - offset);
      tokens = {room.data(), end - offset};
      tokens[0] = tokens[tokens.size() - 1] = {kSentenceEnd, 0, 0, 0};
      firsts.assign(tokens.size(), 0);
      for (Position at = end - offset - 2; at > 0; --at) {
        const auto row = text.tokens[offset + at];
        const auto cept = static_cast<Position>(row[IndexedText::kCept]);
        tokens[at] = {static_cast<WordId>(row[IndexedText::kWord]), cept,
                      std::exchange(firsts.at(cept), at), weights.at(row[IndexedText::kWeight])};
      }
      firsts[0] = 0;
    }

    void link_to(const Side& other) {
      for (Token& token : tokens) {
        token.next = token.next ? token.next : firsts[token.partner];
        token.partner = other.firsts.at(token.partner);
      }
    }
  };

  Side source_, target_;
};

// The pairs that were needed lately. Neighbouring phrases of a sentence often need the same ones.
class PairCache {
 public:
  // A small corpus, such as that of the learnt pairs, has room for all of its pairs.
  explicit PairCache(const LinkedCorpus& corpus) : corpus_(corpus) {
    const std::size_t pairs = corpus.source.starts.size();
    slots_.resize(pairs < kSmallCorpus ? std::size_t{1} << bit_width(pairs) : kSlots);
  }

  void prefetch(std::size_t pair) const {
    if (slots_[index_of(pair)].number == pair) return;
    for (const IndexedText* text : {&corpus_.source, &corpus_.target}) {
      const std::size_t end = std::min<std::size_t>(text->starts.at(pair + 1), text->tokens.size());
      for (std::size_t at = text->starts[pair]; at < end + kLineTokens; at += kLineTokens) {
        text->tokens.prefetch(std::min(at, end));
      }
    }
  }

  // Valid until the next call.
  Excerpt operator[](std::size_t pair) {
    Slot& slot = slots_[index_of(pair)];
    if (slot.number != pair) {
      slot.number = kNone;  // in case it fails
      slot.pair.unpack(corpus_, pair);
      slot.number = pair;
    }
    return slot.pair.excerpt();
  }

 private:
  static constexpr std::size_t kSlots = 256, kSmallCorpus = 1 << 14, kLineTokens = 16,
                               kNone = ~std::size_t{0};

  struct Slot {
    std::size_t number = kNone;
    UnpackedPair pair;
  };

  std::size_t index_of(std::size_t pair) const { return pair & (slots_.size() - 1); }

  const LinkedCorpus& corpus_;
  std::vector<Slot> slots_;
};

}  // namespace gapsmt::bank
