// The n-grams of sentences that came after training, mixed into the trained model.
//
// Each learnt context that matches, from the longest down, takes a share of the probability for the
// words that followed it, and the trained model gets what is left (Jelinek-Mercer smoothing). The
// shares are fitted by online EM, as each word is scored before it is counted: they grow if the
// new text repeats itself, and stay small if the trained model predicts it as well.
//
// The k-th word seen after a context counts k times, so that recent sentences count for more.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "gapsmt/lm/tables.hpp"

namespace gapsmt::lm {

// A hash set of node numbers other than 0. The nodes themselves hold the keys.
class NodeIndex {
 public:
  template <typename KeyOf>
  std::uint32_t find(std::uint64_t key, KeyOf key_of) const {
    return slots_[slot_for(key, key_of)];
  }

  template <typename KeyOf>
  void insert(std::uint32_t node, KeyOf key_of) {
    if (++size_ * 2 > slots_.size()) {
      for (const std::uint32_t held : std::exchange(slots_, Slots(slots_.size() * 2))) {
        if (held) slots_[slot_for(key_of(held), key_of)] = held;
      }
    }
    slots_[slot_for(key_of(node), key_of)] = node;
  }

 private:
  using Slots = std::vector<std::uint32_t>;

  template <typename KeyOf>
  std::size_t slot_for(std::uint64_t key, KeyOf key_of) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t slot = hash_combine(0, key) & mask;
    while (slots_[slot] && key_of(slots_[slot]) != key) slot = (slot + 1) & mask;
    return slot;
  }

  Slots slots_ = Slots(16);
  std::size_t size_ = 0;
};

// A state here is the longer of the trained state and the learnt context, since that determines
// the other. States from kFirstLearnt up are the learnt contexts that are not trained states.
class LearntNgrams {
 public:
  static constexpr State kFirstLearnt = State{1} << 31;

  // If it learns `lightly`, the empty context takes no share, and the others start with less.
  LearntNgrams(const Tables& trained, bool lightly) : trained_(trained), has_unigrams_(!lightly) {
    shares_.fill(lightly ? kFirstLightShare : kFirstShare);
    std::fill_n(shares_.begin(), kCountClasses, lightly ? 0 : kFirstUnigramShare);
  }

  Step step(State state, WordId word) const {
    const auto [trained, context] = parts_of(state);
    const Step step = trained_.step(trained, word);
    // The common case, if little was learnt.
    if (context == kRoot && !has_unigrams_ && trained_.has(word)) return step;
    float learnt = 0, left = 1;
    std::uint32_t longest = kRoot;
    for_each_context(context, word, [&](const Node& node, std::uint32_t ngram) {
      if (longest == kRoot) longest = ngram;
      if (node.count == 0) return;
      const float share = shares_[class_of(node)];
      if (ngram != kRoot) learnt += left * share * frequency(node, ngram);
      left *= 1 - share;
    });
    const float score =
        learnt > 0 ? std::log(learnt + left * std::exp(step.score)) : std::log(left) + step.score;
    const std::uint32_t next = as_context(longest);
    return {score, nodes_[next].is_trained ? step.next : kFirstLearnt + next};
  }

  State trained_state(State state) const {
    const std::size_t node = state - kFirstLearnt;
    return state >= kFirstLearnt && node < nodes_.size() ? nodes_[node].trained : state;
  }

  // By how much the mixture has lately beaten the trained model on new text, in nats a word.
  double gain() const { return gain_; }

  // Counts a sentence. `start` is the trained state after the start of one.
  void add(Span<const WordId> sentence, State start) {
    std::uint32_t context = node_for(kRoot, kSentenceStart);
    for (std::size_t i = 0; i <= sentence.size(); ++i) {
      const WordId word = i < sentence.size() ? sentence[i] : kSentenceEnd;
      const Step step = trained_.step(start, word);
      const std::uint32_t ngram = node_for(context, word);
      fit_shares(context, word, std::exp(step.score));
      for_each_context(context, word, [&](const Node&, std::uint32_t each) {
        nodes_[each].weight += static_cast<float>(++nodes_[nodes_[each].context].count);
      });
      start = step.next;
      context = as_context(ngram);
    }
  }

 private:
  static constexpr std::uint32_t kRoot = 0;
  static constexpr int kOrder = 4;
  static constexpr std::size_t kCountClasses = 4;
  static constexpr float kFirstUnigramShare = 0.01f, kFirstShare = 0.15f, kFirstLightShare = 0.03f;
  // Those first shares are worth kFirstTrials words, and a share remembers about kMostTrials.
  static constexpr float kFirstTrials = 20, kMostTrials = 2000;
  static constexpr double kMostGainWords = 20000;

  // An n-gram.
  struct Node {
    std::uint32_t context, suffix;  // without its last word, and without its first
    WordId word;
    State trained;        // the trained state after it
    std::uint32_t count;  // of the words that followed it
    float weight;         // of its occurrences after its context
    std::uint8_t length;
    bool is_trained;  // whether the trained state is the whole n-gram
  };

