// Adding the evidence of the learnt pairs to that of the corpus.
#include "gapsmt/bank/candidates.hpp"

namespace gapsmt::bank {
namespace {

// A target that stands this often in the corpus is not searched for among the learnt pairs.
constexpr double kWellKnown = 10;

}  // namespace

void Candidates::add_learnt(CorpusSearch& search, const Places& places, std::size_t trained) {
  source_.occurrences = std::max(source_.occurrences, double(trained));
  const auto weight = [&](Segment source) {
    return bank_.learnt->pair_weights.at(search.pair_of(source));
  };
  for (const Occurrence& each : places.listed) source_.occurrences += weight(each.segment);

  // As in training, a full list takes only targets that are more frequent than its last.
  const std::size_t most = bank_.settings.max_targets;
  const double least = all_.empty() || all_.size() < most ? 0 : all_.back().evidence.count + 0.5;
  hashes_.clear();
  for (const Candidate& candidate : all_) hashes_.push_back(candidate.hash());
  newcomers_.clear();
  for (const Group& group : search.extract(places).groups(1, 1)) {
    LearntGroup learnt{group.typical, group.instances.size(), 0, {}};
    for (const Instance& instance : group.instances) {
      const double count = weight(instance.source);
      learnt.count += count;
      learnt.steps.add(instance.orientations, count);
    }
    source_.instances += learnt.count;
    const auto same = std::find(hashes_.begin(), hashes_.end(), group.typical->target_hash);
    const bool is_gapped = group.typical->source.has_gap() || group.typical->target.has_gap();
    if (same != hashes_.end()) {
      merge(search, learnt, all_[same - hashes_.begin()]);
    } else if (learnt.count >= least &&
               (!is_gapped || learnt.instances >= bank_.settings.min_gapped_count)) {
      newcomers_.push_back(learnt);
    }
  }

  Tally::keep_first(newcomers_, most, [](const LearntGroup& a, const LearntGroup& b) {
    return a.count != b.count ? a.count > b.count : a.typical->is_more_typical_than(*b.typical);
  });
  for (const LearntGroup& learnt : newcomers_)
    merge(search, learnt, add_newcomer(search, *learnt.typical));
  for (Candidate& candidate : all_) {
    candidate.evidence.source.instances = source_.instances;
    candidate.evidence.source.occurrences = source_.occurrences;
  }
}

Candidate& Candidates::add_newcomer(CorpusSearch& search, const Instance& typical) {
  const Segment source = typical.source, target = typical.target;
  Candidate& candidate = add(bank_.learnt->corpus, target,
                             source_scores({}, search.pair_around(source), source, target));
  candidate.target.start += static_cast<Position>(bank_.corpus.target.tokens.size());
  Evidence& evidence = candidate.evidence;
  // The lexicon lacks the new words, so each target word is taken to come from its links alone.
  evidence.compositional = static_cast<float>(evidence.target.sums.lexical -
                                              target.word_count() * log_of(source.word_count()));
  if (const auto row = bank_.targets.find(typical.target_hash)) add_counts(evidence.target, *row);
  return candidate;
}

// Nothing is extracted from the target's other places among the learnt pairs. They are taken to
// have as many instances each as the places that are known.
void Candidates::merge(CorpusSearch& search, const LearntGroup& learnt,
                       Candidate& candidate) const {
  Evidence& evidence = candidate.evidence;
  evidence.count += learnt.count;
  for (std::size_t step = 0; step < learnt.steps.size(); ++step)
    evidence.steps[step] += learnt.steps[step];

  Evidence::Half& half = evidence.target;
  const Segment target = learnt.typical->target;
  const bool is_well_known = half.occurrences >= kWellKnown;
  const double sources =
      is_well_known
          ? std::max(half.instances / half.occurrences, 1.0)
          : double(search.count_sources(search.pair_around(learnt.typical->source), target));
  half.instances += learnt.count * sources;
  half.occurrences += learnt.count;
  if (is_well_known || target.has_gap()) return;
  const Span<const WordId> words(candidate.words.data(), target.span());
  const std::size_t places = bank_.learnt->corpus.target.find(words).size();
  const double others = double(places - std::min(places, learnt.instances));
  half.instances += others * half.instances / half.occurrences;
  half.occurrences += others;
}

}  // namespace gapsmt::bank
