// Bi-segments written out in arrays, for listing.py.
#pragma once

#include <algorithm>

#include "gapsmt/bank/reader.hpp"

namespace gapsmt::bank {

class Listing {
 public:
  struct Row {
    Segment target;
    std::uint32_t count, source_length;
  };

  std::vector<Row> rows;
  std::vector<WordId> sources, targets;  // end to end, with kGap for each gap
  std::vector<float> scores, orientations;

  explicit Listing(const Bank& bank) : bank_(bank), reader_(bank.open_reader()) {}

  void add_source(Span<const WordId> source) {
    Prefix prefix = kEmptyPrefix;
    for (const WordId word : source) {
      if ((prefix = reader_->extend(prefix, word)) == kNoPrefix) return;
    }
    source_.assign(source.begin(), source.end());
    if (!source.empty()) add_entries(prefix);
  }

  // Adds the sources that sort after `after`, in order, until there are `enough` rows.
  void add_sources(Span<const WordId> after, std::size_t enough, Prefix prefix = kEmptyPrefix) {
    for (const WordId word : reader_->next_words(prefix)) {
      if (rows.size() >= enough || source_.size() == kMaxSpan) return;
      if (!after.empty() && word < after[0]) continue;
      const Prefix longer = reader_->extend(prefix, word);
      if (longer == kNoPrefix) continue;
      const bool is_listed = !after.empty() && word == after[0];
      source_.push_back(word);
      if (!is_listed) add_entries(longer);
      add_sources(after.slice(is_listed ? 1 : after.size(), after.size()), enough, longer);
      source_.pop_back();
    }
  }

 private:
  void add_entries(Prefix source) {
    for (const Entry& entry : reader_->entries(source)) {
      rows.push_back({entry.target, entry.count, static_cast<std::uint32_t>(source_.size())});
      sources.insert(sources.end(), source_.begin(), source_.end());
      for (int offset = 0; offset < entry.target.span(); ++offset) {
        targets.push_back(entry.target.mask >> offset & 1 ? entry.words[offset] : kGap);
      }
      std::copy_n(entry.scores, bank_.copy_scores.size(), std::back_inserter(scores));
      std::copy_n(entry.orientations, bank_.triggers.size(), std::back_inserter(orientations));
    }
  }

  const Bank& bank_;
  std::unique_ptr<Reader> reader_;
  std::vector<WordId> source_;
};

}  // namespace gapsmt::bank
