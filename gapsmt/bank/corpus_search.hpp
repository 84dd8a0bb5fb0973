// Finding a source segment in an indexed corpus, and extracting its bi-segments there.
#pragma once

#include "gapsmt/bank/shape.hpp"
#include "gapsmt/bank/tally.hpp"
#include "gapsmt/bank/unpacking.hpp"
#include "gapsmt/support/arena.hpp"

namespace gapsmt::bank {

// Where a prefix stands.
struct Places {
  memory::Range range;            // all of them, if they are too many to list; else empty
  Span<const Occurrence> listed;  // all of them if `range` is empty; else a sample, or none

  bool empty() const { return range.size() == 0 && listed.empty(); }
};

// For one thread.
class CorpusSearch {
 public:
  // A prefix that stands in more than `most` places has its latest `sample` listed. A gap can only
  // follow those that are listed.
  CorpusSearch(const LinkedCorpus& corpus, const Settings& settings, std::size_t most,
               std::size_t sample)
      : text_(corpus.source),
        gap_width_(settings.source.gap_width),
        most_(most),
        sample_(sample),
        pairs_(corpus),
        tally_(settings),
        reverse_(settings.source, settings.max_cepts) {}

  // The places of a prefix of this shape, followed by a word or a gap.
  Places extend(const Places& places, Shape shape, WordId next) {
    found_.clear();
    const auto word_at = [&](Position position) { return text_.word(position); };
    const auto add = [&](Occurrence occurrence) { found_.push_back(occurrence); };
    if (next == kGap) {
      for (const Occurrence& each : places.listed) each.with_gap(gap_width_, word_at, add);
    } else if (shape.length() > 0 && places.range.size() == 0) {
      for (const Occurrence& each : places.listed) {
        if (word_at(each.end()) == next) add(each.with_word());
      }
    } else {
      return of_range(text_.narrow(places.range, shape.length(), next), shape.length() + 1);
    }
    return {{}, keep_found()};
  }

  void add_next_words(const Places& places, Shape shape, std::vector<WordId>& words) const {
    for (const Occurrence& each : places.listed) words.push_back(text_.word(each.end()));
    for (memory::Range rest = places.range; rest.size() > 0;) {
      words.push_back(text_.word(std::size_t{text_.suffix(rest.first++)} + shape.length()));
      rest.first = text_.first_above(rest, shape.length(), words.back());
    }
  }

  // The instances at the listed places, until the next call.
  Tally& extract(const Places& places) {
    tally_.clear();
    numbers_.clear();
    for (const Occurrence& each : places.listed) numbers_.push_back(pair_of(each.segment));
    for (const std::size_t pair : numbers_) pairs_.prefetch(pair);
    for (std::size_t i = 0; i < numbers_.size(); ++i) {
      tally_.add(pairs_[numbers_[i]], places.listed[i].segment);
    }
    return tally_;
  }

  std::size_t pair_of(Segment source) const { return text_.sentence_at(source.start); }
  Excerpt pair_around(Segment source) { return pairs_[pair_of(source)]; }

  // How many bi-segments have this target where it stands.
  std::size_t count_sources(const Excerpt& pair, Segment target) {
    return reverse_.counterparts(pair.target.tokens, pair.source.tokens, pair.target.inside(target))
        .size();
  }

  std::size_t bytes_in_use() const { return lists_.bytes_in_use(); }
  void forget() { lists_.reset(); }

 private:
  Places of_range(memory::Range range, int words) {
    const bool is_frequent = range.size() > most_;
    if (is_frequent && sample_ == 0) return {range, {}};
    const auto span = static_cast<std::uint32_t>(words);
    const auto mask = static_cast<std::uint32_t>(low_bits(words));
    for (std::size_t rank = range.first; rank < range.last; ++rank) {
      found_.push_back({{text_.suffix(rank), mask}, span});
    }
    if (!is_frequent) return {{}, keep_found()};
    Tally::keep_first(found_, sample_,
                      [](Occurrence a, Occurrence b) { return a.end() > b.end(); });
    return {range, keep_found()};
  }

  Span<const Occurrence> keep_found() {
    const Span<Occurrence> kept = lists_.take(found_.size());
    std::copy(found_.begin(), found_.end(), kept.begin());
    return {kept.begin(), kept.size()};
  }

  const IndexedText& text_;
  const int gap_width_;
  const std::size_t most_, sample_;
  PairCache pairs_;
  Tally tally_;
  Extractor reverse_;
  Arena<Occurrence> lists_;
  std::vector<Occurrence> found_;
  std::vector<std::size_t> numbers_;
};

}  // namespace gapsmt::bank
