#include "gapsmt/refinement/paraphrases.hpp"

#include <cmath>

namespace gapsmt::refinement {
namespace {

using bank::Bank;
using bank::Entry;

// The best pivots of a segment, the sources of each pivot, and the targets of each source.
constexpr std::size_t kPivots = 5, kSources = 5, kTargets = 5;
constexpr std::size_t kMostProbes = 64;  // in case a rare target shares a hash with a common one

// From its highest bits down, a key holds a hash of the target, its rarity, and the node.
constexpr int kRarityShift = 32, kHashShift = 37;

struct Target {
  const WordId* words;
  std::uint32_t mask;

  explicit Target(const Option& option) : words(option.words), mask(option.mask) {}
  explicit Target(const Entry& entry) : words(entry.words), mask(entry.target.mask) {}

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

// An imported table may have no counts.
std::uint32_t at_least_one(std::uint32_t count) { return std::max<std::uint32_t>(count, 1); }

}  // namespace

std::vector<std::uint64_t> pivot_keys(const Bank& bank, std::size_t first, std::size_t last) {
  std::vector<std::uint64_t> keys;
  const auto reader = bank.open_reader();
  for (std::size_t node = first; node < last; ++node) {
    reader->forget();
    const Span<const Entry> entries = reader->entries(reader->node(node));
    if (entries.size() < 2) continue;
    for (const Entry& entry : entries) {
      if (!entry.target.mask) continue;
      const std::uint64_t rarity = 32 - bit_width(at_least_one(entry.count));
      keys.push_back(Target(entry).hash() << kHashShift | rarity << kRarityShift | node);
    }
  }
  return keys;
}

// The probability of a paraphrase is p(pivot | source) p(other source | pivot).
const std::vector<Step>& Paraphrases::of(const Match& match) {
  const auto [place, is_new] = known_.try_emplace(&match);
  std::vector<Step>& steps = place->second;
  if (!is_new || match.options[0].entry >= decoder::kGuessed) return steps;
  double total = 0;
  for (const Option& option : match.options) total += at_least_one(option.count);
  for (const Option& pivot : match.options.slice(0, std::min(kPivots, match.options.size()))) {
    const double count = at_least_one(pivot.count);
    const std::vector<Source> sources = sources_of(pivot);
    double pivot_total = count;
    for (const Source& source : sources) pivot_total += source.count;
    for (const Source& source : sources) {
      add(match, source.prefix, count / total * source.count / pivot_total, steps);
    }
  }
  return steps;
}

// All but the pivot's own.
std::vector<Paraphrases::Source> Paraphrases::sources_of(const Option& pivot) {
  const Target target(pivot);
  const std::uint64_t hash = target.hash();
  const std::uint64_t* key = std::lower_bound(index_.begin(), index_.end(), hash << kHashShift);
  std::vector<Source> sources;
  for (std::size_t probes = 0; probes < kMostProbes && sources.size() < kSources; ++probes, ++key) {
    if (key == index_.end() || *key >> kHashShift != hash) break;
    const bank::Prefix source = store_.reader().node(static_cast<std::uint32_t>(*key));
    const Span<const Entry> entries = store_.reader().entries(source);
    const Entry* found = std::find_if(entries.begin(), entries.end(),
                                      [&](const Entry& entry) { return Target(entry) == target; });
    if (found == entries.end()) continue;
    const bool is_own =
        found->target.start == pivot.entry &&
        std::equal(pivot.scores, pivot.scores + model_.bank.copy_scores.size(), found->scores);
    if (!is_own) sources.push_back({source, static_cast<double>(at_least_one(found->count))});
  }
  return sources;
}

void Paraphrases::add(const Match& match, bank::Prefix source, double probability,
                      std::vector<Step>& steps) {
  const double paraphrase = std::log(probability);
  const double gaps = model_.weights[decoder::kSourceGaps] * match.gap_count;
  const Span<const Option> options = store_.of_source(source, 0);
  for (const Option& option : options.slice(0, std::min(kTargets, options.size()))) {
    const auto is_same = [&](const Option& other) { return Target(other) == Target(option); };
    if (std::any_of(match.options.begin(), match.options.end(), is_same)) continue;
    const Step step{&match, &borrowed(option, match), paraphrase, weight_ * paraphrase + gaps};
    const auto known = std::find_if(steps.begin(), steps.end(),
                                    [&](const Step& each) { return is_same(*each.option); });
    if (known == steps.end()) {
      steps.push_back(step);
    } else if (step.paraphrase > known->paraphrase) {
      *known = step;
    }
  }
}

// The context model knows only a source's own targets, so another counts as their least likely.
const Option& Paraphrases::borrowed(const Option& option, const Match& match) {
  Option& copy = borrowed_.emplace_back(option);
  for (const Option& own : match.options) {
    copy.word_choice = std::min(copy.word_choice, own.word_choice);
  }
  copy.template_order = match.options[0].template_order;
  copy.score += static_cast<float>(model_.weights[decoder::kWordChoice] * copy.word_choice +
                                   model_.weights[decoder::kTemplateOrder] * copy.template_order);
  return copy;
}

}  // namespace gapsmt::refinement
