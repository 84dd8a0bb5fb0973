// Counting given target segments: they and the places where they may stand are split together, word
// by word, so the walk goes only where a segment is asked for.
#include <algorithm>

#include "gapsmt/bank/counting.hpp"

namespace gapsmt::bank {
namespace {

constexpr WordId kEnded = -1;

// A segment's index, or a position, with the word that it is sorted by.
struct Keyed {
  WordId word;
  std::uint32_t value;
};

template <typename WordOf>
void sort_by_word(Span<Keyed> items, WordOf word_of) {
  for (Keyed& item : items) item.word = word_of(item.value);
  std::sort(items.begin(), items.end(), [](Keyed a, Keyed b) { return a.word < b.word; });
}

// Removes from `items` the run with this word and all before it, and returns the run.
Span<Keyed> take_run(Span<Keyed>& items, WordId word) {
  std::size_t first = 0;
  while (first < items.size() && items[first].word < word) ++first;
  std::size_t last = first;
  while (last < items.size() && items[last].word == word) ++last;
  const Span<Keyed> run = items.slice(first, last);
  items = items.slice(last, items.size());
  return run;
}

class TargetCounter {
 public:
  TargetCounter(Tokens source, Tokens target, const Settings& settings,
                Span<const Segment> segments, std::size_t stored)
      : tokens_(target),
        source_(source),
        extractor_(settings.source, settings.max_cepts),
        segments_(segments),
        stored_(stored),
        counts_(segments.size()) {}

  std::vector<SegmentCounts> run(Span<const Position> firsts) {
    std::vector<Keyed> queries, places;
    for (std::uint32_t index = 0; index < segments_.size(); ++index) queries.push_back({0, index});
    for (const Position first : firsts) places.push_back({0, first});
    visit({queries.data(), queries.size()}, {places.data(), places.size()}, 0);
    return std::move(counts_);
  }

 private:
  // The queries share their first `depth` words and gaps, which stand at each of `places`.
  void visit(Span<Keyed> queries, Span<Keyed> places, int depth) {
    if (places.size() == 1) {
      for (Keyed& query : queries) {
        if (query.value < stored_) answer({&query, 1}, places);
      }
      return;
    }
    sort_by_word(queries, [&](std::uint32_t index) { return word_at(segments_[index], depth); });
    answer(take_run(queries, kEnded), places);
    if (const Span<Keyed> gapped = take_run(queries, kGap); !gapped.empty()) {
      const Keyed* inside = std::partition(places.begin(), places.end(), [&](Keyed place) {
        return !tokens_[place.value + depth].is_boundary();
      });
      visit(gapped, places.slice(0, inside - places.begin()), depth + 1);
    }
    if (queries.empty()) return;
    sort_by_word(places, [&](Position start) { return tokens_[start + depth].word; });
    while (!queries.empty()) {
      const WordId word = queries[0].word;
      const Span<Keyed> alike = take_run(queries, word);
      visit(alike, take_run(places, word), depth + 1);
    }
  }

  void answer(Span<Keyed> queries, Span<Keyed> places) {
    if (queries.empty()) return;
    const std::uint32_t mask = segments_[queries[0].value].mask;
    SegmentCounts count{0, static_cast<std::uint32_t>(places.size())};
    for (const Keyed place : places) {
      count.instances += extractor_.counterparts(tokens_, source_, {place.value, mask}).size();
    }
    for (const Keyed query : queries) counts_[query.value] = count;
  }

  WordId word_at(Segment segment, int depth) const {
    if (depth >= segment.span()) return kEnded;
    return segment.holds(segment.start + depth) ? tokens_[segment.start + depth].word : kGap;
  }

  Tokens tokens_, source_;
  Extractor extractor_;
  Span<const Segment> segments_;
  std::size_t stored_;
  std::vector<SegmentCounts> counts_;
};

}  // namespace

std::vector<SegmentCounts> count_targets(Tokens source, Tokens target, const Settings& settings,
                                         Span<const Segment> segments, std::size_t stored,
                                         Span<const Position> firsts) {
  return TargetCounter(source, target, settings, segments, stored).run(firsts);
}

}  // namespace gapsmt::bank