  static std::uint64_t key_of(std::uint32_t context, WordId word) {
    return std::uint64_t{context} << 32 | static_cast<std::uint32_t>(word);
  }
  struct WordKey {
    const std::vector<Node>& nodes;
    std::uint64_t operator()(std::uint32_t i) const {
      return key_of(nodes[i].context, nodes[i].word);
    }
  };
  struct StateKey {
    const std::vector<Node>& nodes;
    std::uint64_t operator()(std::uint32_t i) const { return nodes[i].trained; }
  };

  // Contexts have one share if they are alike in length, in count, and in being trained.
  static std::size_t class_of(const Node& node) {
    const std::size_t count = (node.count > 1) + (node.count > 4) + (node.count > 32);
    return (2 * node.length + !node.is_trained) * kCountClasses + count;
  }

  float frequency(const Node& context, std::uint32_t ngram) const {
    const auto count = static_cast<float>(context.count);
    return nodes_[ngram].weight / (count * (count + 1) / 2);
  }

  std::uint32_t as_context(std::uint32_t ngram) const {
    return nodes_[ngram].length < kOrder ? ngram : nodes_[ngram].suffix;
  }

  // The trained state and the longest learnt context that a state stands for.
  std::pair<State, std::uint32_t> parts_of(State state) const {
    if (state >= kFirstLearnt && state - kFirstLearnt < nodes_.size()) {
      return {nodes_[state - kFirstLearnt].trained, state - kFirstLearnt};
    }
    if (state >= trained_.state_count()) fail();
    for (State suffix = state; suffix != kEmptyContext; suffix = trained_.suffix(suffix)) {
      if (const std::uint32_t node = by_state_.find(suffix, StateKey{nodes_})) return {state, node};
    }
    return {state, kRoot};
  }

  // Visits a context and each of its suffixes, with its n-gram for `word`, or kRoot if it has none.
  template <typename Visit>
  void for_each_context(std::uint32_t context, WordId word, Visit visit) const {
    for (std::uint32_t ngram = kRoot;; context = nodes_[context].suffix) {
      ngram = ngram ? nodes_[ngram].suffix : by_words_.find(key_of(context, word), WordKey{nodes_});
      visit(nodes_[context], ngram);
      if (context == kRoot) return;
    }
  }

  // The node of an n-gram, which is made if need be, as are those of its suffixes.
  std::uint32_t node_for(std::uint32_t context, WordId word) {
    if (const auto found = by_words_.find(key_of(context, word), WordKey{nodes_})) return found;
    const Node before = nodes_[context];
    const std::uint32_t suffix = context == kRoot ? kRoot : node_for(before.suffix, word);
    const State state = trained_.step(before.trained, word).next;
    const bool is_known = word == kUnknown || trained_.has(word);
    const bool is_trained = before.is_trained && is_known && state != nodes_[suffix].trained;
    const auto length = static_cast<std::uint8_t>(before.length + 1);
    const auto node = static_cast<std::uint32_t>(nodes_.size());
    nodes_.push_back({context, suffix, word, state, 0, 0, length, is_trained});
    by_words_.insert(node, WordKey{nodes_});
    if (is_trained && length < kOrder) by_state_.insert(node, StateKey{nodes_});
    return node;
  }

  // One step of EM, for a word to which the trained model gives this probability.
  void fit_shares(std::uint32_t context, WordId word, double probability) {
    struct Level {
      std::size_t kind;
      double taken, below;  // the probability from this context, and from all that follow it
    };
    std::array<Level, kOrder> levels;
    std::size_t count = 0;
    double left = 1;
    for_each_context(context, word, [&](const Node& node, std::uint32_t ngram) {
      if (node.count == 0) return;
      const float share = shares_[class_of(node)];
      levels[count++] = {class_of(node), left * share * frequency(node, ngram), 0};
      left *= 1 - share;
    });
    double total = left * probability + 1e-30;
    for (std::size_t i = count; i-- > 0; total += levels[i].taken) levels[i].below = total;
    gain_words_ = std::min(gain_words_ + 1, kMostGainWords);
    gain_ += (std::log(total / (probability + 1e-30)) - gain_) / gain_words_;
    for (std::size_t i = 0; i < count; ++i) {
      const auto [kind, taken, below] = levels[i];
      const double reached = (taken + below) / total;
      trials_[kind] = std::min<double>(trials_[kind] + reached, kMostTrials);
      shares_[kind] += (taken / total - reached * shares_[kind]) / (trials_[kind] + kFirstTrials);
    }
  }

  Tables trained_;
  bool has_unigrams_;
  double gain_ = 0.5, gain_words_ = 500;  // a new domain, until the text shows otherwise
  std::vector<Node> nodes_{{kRoot, kRoot, kGap, kEmptyContext, 0, 0, 0, true}};
  NodeIndex by_words_, by_state_;
  std::array<float, 2 * kOrder * kCountClasses> shares_{}, trials_{};
};

}  // namespace gapsmt::lm
