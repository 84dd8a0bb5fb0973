#include "gapsmt/bank/candidates.hpp"

#include <numeric>

namespace gapsmt::bank {

void Candidates::read(std::size_t index) {
  using Arrays = IndexedArrays;
  const auto node = bank_.nodes.at(index);
  const std::size_t first = node[Arrays::kFirstEntry], last = first + node[Arrays::kEntryCount];
  all_.clear();
  source_ = {};
  add_counts(source_, node[Arrays::kSourceCounts]);
  for (std::size_t at = first; at < last; ++at) {
    const auto entry = bank_.entries.at(at);
    bank_.corpus.target.tokens.prefetch(entry[Arrays::kStart]);
    bank_.step_rows.prefetch(entry[Arrays::kStepRow]);
  }
  for (std::size_t at = first; at < last; ++at) {
    const auto entry = bank_.entries[at];
    const Segment target{static_cast<Position>(entry[Arrays::kStart]),
                         static_cast<std::uint32_t>(entry[Arrays::kMask])};
    Evidence& evidence =
        add(bank_.corpus, target, bank_.source_rows.at(entry[Arrays::kSourceRow])).evidence;
    add_counts(evidence.target, entry[Arrays::kTargetCounts]);
    const auto steps = bank_.step_rows.at(entry[Arrays::kStepRow]);
    for (int step = 0; step < 2 * kOrientations; ++step) {
      evidence.steps[step] = static_cast<std::uint32_t>(steps[step]);
    }
    evidence.count = std::accumulate(&evidence.steps[0], &evidence.steps[kOrientations], 0.0);
  }
}

void Candidates::extract(CorpusSearch& search, const Places& places) {
  Tally& tally = search.extract(places);
  all_.clear();
  source_ = {double(tally.instances().size()), double(places.listed.size()), {}};
  const std::vector<Group>& groups = tally.kept_groups();
  for (const Group& group : groups) bank_.targets.prefetch(group.typical->target_hash);
  for (const Group& group : groups) {
    const Instance& typical = *group.typical;
    const Excerpt pair = search.pair_around(typical.source);
    const SourceScores scores = source_scores(bank_.lexicon, pair, typical.source, typical.target);
    Evidence& evidence = add(bank_.corpus, typical.target, scores).evidence;
    evidence.count = double(group.instances.size());
    for (const Instance& instance : group.instances) evidence.steps.add(instance.orientations, 1);
    if (const auto row = bank_.targets.find(typical.target_hash)) {
      add_counts(evidence.target, *row);
    } else {  // it stands nowhere else
      evidence.target.instances = double(search.count_sources(pair, typical.target));
      evidence.target.occurrences = 1;
    }
  }
}

void Candidates::add_learnt(CorpusSearch& search, const Places& places, std::size_t trained) {
  source_.occurrences = std::max(source_.occurrences, double(trained));
  const Learnt& learnt = *bank_.learnt;
  const auto weight = [&](Segment source) {
    return learnt.pair_weights.at(search.pair_of(source));
  };
  Tally& tally = search.extract(places);
  for (const Occurrence& each : places.listed) source_.occurrences += weight(each.segment);
  for (const Instance& each : tally.instances()) source_.instances += weight(each.source);

  std::vector<std::uint64_t> known;
  for (const Candidate& candidate : all_) known.push_back(candidate.hash());
  std::vector<std::pair<double, const Group*>> others;
  for (const Group& group : tally.groups(1, 1)) {
    const Instance& typical = *group.typical;
    const auto same = std::find(known.begin(), known.end(), typical.target_hash);
    const bool is_gapped = typical.source.has_gap() || typical.target.has_gap();
    if (same != known.end()) {
      count_learnt(search, group, all_[same - known.begin()]);
    } else if (!is_gapped || group.instances.size() >= bank_.settings.min_gapped_count) {
      others.emplace_back(0, &group);
      for (const Instance& each : group.instances) others.back().first += weight(each.source);
    }
  }

  Tally::keep_first(others, bank_.settings.max_targets, [](const auto& a, const auto& b) {
    if (a.first != b.first) return a.first > b.first;
    return a.second->typical->is_more_typical_than(*b.second->typical);
  });
  for (const auto& [count, group] : others) {
    const Instance& typical = *group->typical;
    const Excerpt pair = search.pair_around(typical.source);
    Candidate& candidate =
        add(learnt.corpus, typical.target, source_scores({}, pair, typical.source, typical.target));
    candidate.target.start += static_cast<Position>(bank_.corpus.target.tokens.size());
    // The lexicon lacks the new words, so each target word is taken to come from its links alone.
    candidate.evidence.compositional =
        static_cast<float>(candidate.evidence.target.sums.lexical -
                           typical.target.word_count() * std::log(typical.source.word_count()));
    if (const auto row = bank_.targets.find(typical.target_hash))
      add_counts(candidate.evidence.target, *row);
    count_learnt(search, *group, candidate);
  }
  for (Candidate& candidate : all_) {
    candidate.evidence.source.instances = source_.instances;
    candidate.evidence.source.occurrences = source_.occurrences;
  }
}

// The target's other places among the learnt pairs are only counted, and not extracted from: each
// is taken to have as many instances as the places that are known.
void Candidates::count_learnt(CorpusSearch& search, const Group& group,
                              Candidate& candidate) const {
  const Learnt& learnt = *bank_.learnt;
  const Instance& typical = *group.typical;
  Evidence& evidence = candidate.evidence;
  double count = 0;
  for (const Instance& instance : group.instances) {
    const double weight = learnt.pair_weights.at(search.pair_of(instance.source));
    evidence.steps.add(instance.orientations, weight);
    count += weight;
  }
  evidence.count += count;
  evidence.target.occurrences += count;
  evidence.target.instances +=
      count * search.count_sources(search.pair_around(typical.source), typical.target);
  if (typical.target.has_gap()) return;
  const std::size_t places =
      learnt.corpus.target.find({candidate.words.data(), std::size_t(typical.target.span())})
          .size();
  const double others = double(places - std::min(places, group.instances.size()));
  evidence.target.instances += others * evidence.target.instances / evidence.target.occurrences;
  evidence.target.occurrences += others;
}

Candidate& Candidates::add(const LinkedCorpus& corpus, Segment target, SourceScores source) {
  Candidate& candidate = all_.emplace_back();
  candidate.target = target;
  candidate.evidence.source = {source_.instances, source_.occurrences, source.sums};
  candidate.evidence.compositional = source.compositional;
  WordSums& sums = candidate.evidence.target.sums;
  Segment{0, target.mask}.for_each_position([&](std::size_t offset) {
    const auto token = corpus.target.tokens.at(target.start + offset);
    candidate.words[offset] = static_cast<WordId>(token[IndexedText::kWord]);
    sums.lexical += corpus.weights.at(token[IndexedText::kWeight]);
    sums.unlinked += token[IndexedText::kCept] == 0;
  });
  return candidate;
}

void Candidates::add_counts(Evidence::Half& half, std::size_t row) const {
  const SegmentCounts counts = bank_.segment_counts.at(row);
  half.instances += counts.instances;
  half.occurrences += counts.occurrences;
}

}  // namespace gapsmt::bank
