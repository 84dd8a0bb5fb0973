#include "gapsmt/bank/counting.hpp"

#include <algorithm>
#include <tuple>
#include <unordered_map>

namespace gapsmt::bank {
namespace {

constexpr std::size_t kLookAhead = 8;  // occurrences are scattered: fetch this many in advance

// A place where the current source prefix stands.
struct Occurrence {
  WordId last_word;
  Segment segment;
  std::uint8_t span;  // counts trailing gaps too

  Position end() const { return segment.start + span; }
};

struct Instance {
  std::uint64_t target_hash;
  float lexical;
  Segment source, target;
  Orientations orientations;
};

// The instances of one bi-segment.
struct Group {
  const Instance* best;
  Span<const Instance> instances;
};

struct RowHash {
  std::size_t operator()(const OrientationCounts& row) const {
    std::uint64_t hash = 0;
    for (const std::uint32_t count : row) hash = hash_combine(hash, count + 1);
    return hash;
  }
};

// Among the few million targets of one source at most, 64 bits are as good as the words themselves.
std::uint64_t hash_of(Tokens tokens, Segment segment) {
  std::uint64_t hash = hash_combine(0, segment.mask);
  segment.for_each_position([&](Position at) { hash = hash_combine(hash, tokens[at].word); });
  return hash;
}

float lexical_weight(Tokens tokens, Segment segment) {
  float sum = 0;
  segment.for_each_position([&](Position at) { sum += tokens[at].lexical; });
  return sum;
}

bool more_typical(const Instance& a, const Instance& b) {
  return std::tie(b.lexical, a.target.start, a.target.mask, a.source.start, a.source.mask) <
         std::tie(a.lexical, b.target.start, b.target.mask, b.source.start, b.source.mask);
}

class Counter {
 public:
  Counter(Tokens source, Tokens target, const Settings& settings)
      : source_(source),
        target_(target),
        extractor_(source, target, settings.target, settings.max_cepts),
        settings_(settings),
        levels_(kMaxSpan + 1) {}

  Counts run(Span<const Position> firsts) {
    for (const Position first : firsts) {
      levels_[0].push_back({source_[first].word, {first, 1}, 1});
    }
    visit_words({0, 1, 0});
    return std::move(counts_);
  }

 private:
  struct Shape {
    std::uint32_t depth;
    int words, gaps;
  };

  // Visits each run of equal words in the occurrences of this depth.
  void visit_words(Shape shape) {
    const std::vector<Occurrence>& level = levels_[shape.depth];
    for (std::size_t first = 0, last = 0; first < level.size(); first = last) {
      while (last < level.size() && level[last].last_word == level[first].last_word) ++last;
      visit({&level[first], last - first}, shape);
    }
  }

  void visit(Span<const Occurrence> occurrences, Shape shape) {
    if (occurrences.size() < (shape.gaps ? settings_.min_gapped_count : settings_.min_count))
      return;
    const WordId word = occurrences[0].last_word;
    const std::size_t index = counts_.prefixes.size(), entries_before = counts_.entries.size();
    counts_.prefixes.push_back({shape.depth, word, 0});
    if (word != kGap) counts_.prefixes[index].entry_count = count_entries(occurrences, shape);
    if (shape.words < settings_.source.max_words) {
      const bool may_gap = shape.gaps < settings_.source.max_gaps &&
                           (word != kGap || settings_.source.gap_width == 1);
      if (may_gap && occurrences.size() >= settings_.min_gapped_count) add_gap(occurrences, shape);
      add_word(occurrences, shape);
    }
    if (counts_.entries.size() == entries_before) counts_.prefixes.pop_back();
  }

  void add_gap(Span<const Occurrence> occurrences, Shape shape) {
    std::vector<Occurrence>& longer = levels_[shape.depth + 1];
    longer.clear();
    for (Occurrence occurrence : occurrences) {
      occurrence.last_word = kGap;
      for (int width = 0; width < settings_.source.gap_width; ++width) {
        if (source_[occurrence.end()].is_boundary()) break;
        ++occurrence.span;
        longer.push_back(occurrence);
      }
    }
    visit_words({shape.depth + 1, shape.words, shape.gaps + 1});
  }

