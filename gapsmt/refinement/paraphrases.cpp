#include "gapsmt/refinement/paraphrases.hpp"

#include <cmath>

namespace gapsmt::refinement {
namespace {

using decoder::Bank;
using decoder::Entry;

// The best pivots of a segment, the sources of each pivot, and the targets of each source.
constexpr std::size_t kPivots = 5, kSources = 5, kTargets = 5;
constexpr std::size_t kMostProbes = 64;  // in case a rare target shares a hash with a common one

// From its highest bits down, a key holds a hash of the target, its rarity, and the node.
constexpr int kRarityShift = 32, kHashShift = 37;

struct Target {
  const WordId* words;
  std::uint32_t mask;

  explicit Target(const Option& option) : words(option.words), mask(option.mask) {}
  Target(const Bank& bank, const Entry& entry) : mask(entry.target.mask) {
    const std::size_t start = entry.target.start;
    words = bank.words.slice(start, start + entry.target.span()).begin();
  }

  std::uint64_t hash() const {
    std::uint64_t hash = mask;
    bank::Segment{0, mask}.for_each_position(
        [&](auto at) { hash = hash_combine(hash << 1, words[at]); });
    return hash >> kHashShift;
  }

  bool operator==(const Target& other) const {
    if (mask != other.mask) return false;
    bool is_same = true;
    bank::Segment{0, mask}.for_each_position(
        [&](auto at) { is_same &= words[at] == other.words[at]; });
    return is_same;
  }
};

Span<const Entry> entries_of(const Bank& bank, std::size_t index) {
  const decoder::Node& node = bank.nodes.at(index);
  return bank.entries.slice(node.first_entry, std::size_t{node.first_entry} + node.entry_count);
}

// An imported table may have no counts.
std::uint32_t count_of(const Entry& entry) { return std::max<std::uint32_t>(entry.count, 1); }

}  // namespace

std::vector<std::uint64_t> pivot_keys(const Bank& bank, std::size_t first, std::size_t last) {
  std::vector<std::uint64_t> keys;
  for (std::size_t node = first; node < last; ++node) {
    if (bank.nodes.at(node).entry_count < 2) continue;
    for (const Entry& entry : entries_of(bank, node)) {
      if (!entry.target.mask) continue;
      const std::uint64_t rarity = 32 - bit_width(count_of(entry));
      keys.push_back(Target(bank, entry).hash() << kHashShift | rarity << kRarityShift | node);
    }
  }
  return keys;
}

// The probability of a paraphrase is p(pivot | source) p(other source | pivot).
const std::vector<Step>& Paraphrases::of(const Match& match) {
  const auto [place, is_new] = known_.try_emplace(&match);
  std::vector<Step>& steps = place->second;
  if (!is_new || match.options[0].entry >= decoder::kLastResort) return steps;
  const Bank& bank = model_.bank;
  double total = 0;
  for (const Option& option : match.options) total += count_of(bank.entries[option.entry]);
  for (const Option& pivot : match.options.slice(0, std::min(kPivots, match.options.size()))) {
    const double count = count_of(bank.entries[pivot.entry]);
    const std::vector<Source> sources = sources_of(pivot);
    double pivot_total = count;
    for (const Source& source : sources) pivot_total += source.count;
    for (const Source& source : sources) {
      add(match, source.node, count / total * source.count / pivot_total, steps);
    }
  }
  return steps;
}

// All but the pivot's own.
std::vector<Paraphrases::Source> Paraphrases::sources_of(const Option& pivot) const {
  const Bank& bank = model_.bank;
  const Target target(pivot);
  const std::uint64_t hash = target.hash();
  const std::uint64_t* key = std::lower_bound(index_.begin(), index_.end(), hash << kHashShift);
  std::vector<Source> sources;
  for (std::size_t probes = 0; probes < kMostProbes && sources.size() < kSources; ++probes, ++key) {
    if (key == index_.end() || *key >> kHashShift != hash) break;
    const auto node = static_cast<std::uint32_t>(*key);
    const Span<const Entry> entries = entries_of(bank, node);
    const Entry* found = std::find_if(entries.begin(), entries.end(), [&](const Entry& entry) {
      return Target(bank, entry) == target;
    });
    if (found != entries.end() && found != &bank.entries[pivot.entry]) {
      sources.push_back({node, static_cast<double>(count_of(*found))});
    }
  }
  return sources;
}

void Paraphrases::add(const Match& match, std::uint32_t node, double probability,
                      std::vector<Step>& steps) {
  const double paraphrase = std::log(probability);
  const double gaps = model_.weights[decoder::kSourceGaps] * match.gap_count;
  const Span<const Option> options = store_.of_node(node, 0);
  for (const Option& option : options.slice(0, std::min(kTargets, options.size()))) {
    const auto is_same = [&](const Option& other) { return Target(other) == Target(option); };
    if (std::any_of(match.options.begin(), match.options.end(), is_same)) continue;
    const Step step{&match, &option, paraphrase, weight_ * paraphrase + gaps};
    const auto known = std::find_if(steps.begin(), steps.end(),
                                    [&](const Step& each) { return is_same(*each.option); });
    if (known == steps.end()) {
      steps.push_back(step);
    } else if (step.paraphrase > known->paraphrase) {
      *known = step;
    }
  }
}

}  // namespace gapsmt::refinement
