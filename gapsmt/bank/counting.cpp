#include "gapsmt/bank/counting.hpp"

#include <cstring>
#include <utility>

#include "gapsmt/bank/shape.hpp"
#include "gapsmt/bank/walking.hpp"
#include "gapsmt/support/flat_map.hpp"

namespace gapsmt::bank {
namespace {

// Gives equal rows one number, and lists each once. A 63-bit hash stands for a row.
template <typename Row>
class Numbering {
 public:
  explicit Numbering(std::vector<Row>& rows) : rows_(rows) {}

  std::uint32_t operator()(const Row& row) {
    std::array<std::uint32_t, sizeof(Row) / 4> parts;
    std::memcpy(parts.data(), &row, sizeof row);
    std::uint64_t hash = 1;
    for (const std::uint32_t part : parts) hash = hash_combine(hash, part);
    return numbers_.find_or_add(hash >> 1, [&] {
      rows_.push_back(row);
      return static_cast<std::uint32_t>(rows_.size() - 1);
    });
  }

 private:
  std::vector<Row>& rows_;
  FlatMap<std::uint32_t> numbers_;
};

// Where a prefix stands, with enough of its links to tell that most make no bi-segment.
struct Place {
  WordId word;  // its last, or kGap
  Occurrence occurrence;
  std::uint32_t cepts = 0;  // a mask like the segment's, of all the source words of its cepts
  Position partner = 0;     // a target word of one of them
  bool is_viable = true;    // false if neither it nor any extension can make a bi-segment
  bool run_is_linked = false;

  bool may_be_whole() const { return is_viable && cepts == (cepts & occurrence.segment.mask); }

  void take_word(Tokens tokens) {
    const Position start = occurrence.segment.start, at = occurrence.end();
    const bool ends_run = word == kGap;
    word = tokens[at].word;
    occurrence = occurrence.with_word();
    if (!is_viable) return;
    if (tokens[at].is_linked()) {
      partner = tokens[at].partner;
      for (Position member = tokens[at].next; member != at; member = tokens[member].next) {
        is_viable &= member - start < kMaxSpan;
        cepts |= 1u << (member - start) % kMaxSpan;
      }
    }
    note_run(ends_run, tokens[at].is_linked());
  }

  void take_gap(Tokens tokens, Occurrence longer) {
    bool is_linked = false;
    for (Position at = occurrence.end(); at < longer.end(); ++at) {
      is_linked |= tokens[at].is_linked();
    }
    occurrence = longer;
    note_run(std::exchange(word, kGap) != kGap, is_linked);
  }

 private:
  // Each run needs a linked word, and no word of a cept may be passed over.
  void note_run(bool ends_run, bool is_linked) {
    is_viable &= !ends_run || run_is_linked;
    is_viable &= (cepts & ~occurrence.segment.mask & low_bits(occurrence.span)) == 0;
    run_is_linked = is_linked || (run_is_linked && !ends_run);
  }
};

class Counter {
 public:
  Counter(Tokens source, Tokens target, const Settings& settings, const Lexicon& lexicon)
      : text_{{source}, {target}}, settings_(settings), lexicon_(lexicon), tally_(settings) {}

  Counts run(Span<const Position> firsts) {
    std::vector<Place>& empty = levels_[1];
    for (const Position first : firsts) empty.push_back({kUnknown, {{first, 0}, 0}});
    add_word({empty.data(), empty.size()}, levels_[0]);
    visit_words({}, true);
    return std::move(counts_);
  }

 private:
  using Places = Span<const Place>;

  WordId word_at(Position position) const { return text_.source.tokens[position].word; }

  // Visits each run of equal last words among the places that extend a prefix of this shape.
  void visit_words(Shape shape, bool is_stored) {
    std::vector<Place>& level = levels_[shape.length()];
    const bool is_scattered = level.size() > kCachedPlaces;
    drop_rare(level, settings_.fewest(shape.gaps > 0));
    for (std::size_t first = 0, last = 0; first < level.size(); first = last) {
      while (last < level.size() && level[last].word == level[first].word) ++last;
      const std::size_t ahead = is_scattered ? std::min(last + kLookAhead, level.size()) : 0;
      for (std::size_t at = std::max(last, first + kLookAhead); at < ahead; ++at) fetch(level[at]);
      visit({&level[first], last - first}, shape.with(level[first].word), is_stored, is_scattered);
    }
  }

  // Keeps the runs of equal last words that have at least so many places, and a viable one.
  static void drop_rare(std::vector<Place>& level, std::size_t fewest) {
    auto kept = level.begin();
    for (auto first = kept, last = kept; first != level.end(); first = last) {
      bool is_viable = false;
      for (; last != level.end() && last->word == first->word; ++last) is_viable |= last->is_viable;
      if (!is_viable || static_cast<std::size_t>(last - first) < fewest) continue;
      kept = kept == first ? last : std::copy(first, last, kept);
    }
    level.erase(kept, level.end());
  }

