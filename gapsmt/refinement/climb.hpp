// Hill climbing from one derivation (Marie 2012, algorithm 1).
#pragma once

#include "gapsmt/refinement/bleu.hpp"
#include "gapsmt/refinement/extra.hpp"
#include "gapsmt/refinement/neighbours.hpp"

namespace gapsmt::refinement {

struct Objective {
  std::optional<Oracle> oracle;  // if given, the score only breaks ties in BLEU
  WordScores extra_models;       // may be empty
  Words frozen;                  // the translation keeps each as often as it stands here
};

// How many edits each operation made.
using EditCounts = std::array<int, kOperations>;

class Climb {
 public:
  Climb(Derivation& derivation, Neighbours& neighbours, const Objective& objective)
      : derivation_(derivation), neighbours_(neighbours), objective_(objective) {}

  // Edits the derivation until no edit improves it.
  EditCounts run();

 private:
  struct Gain {
    double bleu, score;

    bool operator>(const Gain& other) const {
      return bleu != other.bleu ? bleu > other.bleu : score > other.score;
    }
  };

  struct Candidate {
    Gain gain;
    Operation operation;
    Edit edit;
  };

  bool sweep();
  std::optional<Candidate> best_at(std::size_t step);
  void consider(Operation operation, const Edit& edit);
  bool keeps_frozen(const Splice& splice) const;
  bool take(const Candidate& candidate);
  double score();

  Derivation& derivation_;
  Neighbours& neighbours_;
  const Objective& objective_;
  std::optional<SentenceBleu> bleu_;
  std::optional<ExtraModels> extra_;
  std::vector<Candidate> shortlist_;  // best first
  Splice splice_{};
  EditCounts counts_{};
};

}  // namespace gapsmt::refinement
