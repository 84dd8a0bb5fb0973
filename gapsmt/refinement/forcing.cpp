#include "gapsmt/refinement/forcing.hpp"

#include <map>

namespace gapsmt::refinement {
namespace {

constexpr std::size_t kBeam = 1000;  // seldom reached, since few options spell the right words

struct Partial {
  Hypothesis hypothesis;
  Frontier frontier;
};

class ForcedSearch {
 public:
  ForcedSearch(const Model& model, const Chart& chart, Span<const WordId> target)
      : model_(model),
        chart_(chart),
        target_(target),
        targets_(model),
        stacks_(chart.length() + 1) {}

  std::vector<std::vector<Step>> run() {
    stacks_[0][0].hypothesis.target = targets_.start();
    for (int covered = 0; covered < chart_.length(); ++covered) {
      for (const Partial& partial : survivors(covered)) extend(partial, covered);
    }
    std::vector<std::vector<Step>> derivations;
    for (const auto& [length, partial] : stacks_.back()) {
      std::vector<Step>& steps = derivations.emplace_back();
      for (const Hypothesis* each = &partial.hypothesis; each->parent; each = each->parent) {
        steps.push_back({each->match, each->option});
      }
      std::reverse(steps.begin(), steps.end());
    }
    return derivations;
  }

 private:
  std::vector<Partial> survivors(int covered) {
    std::vector<Partial> kept;
    for (const auto& [key, partial] : stacks_[covered]) kept.push_back(partial);
    stacks_[covered].clear();
    std::stable_sort(kept.begin(), kept.end(), [](const Partial& a, const Partial& b) {
      return a.hypothesis.promise > b.hypothesis.promise;
    });
    kept.resize(std::min(kept.size(), kBeam));
    return kept;
  }

  void extend(const Partial& partial, int covered) {
    const Hypothesis* parent = parents_.add(partial.hypothesis);
    const decoder::Coverage& coverage = parent->source.coverage;
    const int end =
        std::min(coverage.first + std::max(model_.distortion_limit, 1), chart_.length());
    for (int start = coverage.first; start < end; ++start) {
      for (const Match& match : chart_.matches_at(start)) {
        if (coverage.from(start) & match.place.mask) continue;
        for (const Option& option : match.options) {
          if (!spells(option, partial.frontier.free)) continue;
          Partial next{*parent, partial.frontier.after(option)};
          next.hypothesis.parent = parent;
          if (advance(model_, chart_, targets_, {&match, &option}, next.hypothesis)) {
            add(next, covered + match.word_count);
          }
        }
      }
    }
  }

  bool spells(const Option& option, std::size_t position) const {
    if (position + bit_width(option.mask) > target_.size()) return false;
    for (std::uint32_t rest = option.mask; rest; rest &= rest - 1) {
      if (option.words[lowest_bit(rest)] != target_[position + lowest_bit(rest)]) return false;
    }
    return true;
  }

  void add(Partial partial, int covered) {
    Hypothesis& hypothesis = partial.hypothesis;
    const bool is_complete = covered == chart_.length();
    if (is_complete && hypothesis.target.is_open()) return;
    if (is_complete) hypothesis.score += targets_.finish(hypothesis.target);
    hypothesis.promise = hypothesis.score + chart_.future(hypothesis.source.coverage);
    const std::uint64_t key = is_complete ? partial.frontier.free : key_of(partial);
    Partial& held = stacks_[covered].try_emplace(key, partial).first->second;
    if (hypothesis.score > held.hypothesis.score) held = partial;
  }

  static std::uint64_t key_of(const Partial& partial) {
    const Hypothesis& hypothesis = partial.hypothesis;
    const decoder::SourceState& source = hypothesis.source;
    std::uint64_t key = hash_combine(hypothesis.option->forward_hash, partial.frontier.free);
    for (const int part :
         {source.coverage.first, source.cursor, source.resume, source.last_start}) {
      key = hash_combine(key, part);
    }
    key = hash_combine(key, source.coverage.beyond);
    for (const lm::State state : hypothesis.target.states) key = hash_combine(key, state);
    return hypothesis.target.is_open() ? hash_combine(key, hypothesis.target.waiting->hash) : key;
  }

  const Model& model_;
  const Chart& chart_;
  Span<const WordId> target_;
  TargetBuilder targets_;
  std::vector<std::map<std::uint64_t, Partial>> stacks_;  // by the number of words covered
  decoder::Arena<Hypothesis> parents_;
};

}  // namespace

std::vector<std::vector<Step>> force(const Model& model, const Chart& chart,
                                     Span<const WordId> target) {
  return ForcedSearch(model, chart, target).run();
}

}  // namespace gapsmt::refinement
