// Reading a bank that stores the scores of every entry; scored.py describes the arrays.
#pragma once

#include "gapsmt/bank/reader.hpp"

namespace gapsmt::bank {

struct ScoredArrays {
  struct Node {
    WordId word;
    std::uint32_t first_child, first_entry, entry_count;
  };
  struct Row {
    Segment target;
    std::uint32_t count, orientation_row;
  };

  Span<const std::uint32_t> roots;
  Span<const Node> nodes;
  Span<const Row> entries;
  Span<const WordId> words;
  Span<const float> scores, orientations;
  std::size_t score_columns, orientation_columns;
};

// A prefix is the index of its node.
class ScoredReader final : public Reader {
 public:
  explicit ScoredReader(const ScoredArrays& bank) : bank_(bank) {}

  Prefix extend(Prefix prefix, WordId word) override {
    if (prefix == kEmptyPrefix) {
      return static_cast<std::uint32_t>(word) < bank_.roots.size() ? bank_.roots[word] : kNoPrefix;
    }
    const Span<const Node> children = children_of(prefix);
    if (children.empty()) return kNoPrefix;
    const Node* found = children.begin();
    for (std::size_t size = children.size(); size > 1 && word != kGap; size -= size / 2) {
      found += found[size / 2].word <= word ? size / 2 : 0;  // the gap sorts first
    }
    return found->word == word ? found - bank_.nodes.begin() : kNoPrefix;
  }

  std::vector<WordId> next_words(Prefix prefix) override {
    std::vector<WordId> words;
    if (prefix == kEmptyPrefix) {
      while (words.size() < bank_.roots.size()) words.push_back(static_cast<WordId>(words.size()));
    } else {
      for (const Node& child : children_of(prefix)) words.push_back(child.word);
    }
    return words;
  }

  Prefix node(std::size_t index) override { return index; }

  std::uint64_t key(Prefix prefix) const override { return prefix; }

  Span<const Entry> entries(Prefix source) override {
    const Node& node = bank_.nodes.at(source);
    entries_.clear();
    for (std::size_t index = node.first_entry; entries_.size() < node.entry_count; ++index) {
      const auto [target, count, row] = bank_.entries.at(index);
      const std::size_t start = target.start;
      entries_.push_back({target, count, bank_.words.slice(start, start + target.span()).begin(),
                          bank_.scores.row(index, bank_.score_columns).begin(),
                          bank_.orientations.row(row, bank_.orientation_columns).begin()});
      prefetch(entries_.back().words);
      prefetch(entries_.back().scores);
      prefetch(entries_.back().orientations);
    }
    return {entries_.data(), entries_.size()};
  }

 private:
  using Node = ScoredArrays::Node;

  Span<const Node> children_of(Prefix node) const {
    return bank_.nodes.slice(bank_.nodes.at(node).first_child,
                             bank_.nodes.at(node + 1).first_child);
  }

  const ScoredArrays bank_;
  std::vector<Entry> entries_;
};

}  // namespace gapsmt::bank
