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
    prefetch(&bank_.segment_counts.at(entry[Arrays::kTargetCounts]));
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
