// The alignment HMM of Vogel, Ney and Tillmann (1996), with the null states of Och and Ney (2003)
// and jumps that depend on the word that they leave (He 2007).
//
// The words of one sentence, the steps, each pick a position in the other. Position 0 stands
// before its first word and one more stands after its last: the walk starts and ends at these.
#pragma once

#include <array>
#include <vector>

#include "gapsmt/align/matrix.hpp"
#include "gapsmt/support/kernel.hpp"

namespace gapsmt::align {

constexpr int kReach = 7;
constexpr int kNearJumps = 2 * kReach + 1;
static_assert(kReach <= kMargin);

// Weights or counts of the jumps from one kind of word.
struct Jumps {
  std::array<float, kNearJumps> near;  // by -kReach to kReach positions
  float far;                           // to any position, all alike
};

// One direction of one sentence pair.
struct Trellis {
  Matrix emissions;            // [step][position], up to a factor for each step
  std::vector<float> nulls;    // [step]: the weight of picking no position, on that scale
  std::vector<int> jump_rows;  // [position]: which Jumps apply from there
  Matrix posteriors;           // [step][position]

  int words() const { return emissions.columns() - 2; }
  int steps() const { return emissions.rows() - 1; }

  // Makes room, and sets up a last step that can only pick the end.
  void reset(int step_count, int word_count) {
    emissions.reset(step_count + 1, word_count + 2);
    posteriors.reset(step_count + 1, word_count + 2);
    nulls.assign(step_count + 1, 0.0f);
    jump_rows.assign(word_count + 1, 0);
    emissions[step_count][word_count + 1] = 1;
  }
};

// Forward-backward, in time linear in the size of the trellis.
class Hmm {
 public:
  void find_posteriors(Span<const Jumps> jumps, Trellis& trellis);
  // Adds the expected jumps of the trellis last given to `find_posteriors`.
  void count_jumps(const Trellis& trellis, Span<Jumps> counts);

 private:
  void set_transitions(Span<const Jumps> jumps, const Trellis& trellis);
  void forward(Trellis& trellis);
  void backward(Trellis& trellis);
  void find_flows();

  Matrix transitions_;         // [jump][position left]; the far jump is the last
  Matrix alphas_;              // [step][position]: p(there before the step | earlier steps)
  Matrix arrivals_;            // [step][position]: scaled p(this step and later ones | picked)
  Matrix betas_;               // two rows, used in turn
  Matrix flows_;               // like transitions_: how often each jump is expected
  std::vector<float> scales_;  // [step]: 1 / p(step | earlier steps)
  std::vector<float> arrival_sums_;  // [step]
};

}  // namespace gapsmt::align
