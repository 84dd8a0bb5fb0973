// Counting given target segments: they and the places where they may stand are split together, word
// by word, so the walk goes only where a segment is asked for.
#include "gapsmt/bank/counting.hpp"
#include "gapsmt/bank/walking.hpp"

namespace gapsmt::bank {
namespace {

// In place of a word, for a segment that has no more. Like kGap, it sorts before all words.
constexpr WordId kEnded = kSentenceStart;

// Each has the word that it is sorted by.
struct Query {
  WordId word;
  std::uint32_t index;
  Segment segment;
};
struct Start {
  WordId word;
  Position position;
  Position partner;  // a source word that is linked to one of its words, for fetching
};

// Removes from `items` the run with this word and all before it, and returns the run.
template <typename Item>
Span<Item> take_run(Span<Item>& items, WordId word) {
  std::size_t first = 0;
  while (first < items.size() && items[first].word < word) ++first;
  std::size_t last = first;
  while (last < items.size() && items[last].word == word) ++last;
  const Span<Item> run(items.begin() + first, last - first);
  items = {run.end(), items.size() - last};
  return run;
}

class TargetCounter {
 public:
  TargetCounter(Tokens source, Tokens target, const Settings& settings, std::size_t stored)
      : tokens_(target), source_(source), extractor_(settings.source, settings.max_cepts) {
    counts_.stored.resize(stored);
  }

  TargetCounts run(Span<const Segment> segments, Span<const Position> firsts) {
    std::vector<Query> queries(segments.size());
    std::vector<Start> places(firsts.size());
    for (std::uint32_t at = 0; at < queries.size(); ++at) queries[at] = {0, at, segments[at]};
    for (std::uint32_t at = 0; at < places.size(); ++at) places[at] = {0, firsts[at], 0};
    visit({queries.data(), queries.size()}, {places.data(), places.size()}, 0, true);
    return std::move(counts_);
  }

 private:
  bool is_stored(const Query& query) const { return query.index < counts_.stored.size(); }

  // The queries share their first `depth` words and gaps, which stand at each of `places`.
  void visit(Span<Query> queries, Span<Start> places, int depth, bool is_scattered) {
    if (places.size() == 1) {
      for (Query& query : queries) {
        if (is_stored(query)) answer({&query, 1}, places, false);
      }
      return;
    }
    sort_queries(queries, depth);
    const Span<Query> gapped = take_run(queries, kGap);
    answer(take_run(queries, kEnded), places, is_scattered);
    if (!gapped.empty()) {
      const Start* inside = std::partition(places.begin(), places.end(), [&](Start place) {
        return !tokens_[place.position + depth].is_boundary();
      });
      visit(gapped, places.slice(0, inside - places.begin()), depth + 1, is_scattered);
    }
    if (queries.empty()) return;
    sort_places(places, depth);
    is_scattered = places.size() > kCachedPlaces;
    for (std::size_t unfetched = places.size(); !queries.empty();) {
      const WordId word = queries[0].word;
      const Span<Start> alike = take_run(places, word);
      unfetched = std::min(unfetched, places.size());
      for (; is_scattered && unfetched > 0 && unfetched + kLookAhead > places.size(); --unfetched) {
        fetch(*(places.end() - unfetched), depth + 1);
      }
      visit(take_run(queries, word), alike, depth + 1, is_scattered);
    }
  }

  void sort_queries(Span<Query> queries, int depth) {
    for (std::size_t at = 0; at < queries.size(); ++at) {
      if (at + 2 * kLookAhead < queries.size()) {
        const Segment later = queries[at + 2 * kLookAhead].segment;
        if (later.holds(later.start + depth)) prefetch(&tokens_[later.start + depth]);
      }
      const Segment segment = queries[at].segment;
      const Position position = segment.start + depth;
      const WordId no_word = depth < segment.span() ? kGap : kEnded;
      queries[at].word = segment.holds(position) ? tokens_[position].word : no_word;
    }
    sort_by_word(queries, spare_queries_);
  }

  void sort_places(Span<Start> places, int depth) {
    for (std::size_t at = 0; at < places.size(); ++at) {
      if (at + 2 * kLookAhead < places.size()) {
        prefetch(&tokens_[places[at + 2 * kLookAhead].position + depth]);
      }
      const Token& token = tokens_[places[at].position + depth];
      places[at].word = token.word;
      places[at].partner = token.is_linked() ? token.partner : places[at].partner;
    }
    sort_by_word(places, spare_places_);
  }

  void fetch(Start place, int depth) const {
    prefetch_around(tokens_, place.position + depth, 4, 4);
    prefetch_around(source_, place.partner, 4, 4);
  }

  void answer(Span<Query> queries, Span<Start> places, bool is_scattered) {
    if (queries.empty()) return;
    const Segment segment = queries[0].segment;
    SegmentCounts count{0, static_cast<std::uint32_t>(places.size())};
    for (std::size_t at = 0; at < places.size(); ++at) {
      if (is_scattered && at + kLookAhead < places.size()) {
        fetch(places[at + kLookAhead], segment.span());
      }
      const Segment here{places[at].position, segment.mask};
      count.instances += extractor_.counterparts(tokens_, source_, here).size();
    }
    bool has_other = false;
    for (const Query& query : queries) {
      has_other |= !is_stored(query);
      if (is_stored(query)) counts_.stored[query.index] = count;
    }
    if (!has_other) return;
    counts_.hashes.push_back(hash_target(tokens_, segment));
    counts_.others.push_back(count);
  }

  Tokens tokens_, source_;
  Extractor extractor_;
  TargetCounts counts_;
  std::vector<Query> spare_queries_;
  std::vector<Start> spare_places_;
};

}  // namespace

TargetCounts count_targets(Tokens source, Tokens target, const Settings& settings,
                           Span<const Segment> segments, std::size_t stored,
                           Span<const Position> firsts) {
  return TargetCounter(source, target, settings, stored).run(segments, firsts);
}

}  // namespace gapsmt::bank
