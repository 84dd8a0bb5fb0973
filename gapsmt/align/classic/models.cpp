#include "gapsmt/align/classic/models.hpp"

#include <algorithm>
#include <cstdlib>

namespace gapsmt::align {
namespace {

// A link is not counted if it has under this share of what an even spread would give it.
constexpr float kNegligiblePick = 0.2f;

// The posteriors of one sentence pair. Source words are i, and target words j.
class Picks {
 public:
  explicit Picks(const ClassicModel& model) : model_(model) {}

  // False, with nothing computed, for a pair with an empty or overlong side.
  bool compute(Sentence source, Sentence target) {
    if (source.empty() || target.empty()) return false;
    if (std::max(source.size(), target.size()) > kMaxLength) return false;
    set_emissions(source, target);
    if (model_.jumps.empty()) {
      for (int j = 0; j < trellis_.steps(); ++j) set_ibm_posteriors(j);
    } else {
      hmm_.find_posteriors(model_.jumps, trellis_);
    }
    return true;
  }

  const float* of(int j) const { return trellis_.posteriors[j] + 1; }
  float null(int j) const { return 1 - sum(trellis_.posteriors[j], padded(trellis_.words() + 2)); }
  void count_jumps(Span<Jumps> counts) { hmm_.count_jumps(trellis_, counts); }

  // The source position that faces j.
  int diagonal(int j) const { return (2 * j + 1) * trellis_.words() / (2 * trellis_.steps()); }

  // Where in `offsets` a position belongs that is this far from the diagonal.
  int offset_index(int offset) const {
    const int reach = static_cast<int>(model_.offsets.size() / 2);
    return reach + std::clamp(offset, -reach, reach);
  }

 private:
  void set_emissions(Sentence source, Sentence target) {
    const int words = static_cast<int>(source.size()), steps = static_cast<int>(target.size());
    trellis_.reset(steps, words);
    keys_.clear();
    for (const WordId word : target) keys_.emplace_back(word);
    for (int i = 0; i < words; ++i) {
      const Span<const Entry> row = model_.table[source[i]];
      const float floor = model_.floors.at(source[i]);
      for (int j = 0; j < steps; ++j) trellis_.emissions[j][i + 1] = floor + look_up(row, keys_[j]);
    }
    const bool is_ibm1 = model_.offsets.empty() && model_.jumps.empty();
    const float odds = is_ibm1 ? 1 / static_cast<float>(words)
                               : model_.null_probability / (1 - model_.null_probability);
    const Span<const Entry> row = model_.table[kEmptyWord];
    for (int j = 0; j < steps; ++j) {
      trellis_.nulls[j] = odds * (model_.floors.at(kEmptyWord) + look_up(row, keys_[j]));
    }
  }

  void set_ibm_posteriors(int j) {
    const int size = padded(trellis_.words() + 2), facing = diagonal(j);
    const float* emissions = trellis_.emissions[j];
    float* row = trellis_.posteriors[j];
    for (int i = 0; i < trellis_.words(); ++i) {
      row[i + 1] = model_.offsets.empty() ? 1 : model_.offsets[offset_index(i - facing)];
    }
    const float scale = 1 / (dot(row, emissions, size) + trellis_.nulls[j] * sum(row, size));
    for (int i = 0; i < size; ++i) row[i] *= emissions[i] * scale;
  }

  const ClassicModel& model_;
  Trellis trellis_;
  Hmm hmm_;
  std::vector<Key> keys_;
};

void count_picks(const Picks& picks, Sentence source, Sentence target, ClassicCounts& counts) {
  const int words = static_cast<int>(source.size());
  const float least = kNegligiblePick / static_cast<float>(words + 1);
  for (int j = 0; j < static_cast<int>(target.size()); ++j) {
    const float* posteriors = picks.of(j);
    const int facing = picks.diagonal(j);
    for (int i = 0; i < words; ++i) {
      if (posteriors[i] > least) counts.links.add(source[i], target[j], posteriors[i]);
      if (!counts.offsets.empty()) counts.offsets[picks.offset_index(i - facing)] += posteriors[i];
    }
    if (picks.null(j) > least) counts.links.add(kEmptyWord, target[j], picks.null(j));
  }
}

int likeliest_pick(const Picks& picks, int j, int words) {
  const auto rank = [&](int i) {
    return std::pair(picks.of(j)[i], -std::abs(i - picks.diagonal(j)));
  };
  int best = 0;
  for (int i = 1; i < words; ++i) {
    if (rank(i) > rank(best)) best = i;
  }
  return best;
}

}  // namespace

ClassicCounts expect_classic(const ClassicModel& model, Ragged<const WordId> source,
                             Ragged<const WordId> target) {
  ClassicCounts counts;
  counts.offsets.resize(model.offsets.size());
  counts.jumps.resize(model.jumps.size());
  Picks picks(model);
  for (std::size_t pair = 0; pair < source.size(); ++pair) {
    if (!picks.compute(source[pair], target[pair])) continue;
    count_picks(picks, source[pair], target[pair], counts);
    if (!counts.jumps.empty()) picks.count_jumps({counts.jumps.data(), counts.jumps.size()});
  }
  return counts;
}

Links find_classic_links(const ClassicModel& model, Ragged<const WordId> source,
                         Ragged<const WordId> target) {
  constexpr float kRounding = 1e-5f;  // a tie with the empty word goes to the word
  Links links;
  Picks picks(model);
  for (std::size_t pair = 0; pair < source.size(); ++pair) {
    if (picks.compute(source[pair], target[pair])) {
      for (int j = 0; j < static_cast<int>(target[pair].size()); ++j) {
        const int i = likeliest_pick(picks, j, static_cast<int>(source[pair].size()));
        if (picks.of(j)[i] + kRounding > picks.null(j)) links.pairs.push_back(make_link(i, j));
      }
      std::sort(links.pairs.begin() + links.starts.back(), links.pairs.end());
    }
    links.end_sentence_pair();
  }
  return links;
}

}  // namespace gapsmt::align
