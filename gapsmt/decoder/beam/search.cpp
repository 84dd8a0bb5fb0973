#include "gapsmt/decoder/beam/search.hpp"

namespace gapsmt::decoder {

const Hypothesis& BeamSearch::run(const Pruning& pruning) {
  const Hypothesis* best = finish({steps_.start()}, pruning);
  if (!best) throw std::out_of_range("no translation was found");
  return *best;
}

const Hypothesis* BeamSearch::finish(const std::vector<Hypothesis>& seeds, const Pruning& pruning) {
  hypotheses_.reset();
  for (int covered = 0; covered <= chart_.length(); ++covered) {
    stack_.clear(pruning);
    for (const Hypothesis& seed : seeds) {
      if (seed.covered == covered) stack_.add(seed);
    }
    filler_.fill(offers_to(covered));
    offers_to(covered).clear();
    if (covered == chart_.length()) break;
    form_families();
    for (const Hypothesis* family : families_) offer_matches(*family);
  }
  const std::vector<Hypothesis*>& complete = stack_.survivors();
  return complete.empty() ? nullptr : complete.front();
}

void BeamSearch::form_families() {
  const std::vector<Hypothesis*>& survivors = stack_.survivors();
  by_group_.clear(survivors.size());
  by_family_.clear(survivors.size());
  families_.clear();
  for (Hypothesis* parent : survivors) {
    parent->family = steps_.key_of(parent->source);
    parent->group = hash_combine(NGrams::hash_waiting(parent->family, parent->target),
                                 parent->target.last_token);
    if (Hypothesis* better = std::exchange(by_group_[parent->group], parent)) {
      better->next_in_group = parent;
    } else if (Hypothesis* leader = std::exchange(by_family_[parent->family], parent)) {
      leader->next_leader = parent;
    } else {
      families_.push_back(parent);
    }
  }
}

void BeamSearch::offer_matches(const Hypothesis& family) {
  std::array<double, kOrientations> best;  // of the leaders, before a step of each orientation
  best.fill(kWorst);
  for (const Hypothesis* parent = &family; parent; parent = parent->next_leader) {
    const double score = parent->score + NGrams::estimate(parent->target);
    for (int way = 0; way < kOrientations; ++way) {
      best[way] = std::max(best[way], score + Orientations::score(*parent, Orientation(way)));
    }
  }
  steps_.for_each_match(family.source, [&](const Match& match) {
    const Move move = steps_.move(family, match);
    const double future = move.is_last ? 0 : steps_.future(move.next);
    Offer offer{move, &family, move.next.likely_exit(), future, 0};
    const Option& option = match.options[0];
    offer.priority = best[move.orientation] + move.score + future + offer.value_of(option) +
                     stack_.pruning().slack_of(option);
    offers_to(family.covered + match.word_count).push_back(offer);
  });
}

}  // namespace gapsmt::decoder