  void add_word(Span<const Occurrence> occurrences, Shape shape) {
    std::vector<Occurrence>& longer = levels_[shape.depth + 1];
    longer.clear();
    for (Occurrence occurrence : occurrences) {
      const Token& next = source_[occurrence.end()];
      if (next.is_boundary()) continue;
      occurrence.last_word = next.word;
      occurrence.segment.mask |= 1u << occurrence.span++;
      longer.push_back(occurrence);
    }
    std::sort(longer.begin(), longer.end(),
              [](const Occurrence& a, const Occurrence& b) { return a.last_word < b.last_word; });
    visit_words({shape.depth + 1, shape.words + 1, shape.gaps});
  }

  // Adds the entries of one source segment, and returns their number.
  std::uint32_t count_entries(Span<const Occurrence> occurrences, Shape shape) {
    collect_instances(occurrences);
    group_instances(shape);
    for (const Group& group : groups_) {
      counts_.entries.push_back({group.best->source, group.best->target,
                                 static_cast<std::uint32_t>(group.instances.size()),
                                 static_cast<std::uint32_t>(instances_.size()),
                                 static_cast<std::uint32_t>(occurrences.size()),
                                 orientation_row(group.instances)});
    }
    return static_cast<std::uint32_t>(groups_.size());
  }

  void collect_instances(Span<const Occurrence> occurrences) {
    instances_.clear();
    for (std::size_t index = 0; index < occurrences.size(); ++index) {
      if (index + 2 * kLookAhead < occurrences.size()) {
        prefetch(&source_[occurrences[index + 2 * kLookAhead].segment.start]);
        const Position soon = occurrences[index + kLookAhead].segment.start;
        prefetch(&target_[source_[soon].partner]);
      }
      const Segment source = occurrences[index].segment;
      for (const Segment target : extractor_.counterparts(source)) {
        instances_.push_back({hash_of(target_, target),
                              lexical_weight(source_, source) + lexical_weight(target_, target),
                              source, target, orientations_of(source_, source, target_, target)});
      }
    }
  }

  // Leaves the most frequent targets that pass the filter in `groups_`.
  void group_instances(Shape shape) {
    std::sort(instances_.begin(), instances_.end(),
              [](const Instance& a, const Instance& b) { return a.target_hash < b.target_hash; });
    groups_.clear();
    for (std::size_t first = 0, last = 0; first < instances_.size(); first = last) {
      const Instance& head = instances_[first];
      while (last < instances_.size() && instances_[last].target_hash == head.target_hash) ++last;
      const bool gapped = shape.gaps || head.target.has_gap();
      if (last - first < (gapped ? settings_.min_gapped_count : settings_.min_count)) continue;
      const Span<const Instance> group(&head, last - first);
      groups_.push_back({std::min_element(group.begin(), group.end(), more_typical), group});
    }
    const std::size_t kept = std::min(groups_.size(), settings_.max_targets);
    std::partial_sort(groups_.begin(), groups_.begin() + kept, groups_.end(),
                      [](const Group& a, const Group& b) {
                        if (a.instances.size() == b.instances.size()) {
                          return more_typical(*a.best, *b.best);
                        }
                        return a.instances.size() > b.instances.size();
                      });
    groups_.resize(kept);
  }

  std::uint32_t orientation_row(Span<const Instance> instances) {
    OrientationCounts row{};
    for (const Instance& instance : instances) {
      ++row[instance.orientations.backward];
      ++row[kOrientations + instance.orientations.forward];
    }
    const auto [place, is_new] = rows_.try_emplace(row, static_cast<std::uint32_t>(rows_.size()));
    if (is_new) counts_.orientations.push_back(row);
    return place->second;
  }

  Tokens source_, target_;
  Extractor extractor_;
  Settings settings_;
  std::vector<std::vector<Occurrence>> levels_;  // one list for each depth of the walk
  std::vector<Instance> instances_;
  std::vector<Group> groups_;
  std::unordered_map<OrientationCounts, std::uint32_t, RowHash> rows_;
  Counts counts_;
};

}  // namespace

Counts count_bisegments(Tokens source, Tokens target, const Settings& settings,
                        Span<const Position> firsts) {
  return Counter(source, target, settings).run(firsts);
}

}  // namespace gapsmt::bank
