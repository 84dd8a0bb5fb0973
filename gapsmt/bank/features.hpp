// The features that belong to a bi-segment alone, from its counts.
//
// To add one, write its function here, and name it in features.py and in BankSettings.features.
#pragma once

#include <string>
#include <string_view>

#include "gapsmt/bank/tally.hpp"

namespace gapsmt::bank {

// All that is known of a bi-segment. Counts need not be whole, since learnt pairs have weights.
struct Evidence {
  // Of its source segment, or of its target segment.
  struct Half {
    double instances;    // of all bi-segments with this segment, before filtering
    double occurrences;  // places where it stands, as part of a bi-segment or not
    WordSums sums;       // in the typical instance
  };

  double count;
  Half source, target;
  float compositional;
  StepCounts<double> steps;
};

// log(offset + count). Most counts are small and whole, and a table is quicker than the function.
class LogTable {
 public:
  explicit LogTable(double offset) : offset_(offset) {
    for (int count = 0; count < kSize; ++count) logs_[count] = std::log(offset + count);
  }

  double operator()(double count) const {
    const int whole = count >= 0 && count < kSize ? static_cast<int>(count) : 0;
    return whole == count ? logs_[whole] : std::log(offset_ + count);
  }

 private:
  static constexpr int kSize = 256;

  double offset_;
  std::array<double, kSize> logs_;
};

inline const LogTable log_of(0);

using Feature = double (*)(const Evidence&);

inline Feature feature_named(std::string_view name) {
  using Seen = const Evidence&;
  static const std::pair<std::string_view, Feature> features[] = {
      // The paper's h_bp (its equation 1) and h_comp.
      {"bisegment", [](Seen e) { return log_of(e.count) - log_of(e.source.instances); }},
      {"compositional", [](Seen e) -> double { return e.compositional; }},
      // The inverse probability and the lexical weights of Koehn, Och and Marcu (2003).
      {"inverse_bisegment", [](Seen e) { return log_of(e.count) - log_of(e.target.instances); }},
      {"lexical", [](Seen e) -> double { return e.target.sums.lexical; }},
      {"inverse_lexical", [](Seen e) -> double { return e.source.sums.lexical; }},
      // Words that joined the bi-segment without a link: it deletes or inserts them.
      {"source_unlinked", [](Seen e) -> double { return e.source.sums.unlinked; }},
      {"target_unlinked", [](Seen e) -> double { return e.target.sums.unlinked; }},
      // How often a segment is translated as a unit where it stands; gapped ones match by chance.
      {"source_coherence",
       [](Seen e) { return log_of(e.source.instances) - log_of(e.source.occurrences); }},
      {"target_coherence",
       [](Seen e) { return log_of(e.target.instances) - log_of(e.target.occurrences); }},
      // Beside a log probability, 1 / count is to first order a discount, whose size is then tuned.
      {"rarity", [](Seen e) { return 1 / e.count; }},
      {"source_rarity", [](Seen e) { return 1 / e.source.occurrences; }},
      {"target_rarity", [](Seen e) { return 1 / e.target.occurrences; }},
  };
  for (const auto& [known, feature] : features) {
    if (known == name) return feature;
  }
  throw std::out_of_range("there is no feature " + std::string(name));
}

// A log probability of some orientations, smoothed towards their share in the whole bank.
class OrientationFeature {
 public:
  OrientationFeature(std::uint32_t trigger, double prior)
      : steps_{0, trigger & kAllSteps}, log_of_part_(kPriorWeight * prior) {}

  static double log_of_total(const Evidence& evidence) {
    return log_of(evidence.count + kPriorWeight);
  }

  double operator()(const Evidence& evidence, double log_of_total) const {
    double count = 0;
    steps_.for_each_position([&](auto step) { count += evidence.steps[step]; });
    return log_of_part_(count) - log_of_total;
  }

 private:
  static constexpr double kPriorWeight = 2;

  Segment steps_;
  LogTable log_of_part_;
};

}  // namespace gapsmt::bank