  void visit(Places places, Shape shape, bool is_stored, bool is_scattered) {
    if (shape.gaps == 0) is_stored = places.size() > settings_.stored_above;
    const std::size_t entries_before = counts_.entries.size();
    if (is_stored) {
      counts_.nodes.push_back(
          {static_cast<std::uint32_t>(shape.length() - 1), places[0].word, 0, {}});
    }
    if (!shape.ends_in_gap) {
      tally(places, is_scattered);
      count_entries(places, shape, is_stored);
    }
    if (shape.may_take(kGap, settings_.source) && places.size() >= settings_.min_gapped_count) {
      add_gap(places, levels_[shape.length()]);
      visit_words(shape, is_stored);
    }
    if (shape.words < settings_.source.max_words) {
      add_word(places, levels_[shape.length()]);
      visit_words(shape, is_stored);
    }
    if (is_stored && counts_.entries.size() == entries_before) counts_.nodes.pop_back();
  }

  void add_gap(Places places, std::vector<Place>& longer) const {
    longer.clear();
    for (const Place& place : places) {
      fetch_next_word(places, place);
      place.occurrence.with_gap(
          settings_.source.gap_width, [&](Position at) { return word_at(at); },
          [&](Occurrence each) { longer.emplace_back(place).take_gap(text_.source.tokens, each); });
    }
  }

  void add_word(Places places, std::vector<Place>& longer) {
    longer.clear();
    for (const Place& place : places) {
      fetch_next_word(places, place);
      if (word_at(place.occurrence.end()) == kSentenceEnd) continue;
      longer.emplace_back(place).take_word(text_.source.tokens);
    }
    sort_by_word({longer.data(), longer.size()}, spare_);
  }

  void fetch_next_word(Places places, const Place& current) const {
    if (static_cast<std::size_t>(places.end() - &current) <= 2 * kLookAhead) return;
    prefetch(&text_.source.tokens[(&current)[2 * kLookAhead].occurrence.end()]);
  }

  // Starts to load most of what a place and its extensions read.
  void fetch(const Place& place) const {
    if (!place.is_viable) return prefetch(&text_.source.tokens[place.occurrence.end()]);
    prefetch_around(text_.source.tokens, place.occurrence.end(), 4, 4);
    prefetch_around(text_.target.tokens, place.partner, 4, 4);
  }

  void count_entries(Places places, Shape shape, bool is_stored) {
    if (tally_.instances().size() < settings_.fewest(shape.gaps > 0)) return;
    for (const Group& group : tally_.kept_groups()) {
      const Segment source = group.typical->source, target = group.typical->target;
      StepCounts<std::uint32_t> steps{};
      for (const Instance& instance : group.instances) steps.add(instance.orientations, 1);
      for (std::size_t step = 0; step < steps.size(); ++step)
        counts_.step_totals[step] += steps[step];
      ++counts_.by_gaps[shape.gaps][target.gap_count()];
      if (!is_stored) {
        counts_.other_targets.push_back(target);
        continue;
      }
      const SourceScores scores = source_scores(lexicon_, text_, source, target);
      counts_.entries.push_back({target, step_rows_(steps), source_rows_(scores)});
      Counts::Node& node = counts_.nodes.back();
      ++node.entry_count;
      node.source = {static_cast<std::uint32_t>(tally_.instances().size()),
                     static_cast<std::uint32_t>(places.size())};
    }
  }

  void tally(Places places, bool is_scattered) {
    tally_.clear();
    for (std::size_t index = 0; index < places.size(); ++index) {
      if (is_scattered && index + kLookAhead < places.size()) fetch(places[index + kLookAhead]);
      if (places[index].may_be_whole()) tally_.add(text_, places[index].occurrence.segment);
    }
  }

  const Excerpt text_;
  const Settings settings_;
  const Lexicon lexicon_;
  Tally tally_;
  std::array<std::vector<Place>, kMaxSpan + 1> levels_;  // one list for each depth of the walk
  std::vector<Place> spare_;
  Counts counts_;
  Numbering<StepCounts<std::uint32_t>> step_rows_{counts_.step_rows};
  Numbering<SourceScores> source_rows_{counts_.source_rows};
};

}  // namespace

Counts count_bisegments(Tokens source, Tokens target, const Settings& settings,
                        const Lexicon& lexicon, Span<const Position> firsts) {
  return Counter(source, target, settings, lexicon).run(firsts);
}

}  // namespace gapsmt::bank
