#include "gapsmt/bank/counting.hpp"

#include <cstring>
#include <unordered_map>

#include "gapsmt/bank/shape.hpp"

namespace gapsmt::bank {
namespace {

constexpr std::size_t kLookAhead = 8;  // occurrences are scattered: fetch this many in advance

// Gives equal rows one number, and lists each once.
template <typename Row>
class Numbering {
 public:
  explicit Numbering(std::vector<Row>& rows) : rows_(rows) {}

  std::uint32_t operator()(const Row& row) {
    Key key;
    std::memcpy(key.data(), &row, sizeof row);
    const auto [place, is_new] =
        numbers_.try_emplace(key, static_cast<std::uint32_t>(rows_.size()));
    if (is_new) rows_.push_back(row);
    return place->second;
  }

 private:
  using Key = std::array<std::uint32_t, sizeof(Row) / 4>;
  struct Hash {
    std::size_t operator()(const Key& key) const {
      std::uint64_t hash = 0;
      for (const std::uint32_t part : key) hash = hash_combine(hash, part + 1);
      return hash;
    }
  };

  std::vector<Row>& rows_;
  std::unordered_map<Key, std::uint32_t, Hash> numbers_;
};

class Counter {
 public:
  Counter(Tokens source, Tokens target, const Settings& settings, const Lexicon& lexicon)
      : text_{{source}, {target}}, settings_(settings), lexicon_(lexicon), tally_(settings) {}

  Counts run(Span<const Position> firsts) {
    for (const Position first : firsts) levels_[0].push_back({word_at(first), {{first, 1}, 1}});
    visit_words({}, true);
    return std::move(counts_);
  }

 private:
  struct Place {
    WordId last_word;
    Occurrence occurrence;
  };
  using Places = Span<const Place>;

  WordId word_at(Position position) const { return text_.source.tokens[position].word; }

  // Visits each run of equal last words among the places that extend a prefix of this shape.
  void visit_words(Shape shape, bool is_stored) {
    const std::vector<Place>& level = levels_[shape.length()];
    for (std::size_t first = 0, last = 0; first < level.size(); first = last) {
      while (last < level.size() && level[last].last_word == level[first].last_word) ++last;
      visit({&level[first], last - first}, shape.with(level[first].last_word), is_stored);
    }
  }

  void visit(Places places, Shape shape, bool is_stored) {
    if (places.size() < settings_.fewest(shape.gaps > 0)) return;
    if (shape.gaps == 0) is_stored = places.size() > settings_.stored_above;
    const std::size_t entries_before = counts_.entries.size();
    if (is_stored) {
      counts_.nodes.push_back(
          {static_cast<std::uint32_t>(shape.length() - 1), places[0].last_word, 0, {}});
    }
    if (!shape.ends_in_gap) count_entries(places, shape, is_stored);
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
      place.occurrence.with_gap(
          settings_.source.gap_width, [&](Position at) { return word_at(at); },
          [&](Occurrence each) { longer.push_back({kGap, each}); });
    }
  }

  void add_word(Places places, std::vector<Place>& longer) const {
    longer.clear();
    for (const Place& place : places) {
      const WordId next = word_at(place.occurrence.end());
      if (next != kSentenceEnd) longer.push_back({next, place.occurrence.with_word()});
    }
    std::sort(longer.begin(), longer.end(),
              [](const Place& a, const Place& b) { return a.last_word < b.last_word; });
  }

  void count_entries(Places places, Shape shape, bool is_stored) {
    tally(places);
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

  void tally(Places places) {
    const Tokens source = text_.source.tokens, target = text_.target.tokens;
    const auto segment = [&](std::size_t index) { return places[index].occurrence.segment; };
    tally_.clear();
    for (std::size_t index = 0; index < places.size(); ++index) {
      if (index + 2 * kLookAhead < places.size()) {
        prefetch(&source[segment(index + 2 * kLookAhead).start]);
        prefetch(&target[source[segment(index + kLookAhead).start].partner]);
      }
      tally_.add(text_, segment(index));
    }
  }

  const Excerpt text_;
  const Settings settings_;
  const Lexicon lexicon_;
  Tally tally_;
  std::array<std::vector<Place>, kMaxSpan + 1> levels_;  // one list for each depth of the walk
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
